// Installs the package as a user would, outside the checkout. Needs the npm registry, and takes
// minutes where SQLite has to be compiled. `npm run test:install -- -t tarball` runs one way only.
import { execFile } from 'node:child_process';
import { readFileSync, readdirSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { promisify } from 'node:util';
import { expect, test, vi } from 'vitest';
import { builtFile } from '../../src/built-file.js';
import { linesOf, randomPairs, startServing } from '../server/support.js';
import { NaiveGraph } from '../support/naive-graph.js';
import { scratch } from '../support/program.js';

// An install from git compiles SQLite twice: once to build the package, once for the project.
vi.setConfig({ testTimeout: 40 * 60_000 });

const CHECKOUT = dirname(builtFile(''));
const { devDependencies } = JSON.parse(readFileSync(join(CHECKOUT, 'package.json'), 'utf8'));

// `npm run` puts the checkout's tools on the PATH, where they could stand in for missing ones.
const PATH = process.env.PATH.split(delimiter)
  .filter((folder) => !folder.includes('node_modules'))
  .join(delimiter);

async function execute(cwd: string, command: string, ...args: string[]) {
  try {
    const options = { cwd, env: { ...process.env, PATH }, maxBuffer: 2 ** 26 };
    return (await promisify(execFile)(command, args, options)).stdout;
  } catch (error) {
    throw new Error(`${error.message}\n${error.stdout}`, { cause: error });
  }
}

const pairs = randomPairs(3000, 200_000);
const expected = new NaiveGraph(pairs).figures();

async function checkInstall(source: string) {
  const project = scratch({
    'package.json': JSON.stringify({ type: 'module', private: true }),
    'edges.txt': linesOf(pairs),
    'main.ts': readFileSync(new URL('./uses-library.ts', import.meta.url)),
  });
  const typescript = `typescript@${devDependencies.typescript}`;
  await execute(project, 'npm', 'install', '--no-audit', '--no-fund', source, typescript);
  const installed = (name, ...args) => execute(project, join('node_modules/.bin', name), ...args);

  const { edges, triangles } = expected;
  for (const name of ['stream', 'edgestream']) {
    const flags = ['--fresh', '--threads', '2', '--emit-every', '1e5'];
    const reports = (await installed(name, 'ingest', 'edges.txt', ...flags)).trim().split('\n');
    expect(reports).toHaveLength(3);
    expect(JSON.parse(reports[2])).toMatchObject({ edges, triangles, final: true });
  }

  const program = join(project, 'node_modules/.bin/stream');
  const serve = ['serve', 'edges.txt.db', '--port', '0'];
  const { json, request } = await startServing(serve, { cwd: project, program });
  expect(await (await request('/')).text()).toContain('<title>edgestream</title>');
  expect(await json('/api/cliques/count?size=3')).toEqual([{ size: 3, count: String(triangles) }]);

  const strictly = ['--strict', '--module', 'nodenext', '--target', 'es2022'];
  await installed('tsc', ...strictly, 'main.ts');
  expect(await execute(project, process.execPath, 'main.js')).toBe(`${triangles}\n`);
}

test('from the tarball', async () => {
  const folder = scratch();
  await execute(CHECKOUT, 'npm', 'pack', '--pack-destination', folder);
  await checkInstall(join(folder, readdirSync(folder)[0]));
});

test('from a git URL, which gives the last commit', async () => {
  await checkInstall(`git+${pathToFileURL(CHECKOUT)}`);
});

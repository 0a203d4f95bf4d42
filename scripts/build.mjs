// Bundles the program, the library and the worker threads into dist/. `--types` adds declarations.
import { execFileSync, spawnSync } from 'node:child_process';
import { chmodSync, mkdtempSync, readFileSync, readdirSync, rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { basename, join, normalize } from 'node:path';
import { build } from 'esbuild';

const { dependencies } = JSON.parse(readFileSync('package.json', 'utf8'));
const filesIn = (folder, suffix) =>
  readdirSync(folder, { recursive: true })
    .filter((name) => name.endsWith(suffix))
    .sort()
    .map((name) => join(folder, name));

const common = {
  bundle: true,
  platform: 'node',
  format: 'esm',
  target: 'node20',
  outdir: 'dist',
  // Bundling turns constants into variables, which hot loops would reload. This inlines them.
  minifySyntax: true,
};

rmSync('dist', { recursive: true, force: true });

// Parts with a tool chain of their own (WebAssembly, the page, the Spark bundle).
for (const step of filesIn('scripts', '.build.mjs')) await import(`../${step}`);

// Those that most commands need, and those that `require` cannot load.
const INLINED = ['rxjs', 'commander', 'split2', 'string-width'];

// `require` cannot load these either, but few runs need them, so each gets a file of its own.
const SET_APART = [
  ...['hyparquet', 'hyparquet/src/thrift.js', 'hyparquet-compressors', 'hysnappy'],
  ...['bytewriter', 'datapage', 'metadata'].map((name) => `hyparquet-writer/src/${name}.js`),
];
const apart = (name) => `apart/${name.replace(/\W/g, '-')}`;
const setApart = {
  name: 'set apart',
  setup: (bundler) =>
    bundler.onResolve({ filter: /^hy(parquet|snappy)/ }, ({ path }) => ({
      path: `./${apart(path)}.cjs`,
      external: true,
    })),
};

// Each file that is loaded costs start-up milliseconds, so whatever an ingest waits for is one file.
// It still loads a dependency only when that is reached.
const oneFile = {
  ...common,
  format: 'cjs',
  supported: { 'dynamic-import': false },
  minifyWhitespace: true,
  define: { 'import.meta.url': '__filename' },
  external: Object.keys(dependencies).filter((name) => !INLINED.includes(name)),
  alias: { rxjs: './node_modules/rxjs/dist/esm/index.js' },
  plugins: [setApart],
};

const LAUNCHER = [{ in: 'src/cli/launcher.ts', out: 'cli' }];
const INGEST_WORKERS = ['src/input/reader.worker.ts', 'src/parallel/crew.worker.ts'].map(normalize);

const workers = filesIn('src', '.worker.ts')
  .filter((file) => !INGEST_WORKERS.includes(file))
  .map((file) => ({ in: file, out: `workers/${basename(file, '.worker.ts')}` }));

await Promise.all([
  // The command is CommonJS, so that Node starts no loader of ES modules. Scripts may name cli.js.
  build({ ...oneFile, entryPoints: LAUNCHER, outExtension: { '.js': '.cjs' } }),
  build({ ...common, entryPoints: LAUNCHER }),
  // The program is a function for the launcher to call.
  build({
    ...oneFile,
    entryPoints: [{ in: 'src/cli/main.ts', out: 'program' }],
    banner: { js: '(function (require, __filename) {"use strict";' },
    footer: { js: '})' },
  }),
  build({
    ...oneFile,
    entryPoints: INGEST_WORKERS,
    entryNames: '[name]',
    outExtension: { '.js': '.cjs' },
    banner: { js: '"use strict";' },
  }),
  build({
    ...common,
    entryPoints: SET_APART.map((name) => ({ in: name, out: apart(name) })),
    format: 'cjs',
    outExtension: { '.js': '.cjs' },
  }),
  build({
    ...common,
    entryPoints: [{ in: 'src/index.ts', out: 'index' }, ...workers],
    splitting: true,
    chunkNames: 'library/[name]-[hash]',
    packages: 'external',
  }),
]);
for (const launcher of ['dist/cli.cjs', 'dist/cli.js']) chmodSync(launcher, 0o755);

// Every start pays to load all of the saved bytecode, so it holds only what these common runs compile.
// One that fails, as where SQLite is not built yet, just leaves more to be compiled on the spot.
const scratch = mkdtempSync(join(tmpdir(), 'edgestream-'));
const checkpoint = join(scratch, 'graph.db');
for (const args of [
  ['ingest', 'samples/formats/club.txt', '--db', checkpoint],
  ['ingest', 'samples/payments.csv', '--db', checkpoint],
  ['status', checkpoint],
  ['vertices', checkpoint, '--top', '1'],
]) {
  spawnSync(process.execPath, ['scripts/save-bytecode.mjs', ...args], { stdio: 'ignore' });
}
rmSync(scratch, { recursive: true });

if (process.argv.includes('--types')) {
  const compiler = createRequire(import.meta.url).resolve('typescript/bin/tsc');
  execFileSync(process.execPath, [compiler], { stdio: 'inherit' });
}

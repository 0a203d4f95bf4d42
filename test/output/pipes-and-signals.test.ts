import { execFileSync, spawnSync } from 'node:child_process';
import * as fs from 'node:fs';
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { PROGRAM, run, scratch, start } from '../support/program.js';

const TRIANGLE = '1 2\n2 3\n3 1\n';
const PATIENTLY = { interval: 2, timeout: 60_000 };
const ROW = '{"a":"1","b":"2","c":"3"}\n';

/** Quick to read, with 36 million triangles to list. */
const clique = Array.from({ length: 600 }, (_, u) =>
  Array.from({ length: u }, (_, v) => `${u} ${v}\n`).join(''),
).join('');

test.each(['SIGINT', 'SIGTERM'])(
  '%s in mid-file leaves the old file and no other',
  async (name) => {
    const cwd = scratch({ clique, out: 'old' });
    const running = start(['triangles', 'clique', '--out', 'out'], { cwd });
    await expect.poll(() => fs.readdirSync(cwd).length, PATIENTLY).toBe(3);
    running.child.kill(name);
    await running.ended;
    expect(running.child.signalCode).toBe(name);
    expect(fs.readdirSync(cwd).sort()).toEqual(['clique', 'out']);
    expect(fs.readFileSync(join(cwd, 'out'), 'utf8')).toBe('old');
  },
);

test('an interrupted neo4j export takes its new folder away', async () => {
  const cwd = scratch({ clique });
  const running = start(['export', 'clique', '--to', 'neo4j', '--triangles', '--out', 'new'], {
    cwd,
  });
  await expect.poll(() => fs.readdirSync(join(cwd, 'new')), PATIENTLY).toHaveLength(4);
  running.child.kill('SIGINT');
  await running.ended;
  expect(fs.readdirSync(cwd)).toEqual(['clique']);
});

test('a closed pipe ends the program quietly', async () => {
  const running = start(['triangles', 'clique', '--quiet'], { cwd: scratch({ clique }) });
  running.child.stdout.once('data', () => running.child.stdout.destroy());
  expect(await running.ended).toMatchObject({ code: 0, stderr: '' });
});

test.each([
  ['/dev/stdout', ROW],
  ['/dev/null', ''],
])('--out %s', async (out, stdout) => {
  const cwd = scratch({ edges: TRIANGLE });
  expect(await run(['triangles', 'edges', '--out', out], { cwd })).toMatchObject({
    code: 0,
    stdout,
  });
});

test('--out /dev/stdout appends where the shell appends', () => {
  const cwd = scratch({ edges: TRIANGLE, log: 'before\n' });
  const log = fs.openSync(join(cwd, 'log'), 'a');
  const args = [PROGRAM, 'triangles', 'edges', '--out', '/dev/stdout'];
  spawnSync(process.execPath, args, { cwd, stdio: ['ignore', log, 'ignore'] });
  fs.closeSync(log);
  expect(fs.readFileSync(join(cwd, 'log'), 'utf8')).toBe(`before\n${ROW}`);
});

test('--out a named pipe', async () => {
  const cwd = scratch({ edges: TRIANGLE });
  execFileSync('mkfifo', [join(cwd, 'pipe')]);
  const running = run(['triangles', 'edges', '--out', 'pipe'], { cwd });
  expect(await readFile(join(cwd, 'pipe'), 'utf8')).toBe(ROW);
  expect((await running).code).toBe(0);
  expect(fs.statSync(join(cwd, 'pipe')).isFIFO()).toBe(true);
});

test.runIf(fs.existsSync('/dev/full'))('a full disk is a clear error', async () => {
  const cwd = scratch({ edges: TRIANGLE });
  expect(await run(['triangles', 'edges', '--out', '/dev/full', '--quiet'], { cwd })).toMatchObject(
    {
      code: 1,
      stderr: 'stream: cannot write /dev/full: the disk is full\n',
    },
  );
});

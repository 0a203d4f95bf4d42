// The program among other users, other programs and its own checkpoint.
import { spawn, spawnSync } from 'node:child_process';
import * as fs from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { hasLogrotate, logrotating } from '../support/kill-while-following.js';
import { PROGRAM, run, scratch, start, until } from '../support/program.js';

const NOBODY = { uid: 65534, gid: 65534 };
const hasRecords = (running, count) => until(() => running.stdout.includes(`"records":${count},`));

test('what cannot be read is warned of and tried again, and stops nothing else', async ({
  skip,
}) => {
  const isRoot = process.getuid?.() === 0;
  const user = isRoot ? NOBODY : {};
  skip(
    spawnSync(process.execPath, [PROGRAM, '--version'], user).status !== 0,
    'no other user can run the program',
  );
  const cwd = scratch({ 'e.log': '1 2\n' });
  const at = (name) => join(cwd, name);
  fs.chmodSync(cwd, 0o777);
  fs.mkdirSync(at('d/locked'), { recursive: true });
  fs.writeFileSync(at('d/locked/a'), '2 3\n');
  fs.chmodSync(at('d/locked'), 0);
  const args = [PROGRAM, 'ingest', 'e.log', 'd', '--follow'];
  const child = spawn(process.execPath, args, { cwd, ...user });
  onTestFinished(() => void child.kill('SIGKILL'));
  const running = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr'])
    child[name].on('data', (text) => (running[name] += text));

  await hasRecords(running, 1);
  fs.renameSync(at('e.log'), at('e.log.1'));
  for (const name of ['e.log', 'd/b']) fs.writeFileSync(at(name), `${name} 4\n`, { mode: 0 });
  fs.writeFileSync(at('d/c'), '5 6\n');
  await hasRecords(running, 2);
  for (const name of ['e.log', 'd/b', 'd/locked']) {
    await until(() => running.stderr.includes(`${name}: warning: permission denied`));
    fs.chmodSync(at(name), 0o755);
  }
  await hasRecords(running, 5);
  expect(child.exitCode).toBe(null);
});

test('logrotate may compress a log while it is followed', async ({ skip }) => {
  skip(!hasLogrotate, 'it needs logrotate');
  const lines = Array.from({ length: 100_000 }, (_, i) => `${i} ${(i * 7919) % 100_003}\n`);
  const cwd = scratch({ 'e.log': lines.join('') });
  // It stalls with half of the archive written, until the new log has been read.
  const slow =
    '#!/bin/sh\ngzip > "$0.z"; head -c 99999 "$0.z"; until [ -e "$0.on" ]; do sleep .05; done; tail -c +100000 "$0.z"\n';
  fs.writeFileSync(join(cwd, 'slow'), slow, { mode: 0o755 });
  onTestFinished(() => fs.writeFileSync(join(cwd, 'slow.on'), ''));
  const directives = `rotate 5, create, compress, compresscmd ${cwd}/slow, compressext .gz`;
  const running = start(['ingest', 'e.log', '--follow'], { cwd });
  await hasRecords(running, 100_000);
  const rotated = logrotating(join(cwd, 'e.log'), directives)();
  await until(() => fs.statSync(join(cwd, 'e.log.1.gz'), { throwIfNoEntry: false })?.size);
  fs.appendFileSync(join(cwd, 'e.log'), 'a b\n');
  await hasRecords(running, 100_001);
  fs.writeFileSync(join(cwd, 'slow.on'), '');
  await rotated;
  running.child.kill('SIGINT');
  expect((await running.ended).code).toBe(0);
  expect(
    (await run(['ingest', 'e.log.1.gz', 'e.log', '--db', 'e.log.db'], { cwd })).rows,
  ).toMatchObject([{ records: 100_001 }]);
});

test('a checkpoint among the inputs is left alone, whatever its name', async () => {
  const cwd = scratch({ 'e.log': '1 2\n' });
  const running = start(['ingest', 'e.log', '.', '--follow', '--db', 'e.log.1'], { cwd });
  await hasRecords(running, 1);
  fs.writeFileSync(join(cwd, 'e.log'), '3 4\n');
  await hasRecords(running, 2);
  expect(running.stderr).not.toMatch(/^e\.log\.1/m);
  expect((await run(['ingest', 'e.log', '--db', 'e.log.1'], { cwd })).stderr).toMatch(
    /another ingest/,
  );
});

test('a quoted pattern names its checkpoint without wildcards, and resumes it', async () => {
  const cwd = scratch({ 'a.log': '1 2\n' });
  await run(['ingest', '*.log'], { cwd });
  fs.writeFileSync(join(cwd, 'b.log'), '2 3\n');
  expect(await run(['ingest', '*.log'], { cwd })).toMatchObject({
    stderr: expect.stringMatching(/^checkpoint: _\.log\.db \(resuming/),
    rows: [{ records: 2 }],
  });
});

// Kills a following ingest over and over while its log is appended to, in pieces that end in
// mid-line, and rotated: by logrotate if it is given a configuration, and otherwise by rename.
import { execFile, spawnSync } from 'node:child_process';
import { closeSync, existsSync, fstatSync, openSync, renameSync, statSync } from 'node:fs';
import { writeFileSync, writeSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { promisify } from 'node:util';
import { expect } from 'vitest';
import { readStatus } from '../../checkpoints/status.js';
import { verifyCheckpoint } from '../../checkpoints/verify.js';
import { loadGraph } from '../../src/index.js';
import { expectGraph, linesOf, naiveGraphOf, randomIntegers } from './feeds.js';
import { scratch, start, until } from './program.js';

/** With removals, the graph also depends on the order of the records. */
const ARGS = ['ingest', 'edges.log', '--follow', '--checkpoint-every', '40ms', '--op-column', '3'];

export const hasLogrotate = !spawnSync('logrotate', ['--version']).error;

/** Returns the function that rotates the log once. */
export function logrotating(log: string, directives: string) {
  writeFileSync(`${log}.conf`, `${log} {\n${directives.replaceAll(', ', '\n')}\n}\n`, {
    mode: 0o644,
  });
  return () => promisify(execFile)('logrotate', ['-f', '-s', `${log}.state`, `${log}.conf`]);
}

export async function killWhileFollowing({ kills, seed, directives = undefined }) {
  const cwd = scratch();
  const [log, path] = ['edges.log', 'edges.log.db'].map((name) => join(cwd, name));
  const below = randomIntegers(seed);
  const records = [];
  let writer = openSync(log, 'a');
  let heldBack = '';
  let rotations = 0;
  let rotating: Promise<void> | undefined;
  let rotatedAt = 0;

  function append() {
    const added = Array.from({ length: 1 + below(40) }, () => {
      const u = below(2000);
      return { u: `${u}`, v: `${u + below(25)}`, remove: below(4) === 0 };
    });
    records.push(...added);
    const text = heldBack + linesOf(added).join('');
    const cut = text.length - below(8);
    writeSync(writer, text.slice(0, cut));
    heldBack = text.slice(cut);
  }

  function finishLine() {
    writeSync(writer, heldBack);
    heldBack = '';
  }

  // What is written to the old file while it is being compressed is lost, by no fault of ours.
  const mustReopenFirst = /compress/.test(directives) && !/delaycompress/.test(directives);
  const rotator = directives
    ? logrotating(log, `rotate 1000, ${directives}`)
    : async () => renameSync(log, `${log}.${rotations}`);

  function reopen() {
    closeSync(writer);
    writer = openSync(log, 'a');
  }

  async function rotate() {
    // Dates in names go by the second.
    if (rotating || (/dateext/.test(directives) && Date.now() - rotatedAt < 1100)) return;
    rotations++;
    finishLine();
    const old = fstatSync(writer).ino;
    rotating = rotator().then(() => {
      finishLine();
      reopen();
      [rotating, rotatedAt] = [undefined, Date.now()];
    });
    if (!mustReopenFirst) return;
    await until(() => !rotating || (statSync(log, { throwIfNoEntry: false })?.ino ?? old) !== old);
    reopen();
  }

  async function step() {
    append();
    if (below(30) === 0) await rotate();
    await sleep(below(10));
  }

  // What is rotated before there is any checkpoint counts as from before the log was followed.
  append();
  for (let kill = 0; kill < kills; kill++) {
    const running = start(ARGS, { cwd });
    if (kill === 0) await until(() => existsSync(path) && readStatus(path).report.records > 0);
    // Most kills fall after start-up, however slow the machine.
    if (below(5) > 0) await until(() => running.stderr.includes('checkpoint'));
    for (let steps = below(50); steps > 0; steps--) await step();
    running.child.kill('SIGKILL');
    await running.ended;
    expect(running.code, running.stderr).toBe(null);
    // In the middle of a rotation, a number is indeed missing.
    expect(running.stderr).not.toMatch(/gap(?!: a number)|skipp|passed over/);
    if (below(3) === 0) await rotate();
  }

  await rotating;
  append();
  finishLine();
  closeSync(writer);
  const last = start(ARGS, { cwd });
  await until(() => last.code !== null || last.rows.at(-1)?.records >= records.length);
  last.child.kill('SIGINT');
  await last.ended;
  expect(last.code, last.stderr).toBe(0);
  expect(verifyCheckpoint(path)).toMatchObject({ records: records.length, skipped: 0 });
  expectGraph(loadGraph(path), naiveGraphOf(records));
  return { records: records.length, rotations };
}

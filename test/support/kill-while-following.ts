// Kills a following ingest over and over while its log is appended to, in pieces that end in
// mid-line, and rotated by rename.
import { appendFileSync, existsSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect } from 'vitest';
import { readStatus } from '../../checkpoints/status.js';
import { verifyCheckpoint } from '../../checkpoints/verify.js';
import { loadGraph } from '../../src/index.js';
import { expectGraph, naiveGraphOf, randomIntegers } from './feeds.js';
import { scratch, start, until } from './program.js';

const ARGS = ['ingest', 'edges.log', '--follow', '--checkpoint-every', '40ms'];

export async function killWhileFollowing({ kills, seed }) {
  const cwd = scratch({ 'edges.log': '' });
  const [log, path] = ['edges.log', 'edges.log.db'].map((name) => join(cwd, name));
  const below = randomIntegers(seed);
  const records = [];
  let heldBack = '';
  let rotations = 0;

  function append() {
    let text = heldBack;
    for (let lines = 1 + below(40); lines > 0; lines--) {
      const u = below(20_000);
      const record = { u: `${u}`, v: `${u + below(25)}` };
      records.push(record);
      text += `${record.u} ${record.v}\n`;
    }
    const cut = text.length - below(4);
    appendFileSync(log, text.slice(0, cut));
    heldBack = text.slice(cut);
  }

  function finishLine() {
    appendFileSync(log, heldBack);
    heldBack = '';
  }

  // As in life, rotations are rarer than checkpoints: the reader has seen the file that goes.
  function rotateIfSeen() {
    if (!existsSync(path) || readStatus(path).position.sources.length === 0) return;
    finishLine();
    renameSync(log, `${log}.${++rotations}`);
    writeFileSync(log, '');
  }

  for (let kill = 0; kill < kills; kill++) {
    const running = start(ARGS, { cwd });
    // Most kills fall after start-up, however slow the machine.
    if (below(5) > 0) await until(() => running.stderr.includes('checkpoint'));
    for (let steps = below(50); steps > 0; steps--) {
      append();
      if (below(30) === 0) rotateIfSeen();
      await sleep(below(10));
    }
    running.child.kill('SIGKILL');
    await running.ended;
    expect(running.code, running.stderr).toBe(null);
    expect(running.stderr).not.toMatch(/gap|skipp/);
    if (below(3) === 0) rotateIfSeen();
  }

  finishLine();
  const last = start(ARGS, { cwd });
  await until(() => last.rows.length > 0 && last.rows.at(-1).records >= records.length);
  last.child.kill('SIGINT');
  await last.ended;
  expect(last.code).toBe(0);
  expect(verifyCheckpoint(path)).toMatchObject({ records: records.length, skipped: 0 });
  expectGraph(loadGraph(path), naiveGraphOf(records));
  return { records: records.length, rotations };
}

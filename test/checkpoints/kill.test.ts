import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { gzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { readStatus } from '../../checkpoints/status.js';
import { verifyCheckpoint } from '../../checkpoints/verify.js';
import { loadGraph } from '../../src/index.js';
import { expectGraph, linesOf, naiveGraphOf } from '../support/feeds.js';
import { randomIntegers, skewedFeed } from '../support/feeds.js';
import { killWhileFollowing } from '../support/kill-while-following.js';
import { run, scratch, start, until } from '../support/program.js';

const LENGTH = 60_000;
const DAY = 86_400_000;

describe('SIGKILL at seeded points loses and doubles nothing', () => {
  it.each([
    { name: 'plain', flags: [] },
    { name: 'gzip', flags: [], pack: gzipSync },
    { name: 'removals', flags: ['--op-column', '3'], removals: true },
    { name: 'a window of records', flags: ['--window', '7000'], window: 7000 },
    {
      name: 'a window of time, with removals',
      flags: ['--window', '5d', '--time-column', '4', '--op-column', '3'],
      window: { milliseconds: 5 * DAY },
      removals: true,
    },
  ])('$name', async ({ name, flags, window, removals = false, pack = (text) => text }) => {
    const below = randomIntegers(name.length);
    const records = skewedFeed(name.length, LENGTH, removals).map((record, i) => ({
      ...record,
      time: 1.7e12 + 60_000 * (i - below(9000)),
    }));
    const cwd = scratch({ edges: pack(linesOf(records).join('')) });
    const path = join(cwd, 'edges.db');
    const args = ['ingest', 'edges', ...flags, '--checkpoint-every', '300', '--emit-every', '100'];

    let killedEarly = 0;
    for (let round = 0; round < 5; round++) {
      const running = start(args, { cwd });
      const reports = 1 + below(40);
      await until(() => running.rows.length >= reports || running.code !== null);
      await sleep(below(8));
      running.child.kill('SIGKILL');
      await running.ended;
      if (!existsSync(path)) continue;
      const saved = verifyCheckpoint(path).records;
      // A report comes after its checkpoint, so at most one interval's work is lost.
      expect(saved).toBeGreaterThan(running.rows.at(-1).records - 300);
      if (saved < LENGTH) killedEarly++;
    }
    expect(killedEarly).toBeGreaterThan(0);

    const resumed = await run(['ingest', 'edges', ...flags], { cwd });
    const unbroken = await run(['ingest', 'edges', ...flags, '--no-checkpoint'], { cwd });
    expect(resumed.rows).toEqual(unbroken.rows);
    expectGraph(loadGraph(path), naiveGraphOf(records, window));
  });

  it('while the database is being created or replaced', async () => {
    const cwd = scratch({ edges: '1 2\n2 3\n3 1\n' });
    for (const sign of ['-being-created', '-lock', '-wal', '-being-created']) {
      const running = start(['ingest', 'edges', '--fresh'], { cwd });
      // Spinning is the only way to catch a file that lives for a millisecond.
      const deadline = Date.now() + 2000;
      while (!existsSync(join(cwd, `edges.db${sign}`)) && Date.now() < deadline);
      running.child.kill('SIGKILL');
      await running.ended;
      const { rows } = await run(['ingest', 'edges'], { cwd });
      expect(rows).toMatchObject([{ records: 3, triangles: 1 }]);
      expect(readdirSync(cwd).sort()).toEqual(['edges', 'edges.db']);
    }
  });

  it('while a writer appends and rotates', () => killWhileFollowing({ kills: 6, seed: 1 }));
});

it.each([
  ['SIGINT', 130],
  ['SIGTERM', 143],
])('%s checkpoints first, and exits with %i', async (signal, code) => {
  const cwd = scratch();
  const running = start(['ingest', '-', '--db', 'graph.db', '--emit-every', '2'], { cwd });
  running.child.stdin.write('1 2\n2 3\n3 1\n');
  await until(() => running.rows.length > 0);
  running.child.kill(signal);
  await running.ended;
  expect(running.code).toBe(code);
  expect(running.rows.at(-1)).toMatchObject({ records: 3, triangles: 1, final: true });
  expect(readStatus(join(cwd, 'graph.db')).report).toEqual(running.rows.at(-1));
});

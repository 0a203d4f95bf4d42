// Exactly once: whatever happens to the process, the events are those of an unbroken run.
import { appendFileSync, existsSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { lastValueFrom, take } from 'rxjs';
import { describe, expect, it } from 'vitest';
import { readStatus } from '../../checkpoints/status.js';
import { checkpoint, emitEvents, ingest, openCheckpoint } from '../../src/index.js';
import { readEdges, waitFor } from '../../src/index.js';
import { linesOf, randomIntegers, skewedFeed } from '../support/feeds.js';
import { counted } from '../support/pipeline.js';
import { run, scratch, start, until } from '../support/program.js';
import { contentOf, parquetRows, partsOf } from './support.js';

const LENGTH = 12_000;
const WINDOW = ['--window', '5d', '--time-column', '4', '--op-column', '3'];

function feed(seed: number, removals = false) {
  const below = randomIntegers(seed);
  const timed = (record, i) => ({ ...record, time: 1.7e12 + 60_000 * (i - below(9000)) });
  return linesOf(skewedFeed(seed, LENGTH, removals).map(timed)).join('');
}

const savedIn = (cwd) =>
  existsSync(join(cwd, 'edges.db')) ? readStatus(join(cwd, 'edges.db')).report.records : 0;

describe('SIGKILL at seeded points', () => {
  it.each([
    { file: 'events.jsonl', flags: [] },
    { file: 'events.csv', flags: WINDOW, removals: true },
    {
      file: 'events.tsv',
      flags: ['--when', 'commonNeighbors>=2', '--event-columns', 'record,common'],
    },
    { file: 'events.parquet', flags: ['--event-columns', 'record,u,jaccard,sameComponent'] },
    { file: 'followed.parquet', flags: WINDOW, removals: true, killed: ['--follow'] },
  ])(
    'leaves $file as an unbroken run writes it',
    async ({ file, flags, removals, killed = [] }) => {
      const below = randomIntegers(file.length);
      // No newline at the end, so that the last row is written again by each run that gets there.
      const cwd = scratch({ edges: feed(file.length, removals).trimEnd() });
      const command = ['ingest', 'edges', ...flags, '--events'];
      const often = ['--checkpoint-every', '400', '--emit-every', '30', ...killed];
      const saved = new Set();
      for (let round = 0; round < 4; round++) {
        const running = start([...command, file, ...often], { cwd });
        const reports = 1 + below(60);
        await until(() => running.rows.length >= reports || running.code !== null);
        await sleep(below(8));
        running.child.kill('SIGKILL');
        await running.ended;
        expect(running.stderr).not.toMatch(/^stream:/m);
        saved.add(savedIn(cwd));
      }
      expect([...saved].some((records) => records > 0 && records < LENGTH - 1)).toBe(true);

      await run([...command, `unbroken-${file}`, '--no-checkpoint'], { cwd });
      const wanted = await contentOf(join(cwd, `unbroken-${file}`));
      expect(wanted.length).toBeGreaterThan(50_000);
      for (let again = 0; again < 2; again++) {
        expect((await run([...command, file], { cwd })).code).toBe(0);
        expect((await contentOf(join(cwd, file))) === wanted).toBe(true);
      }
    },
  );

  it('misses no row on standard output, even with a reader that has stalled', async () => {
    const cwd = scratch({ edges: feed(1) });
    const below = randomIntegers(2);
    const command = ['ingest', 'edges', '--events', '-'];
    const seen = new Map();
    for (let round = 0; round < 3; round++) {
      const from = savedIn(cwd);
      const running = start([...command, '--checkpoint-every', '900'], { cwd });
      const enough = 200_000 + below(400_000);
      running.child.stdout.on(
        'data',
        () => running.stdout.length > enough && running.child.stdout.pause(),
      );
      await until(() => running.stdout.length > enough);
      await sleep(150);
      running.child.kill('SIGKILL');
      running.child.stdout
        .removeAllListeners('data')
        .on('data', (text) => (running.stdout += text))
        .resume();
      await running.ended;
      const { rows } = running;
      expect(rows[0].record).toBe(from + 1);
      expect(savedIn(cwd)).toBeLessThanOrEqual(rows.at(-1).record);
      // The ingest has waited for its reader.
      expect(savedIn(cwd)).toBeLessThan(from + 5000);
      for (const row of rows) seen.set(row.record, row);
    }
    expect(savedIn(cwd)).toBeGreaterThan(0);
    for (const row of (await run(command, { cwd })).rows) seen.set(row.record, row);
    const unbroken = await run([...command, '--no-checkpoint'], { cwd });
    expect(JSON.stringify([...seen.values()]) === JSON.stringify(unbroken.rows)).toBe(true);
  });
});

it.each([
  ['leaves', (child) => child.stdout.destroy(), 0],
  [
    'stalls until Ctrl-C',
    (child) => child.stdout.pause() && setTimeout(() => child.kill('SIGINT'), 300),
    130,
  ],
])('a reader that %s is owed no row that is saved', async (_, stop, code) => {
  const cwd = scratch({ edges: feed(1) });
  const running = start(['ingest', 'edges', '--events', '-'], { cwd });
  running.child.stdout.once('data', () => stop(running.child));
  expect(await new Promise((resolve) => running.child.on('exit', resolve))).toBe(code);
  expect(running.stderr).not.toMatch(/^stream:/m);
  expect(savedIn(cwd)).toBeLessThan(2000);
});

it.each(['events.csv', 'events.parquet'])(
  'a last line that grows has one row in %s',
  async (file) => {
    const cwd = scratch({ edges: '1 2\n2 3\n3 1' });
    const [edges, db] = [join(cwd, 'edges'), join(cwd, 'edges.db')];
    const eventColumns = 'record,u,v,commonNeighbors';
    for (const more of ['', '0\n1 3\n', '7 1']) {
      appendFileSync(edges, more);
      await ingest(edges, { events: join(cwd, file), eventColumns, db });
      await ingest(edges, { events: join(cwd, `whole-${file}`), eventColumns });
      expect(await contentOf(join(cwd, file))).toBe(await contentOf(join(cwd, `whole-${file}`)));
    }
  },
);

it('a followed feed shows each row in Parquet with no checkpoint, and leaves one part', async () => {
  const cwd = scratch({ edges: '1 2\n' });
  start(['ingest', 'edges', '--follow', '--no-checkpoint', '--events', 'e.parquet'], { cwd });
  const folder = join(cwd, 'e.parquet');
  for (let rows = 1; rows <= 5; rows++) {
    await until(async () => existsSync(folder) && (await parquetRows(folder)).length === rows);
    appendFileSync(join(cwd, 'edges'), `${rows} 9\n`);
  }
  expect(partsOf(folder)).toHaveLength(1);
});

describe('in the library', () => {
  async function consume(...after) {
    const cwd = scratch({ edges: feed(1) });
    const store = openCheckpoint(join(cwd, 'edges.db'));
    const batches = counted(readEdges(join(cwd, 'edges')), store.graph);
    const events = batches.pipe(checkpoint(store, 1000), emitEvents({ columns: ['record'] }));
    await lastValueFrom(events.pipe(...after.map((make) => make(cwd)))).catch(() => {});
    store.close();
    return savedIn(cwd);
  }

  it('a checkpoint waits for the events that waitFor is consuming', async () => {
    const saved = [];
    const slowly = (cwd) =>
      waitFor(async ({ record }) => {
        if (record % 1000 > 0) return;
        await sleep(1);
        saved.push(savedIn(cwd));
      });
    expect(await consume(slowly)).toBe(LENGTH);
    expect(saved).toEqual(Array.from({ length: LENGTH / 1000 }, (_, i) => 1000 * i));
  });

  it.each([
    ['fails', () => waitFor(({ record }) => record === 2999 && Promise.reject(new Error('down')))],
    ['leaves', () => take(2999)],
  ])('nothing is saved past a consumer that %s', async (_, consumer) => {
    const saved = await consume(consumer);
    expect(saved).toBeGreaterThanOrEqual(2000);
    expect(saved).toBeLessThan(2999);
  });
});

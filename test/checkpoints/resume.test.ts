import { appendFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import Sqlite from 'better-sqlite3';
import fc from 'fast-check';
import { Subject, lastValueFrom, share, takeWhile } from 'rxjs';
import { describe, expect, it } from 'vitest';
import { replayCounts } from '../../checkpoints/decode.js';
import { SegmentEncoder } from '../../checkpoints/encode.js';
import { readStatus } from '../../checkpoints/status.js';
import { verifyCheckpoint } from '../../checkpoints/verify.js';
import { wordAt } from '../../src/graph/kernels/binding.js';
import { Slot } from '../../src/graph/kernels/layout.js';
import { Graph, checkpoint, emitEvery, fromPairs } from '../../src/index.js';
import { loadGraph, openCheckpoint, readEdges } from '../../src/index.js';
import { expectGraph, feeds, linesOf, naiveGraphOf, pairsOf } from '../support/feeds.js';
import { randomIntegers, skewedFeed } from '../support/feeds.js';
import { counted, reportsOf } from '../support/pipeline.js';
import { scratch } from '../support/program.js';

async function withStore(path, options, use) {
  const store = openCheckpoint(path, options);
  try {
    return await use(store);
  } finally {
    store.close();
  }
}

const addPairs = (path, records, { window = undefined, every = undefined, ...options } = {}) =>
  withStore(path, { window }, (store) =>
    reportsOf(fromPairs(pairsOf(records)), store.graph, {
      save: checkpoint(store, every),
      ...options,
    }),
  );

const windows = fc.oneof(
  fc.constant(undefined),
  fc.integer({ min: 1, max: 80 }),
  fc.integer({ min: 1, max: 80 }).map((seconds) => ({ milliseconds: 1000 * seconds })),
);

describe('a resumed run equals an unbroken one', () => {
  it('wherever a file was stopped, and whatever bytes it had by then', () => {
    const folder = scratch();
    const [file, path] = ['edges.tsv', 'graph.db'].map((name) => join(folder, name));
    const stop = fc.record({
      share: fc.double({ min: 0, max: 1, noNaN: true }),
      stopEvery: fc.integer({ min: 1, max: 400 }),
      batchSize: fc.constantFrom(3, 1000),
    });
    return fc.assert(
      fc.asyncProperty(
        feeds({ removals: true, times: true, maxLength: 200 }),
        windows,
        fc.array(stop, { maxLength: 3 }),
        async (records, window, stops) => {
          const bytes = Buffer.from(`source\ttarget\top\ttime\n${linesOf(records).join('')}`);
          const reading = { opColumn: 3, needsTimes: typeof window === 'object', onError: 'skip' };
          const resume = (stopEvery, batchSize?) =>
            withStore(path, { window }, (store) => {
              const source = readEdges(file, { ...reading, from: store.position });
              return lastValueFrom(
                counted(source, store.graph, { batchSize }).pipe(
                  checkpoint(store, 50),
                  emitEvery(stopEvery),
                  takeWhile((report) => report.final, true),
                ),
              );
            });

          rmSync(path, { force: true });
          let written = bytes.indexOf('\n', 25) + 1 || bytes.length;
          writeFileSync(file, bytes.subarray(0, written));
          for (const { share, stopEvery, batchSize } of stops) {
            const end = written + Math.floor(share * (bytes.length - written));
            appendFileSync(file, bytes.subarray(written, (written = end)));
            await resume(stopEvery, batchSize);
            verifyCheckpoint(path);
          }
          appendFileSync(file, bytes.subarray(written));
          const final = await resume(undefined);

          const [unbroken] = await reportsOf(readEdges(file, reading), new Graph({ window }));
          expect(final).toEqual(unbroken);
          expect(readStatus(path).report).toEqual(unbroken);
          expectGraph(loadGraph(path), naiveGraphOf(records, window));
        },
      ),
      { seed: 5, numRuns: 80 },
    );
  });

  it.each([undefined, 3000])('on hubs, through compactions, with window %s', async (window) => {
    const path = join(scratch(), 'graph.db');
    const records = skewedFeed(2, 60_000, true);
    for (let from = 0, threads = 1; from < records.length; from += 12_000, threads = 3 - threads) {
      await addPairs(path, records.slice(from, from + 12_000), { window, every: 1500, threads });
      verifyCheckpoint(path);
    }
    expectGraph(loadGraph(path), naiveGraphOf(records, window));
  });

  it('on so many vertices that edges are restored in their order, and in several runs', async () => {
    const folder = scratch();
    const [file, path] = ['edges.txt', 'graph.db'].map((name) => join(folder, name));
    const below = randomIntegers(8);
    const added = Array.from({ length: 600_000 }, (_, i) =>
      i % 50 ? `${below(90_000)} ${below(90_000)}` : `${below(3)} ${below(90_000)}`,
    );
    const again = (step, op) => added.filter((_, i) => i % step === 0).map((it) => `${it} ${op}`);
    writeFileSync(file, [again(1, '+'), again(20, '-'), again(100, '+'), ''].flat().join('\n'));
    const unbroken = await withStore(path, {}, async (store) => {
      const source = readEdges(file, { opColumn: 3 });
      await reportsOf(source, store.graph, { save: checkpoint(store, 1e5) });
      return store.graph.snapshot();
    });
    const { totals, ...arrays } = loadGraph(path).snapshot();
    expect(totals).toEqual(unbroken.totals);
    const bytesOf = (array) => Buffer.from(array.buffer, array.byteOffset, array.byteLength);
    for (const name of ['offsets', 'neighbors', 'triangles'])
      expect(bytesOf(arrays[name]).equals(bytesOf(unbroken[name])), name).toBe(true);
  });
});

it('saves from a branch of a shared pipeline, which may also end first', async () => {
  const path = join(scratch(), 'graph.db');
  const records = skewedFeed(6, 3000, true);
  const store = openCheckpoint(path);
  const pairs = new Subject();
  const batches = counted(fromPairs(pairs), store.graph, { batchSize: 1000 }).pipe(share());
  const ended = lastValueFrom(batches);
  const saved = lastValueFrom(
    batches.pipe(
      takeWhile((batch) => batch.isPartial || batch.records < 3000, true),
      checkpoint(store),
    ),
  );
  for (const pair of pairsOf(records)) pairs.next(pair);
  await saved;
  store.close();
  for (const pair of pairsOf(skewedFeed(7, 400_000, false))) pairs.next(pair);
  pairs.complete();
  await ended;
  expectGraph(loadGraph(path), naiveGraphOf(records));
});

describe('the size of a checkpoint', () => {
  it('grows by what changed', async () => {
    const path = join(scratch(), 'graph.db');
    await addPairs(path, skewedFeed(3, 50_000, false));
    const before = readStatus(path).segments.bytes;
    await addPairs(path, [{ u: 'new', v: '1400' }]);
    expect(before).toBeGreaterThan(40_000);
    expect(readStatus(path).segments.bytes - before).toBeLessThan(40);
  });

  it('replaces counts that have piled up, and leaves the edges as they are', async () => {
    const path = join(scratch(), 'graph.db');
    const below = randomIntegers(4);
    const feed = Array.from({ length: 300_000 }, () => ({
      u: `${below(4000)}`,
      v: `${below(4000)}`,
    }));
    await addPairs(path, feed, { every: 20_000 });
    const database = new Sqlite(path, { readonly: true });
    const kinds = database.prepare('SELECT kind FROM segments ORDER BY number').pluck().all();
    database.close();
    expect(kinds.filter((kind) => kind === 'edges')).toHaveLength(15);
    expect(kinds.filter((kind) => kind === 'counts').length).toBeLessThan(5);
    expect(verifyCheckpoint(path).records).toBe(300_000);
  });

  it.each([undefined, 200])('follows the live graph, with window %s', async (window) => {
    const path = join(scratch(), 'graph.db');
    const churn = Array.from({ length: 200_000 }, (_, i) => ({
      u: `${(i >> 1) % 100}`,
      v: window ? `visitor-${i}` : `${(i >> 1) % 37}`,
      remove: !window && i % 200 >= 100,
    }));
    await addPairs(path, churn, { window, every: 2000, batchSize: 100 });
    expect(statSync(path).size).toBeLessThan(200_000);
    expectGraph(loadGraph(path), naiveGraphOf(churn, window));
  });
});

it('writes entries as plain LEB128, and reads counts of any size to the digit', () => {
  const leb128 = (n) => (n < 128 ? [n] : [128 + (n % 128), ...leb128(Math.floor(n / 128))]);
  const values = Array.from({ length: 53 }, (_, bits) => [2 ** bits, 2 ** (bits + 1) - 1]).flat();
  values.push(0, 2 ** 32 + 5);
  const [graph, copy] = [new Graph(), new Graph()];
  for (const { ids, counts } of [graph, copy]) {
    ids.beginRestore(values.length);
    counts.fit(values.length);
  }
  values.forEach((value, vertex) => graph.counts.restore(vertex, 1, value));
  const written = [];
  const encoder = new SegmentEncoder(graph, (_, data) => written.push(...data));
  encoder.allCounts();
  encoder.flush();
  expect(written).toEqual(values.flatMap((value, vertex) => [vertex ? 4 : 0, 1, ...leb128(value)]));
  replayCounts(copy, Uint8Array.from(written));
  expect(values.map((_, vertex) => copy.counts.triangles(vertex))).toEqual(values);
  for (const damaged of [written.slice(0, -1), [...leb128(4 * values.length), 1, 1]])
    expect(() => replayCounts(copy, Uint8Array.from(damaged))).toThrow(/cut short/);
});

it('reads back edges between the highest vertex numbers', () => {
  const graph = new Graph();
  const { arena, ids, batch } = graph;
  const ends = Array.from({ length: 29 }, (_, bits) => 2 ** (bits + 1) - 1);
  const pairs = ends.flatMap((u) => ends.flatMap((v) => [u, v, 0, v]));
  const staged = batch.pairs.fit(pairs.length, 0).subarray(0, pairs.length);
  staged.set(pairs);
  const encoder = new SegmentEncoder(graph, (_, data) => {
    ids.stage(data);
    arena.kernels.beginReading(data.length);
  });
  encoder.edges(staged, false);
  encoder.flush();
  arena.board[Slot.VertexSlots] = 2 ** 29;
  staged.fill(-1);
  expect(arena.kernels.readEdges(wordAt(staged), pairs.length / 2)).toBe(pairs.length / 2);
  expect([...staged]).toEqual(pairs);
});

it.each([undefined, 5000])(
  'replays a hub that lost edges while small (window %s)',
  async (window) => {
    const spokes = (from, to, remove = false) =>
      Array.from({ length: to - from }, (_, i) => ({ u: 'hub', v: `${from + i}`, remove }));
    const saves = [
      spokes(0, 11),
      spokes(3, 4, true),
      spokes(11, 12),
      spokes(12, 31),
      spokes(11, 12, true),
      spokes(31, 1500),
    ];
    const path = join(scratch(), 'graph.db');
    for (const records of saves) await addPairs(path, records, { window });
    expectGraph(loadGraph(path), naiveGraphOf(saves.flat(), window));
  },
);

import fc from 'fast-check';
import { lastValueFrom, toArray } from 'rxjs';
import { describe, expect, it } from 'vitest';
import { emitEvery } from '../../operators/emitEvery.js';
import { fromPairs } from '../../operators/fromPairs.js';
import { Graph } from '../../src/graph/graph.js';
import { recountTriangles } from '../../src/graph/counts/recount.js';
import {
  expectFigures,
  expectGraph,
  feeds,
  naiveGraphOf,
  pairsOf,
  randomIntegers,
  skewedFeed,
} from '../support/feeds.js';
import { NaiveGraph } from '../support/naive-graph.js';
import { counted, reportsOf } from '../support/pipeline.js';

const batchSizes = fc.constantFrom(1, 2, 7, 60, 1000);
const settings = { seed: 20, numRuns: 80 };

async function checkFeed(records, batchSize, every, window?) {
  const graph = new Graph({ window });
  const reports = await reportsOf(fromPairs(pairsOf(records)), graph, { batchSize, every });
  expect(reports).toHaveLength(Math.floor(records.length / every) + 1);
  for (const report of reports) {
    expectFigures(report, naiveGraphOf(records.slice(0, report.records), window));
  }
  const naive = naiveGraphOf(records, window);
  expectGraph(graph, naive);
  const ranked = naive.rows().sort((a, b) => b.triangles - a.triangles);
  expect(graph.top(3)).toEqual(ranked.slice(0, 3));

  // To the last bit, counters included, from one batch.
  const twin = new Graph({ window });
  const [atOnce] = await reportsOf(fromPairs(pairsOf(records)), twin, { batchSize: 1000 });
  expect(reports.at(-1)).toEqual(atOnce);
  return atOnce;
}

function naiveCounters(records) {
  const graph = new NaiveGraph();
  const counters = { duplicates: 0, selfLoops: 0, removed: 0, absent: 0 };
  for (const { u, v, remove } of records) {
    if (u === v) counters.selfLoops++;
    else if (graph.has(u, v)) counters[remove ? 'removed' : 'duplicates']++;
    else if (remove) counters.absent++;
    graph[remove ? 'remove' : 'add'](u, v);
  }
  return counters;
}

describe('every report equals a naive count of its prefix, whatever the batch size', () => {
  const every = fc.integer({ min: 10, max: 150 });

  it.each([false, true])('with removals: %s', (removals) =>
    fc.assert(
      fc.asyncProperty(feeds({ removals }), batchSizes, every, async (records, size, n) => {
        const final = await checkFeed(records, size, n);
        expect({ removed: 0, absent: 0, ...final }).toMatchObject(naiveCounters(records));
      }),
      settings,
    ),
  );

  it.each([false, true])('in a window of records, with removals: %s', (removals) =>
    fc.assert(
      fc.asyncProperty(
        feeds({ removals }),
        batchSizes,
        every,
        fc.integer({ min: 1, max: 120 }),
        async (...args) => void (await checkFeed(...args)),
      ),
      settings,
    ),
  );

  it.each([false, true])('in a window of time, out of order, with removals: %s', (removals) =>
    fc.assert(
      fc.asyncProperty(
        feeds({ removals, times: true }),
        batchSizes,
        every,
        fc.integer({ min: 1, max: 120 }),
        async (records, size, n, seconds) => {
          const final = await checkFeed(records, size, n, { milliseconds: 1000 * seconds });
          let now = -Infinity;
          const isLate = ({ time }) => time <= (now = Math.max(now, time)) - 1000 * seconds;
          expect(final.late).toBe(records.filter(isLate).length);
        },
      ),
      settings,
    ),
  );
});

it('tells ids of every length and kind apart', async () => {
  const ids = Array.from({ length: 70 }, (_, n) => [
    'x'.repeat(n + 1),
    `${'x'.repeat(n)}y`,
    `y${'x'.repeat(n + 1)}`,
    String(n),
    String(2 ** 31 - 35 + n),
  ]).flat();
  const ring = ids.map((id, i) => [id, ids.at(i - 1)]);
  const graph = new Graph();
  const [final] = await reportsOf(fromPairs([...ring, ...ring]), graph, { batchSize: ring.length });
  expect(final).toMatchObject({ vertices: 350, duplicates: 350, maxDegree: 2 });

  // A look-up that found nothing would still be right, only slow.
  const codes = graph.batch.pairs.items.subarray(0, 2);
  codes.set([~0, 2 ** 31 - 2]);
  const id = `${'x'.repeat(20)}y`;
  const { kernels } = graph.arena;
  graph.arena.kernels = { ...kernels, internMissing: () => 1 };
  graph.ids.intern({ text: Buffer.from(id), textOffsets: Uint32Array.of(0, 21) }, codes);
  expect([...codes]).toEqual([graph.ids.find(id), graph.ids.find('2147483646')]);
});

it.each([undefined, 300])('keeps the top vertices from report to report (window %s)', (window) =>
  fc.assert(
    fc.asyncProperty(fc.nat(), fc.constantFrom(12, 60, 400), async (seed, vertices) => {
      const below = randomIntegers(seed);
      const id = () => ((n) => (n % 3 ? `${n}` : `n${n}`))(below(vertices));
      const records = Array.from({ length: 900 }, (_, i) => ({
        u: id(),
        v: id(),
        remove: i > 450 && below(3) > 0,
      }));
      const graph = new Graph({ window });
      const batches = counted(fromPairs(pairsOf(records)), graph).pipe(emitEvery(45, { top: 3 }));
      for (const report of await lastValueFrom(batches.pipe(toArray()))) {
        const rows = naiveGraphOf(records.slice(0, report.records), window).rows();
        expect(report.top).toEqual(rows.sort((a, b) => b.triangles - a.triangles).slice(0, 3));
      }
    }),
    { seed: 8, numRuns: 12 },
  ),
);

describe('on graphs with hubs', () => {
  it.each([
    { removals: false, window: undefined },
    { removals: true, window: undefined },
    { removals: true, window: 20_000 },
  ])('gives the naive counts whatever the threads and batches: %o', (kind) => {
    const records = skewedFeed(7, 40_000, kind.removals);
    const naive = naiveGraphOf(records, kind.window);
    const rows = naive.rows();
    const lists = Buffer.from(naive.structure().neighbors.buffer);
    return fc.assert(
      fc.asyncProperty(
        fc.constantFrom(1, 2, 3),
        fc.constantFrom(5, 40, 900, 9000, 50_000),
        async (threads, batchSize) => {
          const graph = new Graph({ window: kind.window });
          const options = { threads, batchSize, crew: { chunksBeforeStarting: 0 } };
          await reportsOf(fromPairs(pairsOf(records)), graph, options);
          expect(graph.totals().vertices).toBe(rows.length);
          expect(rows.map((row) => graph.vertex(row.vertex))).toEqual(rows);
          expect(lists.equals(Buffer.from(graph.snapshot().neighbors.buffer))).toBe(true);
        },
      ),
      { seed: 3, numRuns: 9, endOnFailure: true },
    );
  });

  it.each([false, true])('is exact as lists pass the size of a hub, removals: %s', async (ops) => {
    // Three hubs that share most of their leaves, and then lose and regain them a few at a time.
    const below = randomIntegers(5);
    const spoke = (remove) => ({ u: `hub${below(3)}`, v: `${below(5000)}`, remove });
    const rim = () => ({ u: `${below(5000)}`, v: `${below(5000)}` });
    const link = () => ({ u: `hub${below(3)}`, v: `hub${below(3)}`, remove: ops && below(2) > 0 });
    const records = [0, 9, 1].flatMap((removedOfTen) =>
      Array.from({ length: 30_000 }, (_, i) =>
        i % 500 === 0 ? link() : i % 8 === 0 ? rim() : spoke(ops && below(10) < removedOfTen),
      ),
    );
    const naive = naiveGraphOf(records);
    for (const batchSize of [20, 30_000]) {
      const graph = new Graph();
      const options = { batchSize, threads: 2, crew: { chunksBeforeStarting: 0 } };
      await reportsOf(fromPairs(pairsOf(records)), graph, options);
      expectGraph(graph, naive);
    }
  });

  it('finds no triangle where short lists agree only in their low 16 bits', async () => {
    const everyone = Array.from({ length: 2 ** 17 }, (_, i) => [i, i]);
    const spokes = Array.from({ length: 40 }, (_, i) => [
      [0, 2 + i],
      [1, 2 + i + (i % 10 ? 2 ** 16 : 0)],
    ]);
    const graph = new Graph();
    await reportsOf(fromPairs([...everyone, ...spokes.flat()]), graph);
    const [final] = await reportsOf(fromPairs([[0, 1]]), graph);
    expect(final.triangles).toBe(4);
  });

  it('is exact where vertex numbers share their low bits, and tallies pass a byte', async () => {
    const everyone = Array.from({ length: 2 ** 18 }, (_, i) => [i, i]);
    const members = Array.from({ length: 256 }, (_, i) => i << 10);
    const clique = members.flatMap((u) => members.filter((v) => v < u).map((v) => [u, v]));
    const graph = new Graph();
    await reportsOf(fromPairs([...everyone, ...clique]), graph);
    expect(new Set(members.map((v) => graph.vertex(`${v}`).triangles))).toEqual(
      new Set([(255 * 254) / 2]),
    );
  });

  it.each([100, 260])(
    'tells %d vertices apart that share the cells of their marks',
    async (size) => {
      const everyone = Array.from({ length: 2 ** 17 }, (_, i) => [i, i]);
      const below = randomIntegers(size);
      const members = Array.from({ length: size }, (_, i) => `${(i >> 4) * 4096 + (i & 15)}`);
      const records = members.flatMap((u, i) =>
        members.slice(0, i).flatMap((v) => (below(2) ? [{ u, v }] : [])),
      );
      const graph = new Graph();
      await reportsOf(fromPairs([...everyone, ...pairsOf(records)]), graph);
      const rows = naiveGraphOf(records).rows();
      expect(rows.map(({ vertex }) => graph.vertex(vertex))).toEqual(rows);
    },
  );

  it('is exact when a new vertex meets many that have more neighbours than it', async () => {
    const ring = Array.from({ length: 5000 }, (_, i) => [i, (i + 1) % 5000]);
    const spokes = ring.map(([i]) => [i, 'hub']);
    const graph = new Graph();
    await reportsOf(fromPairs([...ring, ...spokes]), graph, { batchSize: 5000 });
    expect(graph.vertex('hub')).toMatchObject({ degree: 5000, triangles: 5000 });
    expect(graph.vertex('17')).toMatchObject({ degree: 3, triangles: 2 });
  });

  it('sorts a long list whose ids lie in tight clusters', async () => {
    const everyone = Array.from({ length: 70_000 }, (_, i) => [i, i]);
    const leaves = everyone.map(([i]) => i).filter((i) => i < 40_000 || i % 9000 < 60);
    const graph = new Graph();
    await reportsOf(fromPairs([...everyone, ...leaves.toReversed().map((i) => ['hub', i])]), graph);
    expect([...graph.snapshot().neighbors.subarray(-leaves.length)]).toEqual(leaves);
  });

  it('recounts from scratch as the naive graph does', async () => {
    const records = skewedFeed(1, 4000, false);
    const graph = new Graph();
    await reportsOf(fromPairs(pairsOf(records)), graph);
    const recounted = recountTriangles(graph.adjacency, graph.ids.slots);
    const rows = naiveGraphOf(records).rows();
    expect(rows.map((row) => recounted[graph.ids.find(row.vertex)])).toEqual(
      rows.map((row) => row.triangles),
    );
  });
});

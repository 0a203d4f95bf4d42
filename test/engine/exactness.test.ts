import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { fromPairs } from '../../operators/fromPairs.js';
import { Graph } from '../../src/graph/graph.js';
import { recountTriangles } from '../../src/graph/recount.js';
import {
  expectFigures,
  expectGraph,
  feeds,
  naiveGraphOf,
  pairsOf,
  randomIntegers,
} from '../support/feeds.js';
import { NaiveGraph } from '../support/naive-graph.js';
import { reportsOf } from '../support/pipeline.js';

const batchSizes = fc.constantFrom(1, 2, 7, 60, 1000);
const settings = { seed: 20, numRuns: 120 };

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

  // To the last bit, counters included.
  const [atOnce] = await reportsOf(fromPairs(pairsOf(records)), new Graph({ window }));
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

/** Hubs that share leaves, a dense core and a sparse rest, growing and then mostly removed. */
function skewedFeed(seed, length, removals) {
  const below = randomIntegers(seed);
  const pair = () =>
    [
      () => [below(3), below(2500)],
      () => [below(2500), below(3)],
      () => [below(60), below(60)],
      () => [below(2500), below(2500)],
    ]
      [below(4)]()
      .map(String);
  const records = [];
  for (let i = 0; i < length; i++) {
    const remove = removals && below(10) < (i < length / 3 || i > 0.9 * length ? 1 : 9);
    const [u, v] = pair();
    records.push({ u, v, remove: removals ? remove : undefined });
  }
  return records;
}

describe('on graphs with hubs', () => {
  it('gives each vertex the naive count, whatever the threads, batches and window', () =>
    fc.assert(
      fc.asyncProperty(
        fc.nat(),
        fc.constantFrom(1, 2, 3),
        fc.constantFrom(3, 40, 900, 9000, 50_000),
        fc.boolean(),
        fc.constantFrom(undefined, undefined, 9000),
        async (seed, threads, batchSize, removals, window) => {
          const records = skewedFeed(seed, 40_000, removals);
          const graph = new Graph({ window });
          const options = { threads, batchSize, crew: { chunksBeforeStarting: 0 } };
          await reportsOf(fromPairs(pairsOf(records)), graph, options);
          expectGraph(graph, naiveGraphOf(records, window));
        },
      ),
      { seed: 3, numRuns: 14, endOnFailure: true },
    ));

  it('is exact when a new vertex meets many that have more neighbours than it', async () => {
    const ring = Array.from({ length: 5000 }, (_, i) => [i, (i + 1) % 5000]);
    const spokes = ring.map(([i]) => [i, 'hub']);
    const graph = new Graph();
    await reportsOf(fromPairs([...ring, ...spokes]), graph, { batchSize: 5000 });
    expect(graph.vertex('hub')).toMatchObject({ degree: 5000, triangles: 5000 });
    expect(graph.vertex('17')).toMatchObject({ degree: 3, triangles: 2 });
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

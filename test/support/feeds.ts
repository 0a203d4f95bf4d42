// Random feeds of records, and what the slow, obvious reading of one gives.
import fc from 'fast-check';
import { expect } from 'vitest';
import { NaiveGraph } from './naive-graph.js';

export interface FeedRecord {
  u: string;
  v: string;
  remove?: boolean;
  time?: number;
}

const ID_STYLES = [
  (n) => String(n),
  (n) => String(n * 50_000_017),
  (n) => `user-${n}-${'é'.repeat(n % 7)}`,
  (n) => [String(n), `0${n}`, `${n}00000000000000000007`, `${n}x`][n % 4],
];

export function feeds({ removals = false, times = false, maxLength = 300 } = {}) {
  const record = (vertices) =>
    fc.record({
      u: fc.nat(vertices),
      v: fc.nat(vertices),
      remove: removals ? fc.nat(2).map((n) => n === 0) : fc.constant(undefined),
      jitter: fc.integer({ min: -40, max: 10 }),
    });
  return fc
    .tuple(fc.constantFrom(2, 6, 15, 40), fc.constantFrom(...ID_STYLES))
    .chain(([vertices, idOf]) =>
      fc.array(record(vertices), { maxLength, size: 'max' }).map((records) =>
        records.map(({ u, v, remove, jitter }, i) => ({
          u: idOf(u),
          v: idOf(v),
          remove,
          time: times ? 1_700_000_000_000 + 1000 * (i + jitter) : undefined,
        })),
      ),
    );
}

/** A seeded source of integers below a limit, for feeds too long for fast-check to shrink. */
export function randomIntegers(seed: number) {
  let state = seed;
  return (limit: number) => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return Math.floor((state / 2 ** 32) * limit);
  };
}

export const pairsOf = (records: FeedRecord[]) =>
  records.map(({ u, v, remove, time }) => [u, v, { remove, time }]);

/** A fresh ingest of the records that are inside the window. */
export function naiveGraphOf(records: FeedRecord[], window?) {
  let inside = records;
  if (typeof window === 'number') inside = records.slice(-window);
  else if (window) {
    const now = records.reduce((latest, { time }) => Math.max(latest, time), -Infinity);
    inside = records.filter(({ time }) => time > now - window.milliseconds);
  }
  const graph = new NaiveGraph();
  for (const { u, v, remove } of inside) graph[remove ? 'remove' : 'add'](u, v);
  return graph;
}

export function expectFigures(report, naive: NaiveGraph) {
  const { averageClustering, transitivity, ...counts } = naive.figures();
  expect(report).toMatchObject(counts);
  expect(report.averageClustering).toBeCloseTo(averageClustering, 13);
  expect(report.transitivity).toBeCloseTo(transitivity, 13);
}

/** The totals, every vertex's row and every list. */
export function expectGraph(graph, naive: NaiveGraph) {
  expectFigures(graph.totals(), naive);
  expect(naive.ids().map((id) => graph.vertex(id))).toEqual(naive.rows());
  const { offsets, neighbors, ids } = graph.snapshot();
  const wanted = naive.structure();
  const bytes = (...arrays) => arrays.map((array) => Buffer.from(array.buffer).toString('hex'));
  expect(bytes(offsets, neighbors, ...Object.values(ids))).toEqual(
    bytes(wanted.offsets, wanted.neighbors, ...Object.values(wanted.ids)),
  );
}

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

/** Hubs that share leaves, a dense core and a sparse rest, growing and then mostly removed. */
export function skewedFeed(seed: number, length: number, removals: boolean): FeedRecord[] {
  const below = randomIntegers(seed);
  const ranges = [
    [3, 1500],
    [1500, 3],
    [60, 60],
    [1500, 1500],
  ];
  return Array.from({ length }, (_, i) => {
    const isGrowing = i < length / 3 || i > 0.9 * length;
    const remove = removals ? below(10) < (isGrowing ? 1 : 9) : undefined;
    const [u, v] = ranges[below(4)].map((range) => String(below(range)));
    return { u, v, remove };
  });
}

/** A feed as the rows of a file with no header: source, target, op, time. */
export const linesOf = (records: FeedRecord[]) =>
  records.map(({ u, v, remove, time }) => `${u}\t${v}\t${remove ? '-' : '+'}\t${time ?? 0}\n`);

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

// Graphs and helpers that the tests of analyses and exports share.
import fc from 'fast-check';
import { NaiveGraph } from '../support/naive-graph.js';

const NAMES = [
  '0',
  '1',
  '2',
  '7',
  '007',
  '10',
  '9',
  '4294967296',
  'a',
  'B',
  'é',
  '-1',
  'a b',
  '😀',
];
const id = fc.oneof(fc.constantFrom(...NAMES), fc.nat(12).map(String));

/** Small graphs of mixed ids, from empty to dense, some with isolated vertices. */
export const smallGraph = fc
  .array(fc.tuple(id, id), { maxLength: 120, size: 'max' })
  .map((pairs) => new NaiveGraph(pairs));

/** A small graph and some of its ids, in any order. */
export const graphAndIds = smallGraph.chain((graph) =>
  fc.tuple(fc.constant(graph), fc.shuffledSubarray(graph.ids())),
);

/** Seeded random edges among `size` vertices, the first and middle of which are hubs. */
export function graphWithHubs(size: number, edges: number) {
  const vertex = fc.noBias(fc.nat(size - 1));
  const graph = new NaiveGraph(fc.sample(fc.tuple(vertex, vertex), { seed: 1, numRuns: edges }));
  for (let v = 0; v < size; v++) {
    if (v % 5 > 0) graph.add('0', String(v));
    if (v % 3 > 0) graph.add(String(size >> 1), String(v));
  }
  return graph;
}

export async function allRows(pages) {
  const rows = [];
  for await (const page of pages) for (const row of page) rows.push(row);
  return rows;
}

/** Every triangle as three ids in id order, sorted. */
export function naiveTriangles(graph: NaiveGraph) {
  const ids = graph.ids();
  const place = new Map(ids.map((name, i) => [name, i]));
  const later = new Map(
    ids.map((u, i) => [
      u,
      [...graph.neighbors.get(u)]
        .filter((v) => place.get(v) > i)
        .sort((v, w) => place.get(v) - place.get(w)),
    ]),
  );
  const shorter = (u, v) => (later.get(u).length < later.get(v).length ? u : v);
  return ids.flatMap((a) =>
    later.get(a).flatMap((b) =>
      later
        .get(shorter(a, b))
        .filter((c) => place.get(c) > place.get(b) && graph.has(a, c) && graph.has(b, c))
        .map((c) => ({ a, b, c })),
    ),
  );
}

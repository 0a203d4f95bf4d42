// The slow, obvious twins of the clique searches, and the graphs they are tried on.
import fc from 'fast-check';
import { NaiveGraph } from '../support/naive-graph.js';

/** Every clique, as ids in id order, with whether it is maximal. */
export function allCliques(graph: NaiveGraph) {
  const ids = graph.ids();
  const index = new Map(ids.map((id, i) => [id, i]));
  const cliques = [];
  const grow = (vertices, common) => {
    if (vertices.length > 0) cliques.push({ vertices, isMaximal: common.length === 0 });
    for (const v of common) {
      if (index.get(v) < index.get(vertices.at(-1))) continue;
      const around = graph.neighbors.get(v);
      grow(
        [...vertices, v],
        common.filter((w) => around.has(w)),
      );
    }
  };
  grow([], ids);
  return cliques;
}

/** The rows of `cliques count` for a list of cliques. */
export function countRows(cliques, size = undefined, minSize = 3) {
  const counts = size === undefined ? [] : Object.assign([], { [size]: 0n });
  for (const { vertices } of cliques) {
    const { length } = vertices;
    if (size === undefined ? length >= minSize : length === size) {
      counts[length] = (counts[length] ?? 0n) + 1n;
    }
  }
  return counts.map((count, size) => ({ size, count })).filter(Boolean);
}

export function perVertexRows(graph: NaiveGraph, cliques, size = undefined) {
  const own = new Map(graph.ids().map((id) => [id, []]));
  for (const clique of cliques) for (const id of clique.vertices) own.get(id).push(clique);
  return [...own].flatMap(([vertex, its]) =>
    countRows(its, size).map((row) => ({ vertex, ...row })),
  );
}

export const sortedKeys = (cliques) => cliques.map(({ vertices }) => vertices.join(' ')).sort();

export async function collect(pages) {
  const rows = [];
  for await (const page of pages) for (const row of page) rows.push(row);
  return rows;
}

export function binomial(n, k) {
  let value = 1n;
  for (let i = 0; i < k; i++) value = (value * BigInt(n - i)) / BigInt(i + 1);
  return value;
}

export function seededRandom(seed) {
  return () => (seed = (Math.imul(seed, 1664525) + 1013904223) >>> 0) / 2 ** 32;
}

/** Vertices 0 to n - 1, joined where `isEdge(u, v)` says so for u < v. */
export function graphWhere(n, isEdge) {
  const graph = new NaiveGraph();
  for (let v = 0; v < n; v++) {
    graph.declare(String(v));
    for (let u = 0; u < v; u++) if (isEdge(u, v)) graph.add(String(u), String(v));
  }
  return graph;
}

export function randomGraph(n, density, seed) {
  const random = seededRandom(seed);
  return graphWhere(n, () => random() < density);
}

/** Small graphs of every density. */
export const smallGraphs = fc
  .tuple(fc.nat(13), fc.nat(10), fc.nat())
  .map(([n, tenths, seed]) => randomGraph(n, tenths / 10, seed));

/**
 * Two sides that are sparse inside and nearly fully joined: few enough cliques to list, but
 * neighbourhoods of about `side` vertices.
 */
export function wideGraph(side, seed) {
  const random = seededRandom(seed);
  return graphWhere(2 * side, (u, v) => random() < ((u + v) % 2 ? 0.95 : 2 / side));
}

import fc from 'fast-check';
import { seededRandom } from '../../src/analysis/links/holdout.js';
import { LINK_SCORES } from '../../src/analysis/links/scores.js';
import { shared } from '../../src/graph/memory/shared-memory.js';
import { NaiveGraph } from '../support/naive-graph.js';

/** Random edges, and hubs that each hold a share of one run of ids: ties and long lists abound. */
export function hubbyGraph(seed, size, edgesPerVertex, hubs) {
  const random = seededRandom(seed);
  const below = (limit) => Math.floor(random() * limit);
  const name = (v) => (v % 11 === 10 ? `v${v}` : String(v));
  const graph = new NaiveGraph();
  for (let v = 0; v < size; v++) graph.declare(name(v));
  for (let i = 0; i < size * edgesPerVertex; i++) graph.add(name(below(size)), name(below(size)));
  for (let i = 0; i < hubs; i++) {
    const [hub, start, share] = [below(size), below(size / 2), [0.1, 0.6, 1][below(3)]];
    for (let v = start; v < size; v++) if (random() < share) graph.add(name(hub), name(v));
  }
  return graph;
}

export const graphs = (min, max) =>
  fc
    .tuple(fc.nat(), fc.integer({ min, max }), fc.constantFrom(0, 0.1, 0.5, 2, 6), fc.nat(6))
    .map((shape) => hubbyGraph(...shape));

export const queries = fc.record({
  score: fc.constantFrom(...LINK_SCORES),
  top: fc.constantFrom(1, 2, 5, 20, 100, 1e9),
  minCommon: fc.constantFrom(0, 0, 0, 1, 2, 3),
  logBase: fc.constantFrom('e', 2, 10),
});

/** A structure too large for NaiveGraph, on the ids 0 to `size - 1`. Each edge must come once. */
export function largeGraph(size, addEdges) {
  const offsets = shared(Int32Array, size + 1);
  addEdges((u, v) => (offsets[u + 1]++, offsets[v + 1]++));
  for (let v = 0; v < size; v++) offsets[v + 1] += offsets[v];
  const neighbors = shared(Int32Array, offsets[size]);
  const next = offsets.slice();
  addEdges((u, v) => ((neighbors[next[u]++] = v), (neighbors[next[v]++] = u)));
  for (let v = 0; v < size; v++) {
    if (next[v] - offsets[v] > 1) neighbors.subarray(offsets[v], next[v]).sort();
  }
  const integers = new Int32Array(size).map((_, v) => v);
  const ids = { integers, text: new Uint8Array(), textOffsets: new Uint32Array(1) };
  return { vertexCount: size, offsets, neighbors, ids };
}

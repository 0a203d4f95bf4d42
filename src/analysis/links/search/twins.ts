// A Jaccard score of 1 means the same neighbours. Most real graphs have more such pairs than anyone
// asks for, and hashing the lists finds them in linear time.
import { type Topology, degreeOf } from '../../../graph/snapshot.js';
import { PairList, type ScoredPairs } from '../pair-list.js';
import { commonNeededToRank } from '../scores.js';
import type { Query } from './query.js';

/** The first `top` pairs of twins, or all if there are fewer. Twins are never adjacent. */
export function findTwins(query: Query): ScoredPairs {
  const next = chainTwins(query.graph, commonNeededToRank(query));
  const twins = new PairList();
  for (let u = 0; u < next.length && twins.size < query.top; u++) {
    for (let v = next[u]; v > 0 && twins.size < query.top; v = next[v]) twins.push(u, v, 1);
  }
  return twins.pairs();
}

/** Each vertex's next twin in id order, or 0. */
function chainTwins(graph: Topology, leastDegree: number): Int32Array {
  const { vertexCount } = graph;
  const hashes = new Int32Array(vertexCount);
  for (let v = 0; v < vertexCount; v++) hashes[v] = hashOfList(graph, v);

  // Open addressing, at most half full. A slot holds 1 + the least vertex so far with its list.
  const bits = Math.min(33 - Math.clz32(vertexCount), 30);
  const table = new Int32Array(1 << bits);
  const next = new Int32Array(vertexCount);
  for (let v = vertexCount - 1; v >= 0; v--) {
    if (degreeOf(graph, v) < leastDegree) continue;
    let slot = hashes[v] >>> (32 - bits);
    for (; table[slot] !== 0; slot = (slot + 1) & (table.length - 1)) {
      const other = table[slot] - 1;
      if (hashes[other] !== hashes[v] || !haveSameList(graph, v, other)) continue;
      next[v] = other;
      break;
    }
    table[slot] = v + 1;
  }
  return next;
}

function hashOfList({ offsets, neighbors }: Topology, v: number): number {
  let hash = 1;
  for (let i = offsets[v], end = offsets[v + 1]; i < end; i++) {
    hash = Math.imul((hash ^ (hash >>> 15)) + neighbors[i], 0x9e3779b1);
  }
  return hash;
}

function haveSameList(graph: Topology, u: number, v: number): boolean {
  const { offsets, neighbors } = graph;
  const degree = degreeOf(graph, u);
  if (degree !== degreeOf(graph, v)) return false;
  for (let i = 0; i < degree; i++) {
    if (neighbors[offsets[u] + i] !== neighbors[offsets[v] + i]) return false;
  }
  return true;
}

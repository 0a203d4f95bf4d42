// The seeded samples of an evaluation. Vertices are numbered in id order, so a seed picks the same
// pairs whatever order the edges came in.
import { shared } from '../../graph/memory/shared-memory.js';
import type { Topology } from '../../graph/snapshot.js';
import { areAdjacent, lowerBound } from './lists.js';

export type Random = () => number;

/** Numbers in [0, 1) from a counter passed through MurmurHash3's finalizer. */
export function seededRandom(seed: number): Random {
  const mix = (value: number): number => {
    value = Math.imul(value ^ (value >>> 16), 0x85ebca6b);
    value = Math.imul(value ^ (value >>> 13), 0xc2b2ae35);
    return value ^ (value >>> 16);
  };
  let counter = mix(seed ^ mix(seed / 2 ** 32));
  return () => (mix((counter = (counter + 0x9e3779b9) | 0)) >>> 0) / 2 ** 32;
}

export interface Holdout {
  /** The same vertices, without the hidden edges. */
  readonly visible: Topology;
  /** The hidden edges' ends, two to an edge. */
  readonly hidden: Int32Array;
}

/** Hides exactly `count` edges, each set of that size being as likely as any other. */
export function hideEdges(graph: Topology, count: number, random: Random): Holdout {
  const { vertexCount, offsets, neighbors } = graph;
  const hidden = shared(Int32Array, 2 * count);
  const isHidden = new Uint8Array(offsets[vertexCount]);
  const visible = {
    vertexCount,
    offsets: shared(Int32Array, vertexCount + 1),
    neighbors: shared(Int32Array, offsets[vertexCount] - 2 * count),
  };

  let undecided = offsets[vertexCount] / 2;
  let toHide = count;
  let kept = 0;
  for (let u = 0; u < vertexCount; u++) {
    for (let i = offsets[u]; i < offsets[u + 1]; i++) {
      const v = neighbors[i];
      if (u < v && random() * undecided-- < toHide) {
        toHide--;
        hidden[2 * toHide] = u;
        hidden[2 * toHide + 1] = v;
        isHidden[lowerBound(neighbors, offsets[v], offsets[v + 1], u)] = 1;
      } else if (!isHidden[i]) {
        visible.neighbors[kept++] = v;
      }
    }
    visible.offsets[u + 1] = kept;
  }
  return { visible, hidden };
}

/** At most `limit` of the pairs, evenly spread. */
export function thinPairs(ends: Int32Array, limit: number): Int32Array {
  const stride = ends.length / 2 / limit;
  if (stride <= 1) return ends;
  const pick = (_: unknown, i: number): number => ends[2 * Math.floor((i >> 1) * stride) + (i & 1)];
  return Int32Array.from({ length: 2 * limit }, pick);
}

/** `limit` unconnected pairs drawn at random, or all of them if there are no more than that. */
export function sampleUnconnected(graph: Topology, limit: number, random: Random): Int32Array {
  const { vertexCount, offsets } = graph;
  const unconnected = (vertexCount * (vertexCount - 1) - offsets[vertexCount]) / 2;
  const ends: number[] = [];
  const take = (u: number, v: number): void => {
    if (u !== v && !areAdjacent(graph, u, v)) ends.push(u, v);
  };
  if (unconnected <= limit) {
    for (let v = 0; v < vertexCount; v++) for (let u = 0; u < v; u++) take(u, v);
  } else {
    const anyVertex = (): number => Math.floor(random() * vertexCount);
    while (ends.length < 2 * limit) take(anyVertex(), anyVertex());
  }
  return Int32Array.from(ends);
}

// The seeded samples of an evaluation. Vertices are numbered in id order, so a seed picks the same
// pairs whatever order the edges came in.
import { shared } from '../../graph/memory/shared-memory.js';
import type { Topology } from '../../graph/snapshot.js';
import { areAdjacent, lowerBound } from '../lists.js';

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

/** Says of each edge in turn whether it is hidden. `at` is its place in the lower end's list. */
export type Choice = (at: number) => boolean;

/** Exactly `count` edges, each set of that size being as likely as any other. */
export function randomChoice(
  { vertexCount, offsets }: Topology,
  count: number,
  random: Random,
): Choice {
  let undecided = offsets[vertexCount] / 2;
  return () => {
    const isChosen = random() * undecided-- < count;
    if (isChosen) count--;
    return isChosen;
  };
}

/**
 * The `count` edges that arrived last. `records` are the pairs that made the graph, in order, the
 * second complemented for a removal. A repeat is no arrival, but coming back after a removal is.
 */
export function latestChoice(
  graph: Topology,
  count: number,
  records: readonly Int32Array[],
): Choice {
  const { offsets, neighbors } = graph;
  const arrivals = shared(Uint32Array, neighbors.length);
  let clock = 0;
  for (const pairs of records) {
    for (let i = 0; i < pairs.length; i += 2) {
      const removes = pairs[i + 1] >> 31;
      const u = Math.min(pairs[i], pairs[i + 1] ^ removes);
      const v = Math.max(pairs[i], pairs[i + 1] ^ removes);
      const at = lowerBound(neighbors, offsets[u], offsets[u + 1], v);
      if (at === offsets[u + 1] || neighbors[at] !== v) continue;
      arrivals[at] = removes ? 0 : arrivals[at] || ++clock;
    }
  }
  const stands = shared(Uint8Array, clock + 1);
  for (let at = 0; at < arrivals.length; at++) stands[arrivals[at]] = 1;
  let first = clock + 1;
  for (let found = 0; found < count;) found += stands[--first];
  return (at) => arrivals[at] >= first;
}

/** `isChosen` must choose `count` edges. */
export function hideEdges(graph: Topology, count: number, isChosen: Choice): Holdout {
  const { vertexCount, offsets, neighbors } = graph;
  const hidden = shared(Int32Array, 2 * count);
  const isHidden = new Uint8Array(offsets[vertexCount]);
  const visible = {
    vertexCount,
    offsets: shared(Int32Array, vertexCount + 1),
    neighbors: shared(Int32Array, offsets[vertexCount] - 2 * count),
  };

  let toHide = count;
  let kept = 0;
  for (let u = 0; u < vertexCount; u++) {
    for (let i = offsets[u]; i < offsets[u + 1]; i++) {
      const v = neighbors[i];
      if (u < v && isChosen(i)) {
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

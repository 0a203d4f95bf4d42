// A graph as the clique searches see it. Vertices are renumbered by falling rank into places, so
// the densest core comes first. A clique belongs to its root: the member with the last place.
import { shared } from '../../graph/memory/shared-memory.js';
import type { Topology } from '../../graph/snapshot.js';
import { ENTRIES_PER_STEP, type Steps } from '../steps.js';
import { degeneracyOrder } from './degeneracy-order.js';

export interface RankedGraph {
  readonly topology: Topology;
  /** The vertex at each place. Vertices that were pruned away are not here. */
  readonly vertexAt: Int32Array;
  /** Each vertex's place: `vertexAt.length` or more if it was pruned. */
  readonly placeOf: Int32Array;
  /** The neighbours ahead of place p are `ahead[starts[p] .. starts[p + 1])`, as rising places. */
  readonly starts: Int32Array;
  readonly ahead: Int32Array;
}

/** Ranks by degeneracy order, and keeps only the core that can hold a clique of `minSize`. */
export function* rankByCores(topology: Topology, minSize: number): Steps<RankedGraph> {
  const { core, order, rank } = yield* degeneracyOrder(topology);
  let pruned = 0;
  while (pruned < order.length && core[order[pruned]] < minSize - 1) pruned++;
  return yield* rankGraph(topology, rank, order.length - pruned, shared);
}

type Allocate = (kind: Int32ArrayConstructor, length: number) => Int32Array;

/** Keeps the `kept` vertices of highest rank. */
export function* rankGraph(
  topology: Topology,
  rank: Int32Array,
  kept: number,
  allocate: Allocate,
): Steps<RankedGraph> {
  const { vertexCount } = topology;
  const vertexAt = allocate(Int32Array, kept);
  const placeOf = allocate(Int32Array, vertexCount);
  assignPlaces(rank, vertexAt, placeOf);

  // `starts[p + 1]` is first p's count, then its start, and moves to its end as the list fills.
  const starts = allocate(Int32Array, kept + 1);
  for (let v = 0; v < vertexCount; yield) v = countAhead(topology, placeOf, starts, v);
  const ahead = allocate(Int32Array, sumBefore(starts));
  const graph = { topology, vertexAt, placeOf, starts, ahead };
  for (let place = 0; place < kept; yield) place = fillAhead(graph, place);
  return graph;
}

function assignPlaces(rank: Int32Array, vertexAt: Int32Array, placeOf: Int32Array): void {
  for (let v = 0; v < placeOf.length; v++) {
    const place = placeOf.length - 1 - rank[v];
    placeOf[v] = place;
    if (place < vertexAt.length) vertexAt[place] = v;
  }
}

function countAhead(
  { vertexCount, offsets, neighbors }: Topology,
  placeOf: Int32Array,
  starts: Int32Array,
  v: number,
): number {
  for (const first = offsets[v]; v < vertexCount && offsets[v] - first < ENTRIES_PER_STEP; v++) {
    const place = placeOf[v];
    if (place + 1 >= starts.length) continue;
    let count = 0;
    for (let at = offsets[v], end = offsets[v + 1]; at < end; at++) {
      count += (placeOf[neighbors[at]] - place) >>> 31;
    }
    starts[place + 1] = count;
  }
  return v;
}

/** Replaces each count by the sum of those before it, and returns the total. */
function sumBefore(counts: Int32Array): number {
  let sum = 0;
  for (let i = 0; i < counts.length; i++) {
    const count = counts[i];
    counts[i] = sum;
    sum += count;
  }
  return sum;
}

/** Appending each place to the lists of those behind it leaves every list sorted. */
function fillAhead(graph: RankedGraph, place: number): number {
  const { vertexAt, placeOf, starts, ahead } = graph;
  const { offsets, neighbors } = graph.topology;
  const kept = vertexAt.length;
  for (let work = 0; place < kept && work < ENTRIES_PER_STEP; place++) {
    const v = vertexAt[place];
    const end = offsets[v + 1];
    work += 1 + end - offsets[v];
    for (let at = offsets[v]; at < end; at++) {
      const behind = placeOf[neighbors[at]];
      if (behind > place && behind < kept) ahead[starts[behind + 1]++] = place;
    }
  }
  return place;
}

// Orders the vertices by taking away one of least degree until none is left. Batagelj and Zaversnik's
// buckets make that linear in the edges. The order of the cliques' rows follows from this one.
import { shared } from '../../graph/memory/shared-memory.js';
import type { Topology } from '../../graph/snapshot.js';
import { ENTRIES_PER_STEP, type Steps } from '../steps.js';

export interface DegeneracyOrder {
  /** Each vertex's core number. */
  readonly core: Int32Array;
  /** The vertices as peeled, so by rising core number. At most `core[v]` neighbours follow v. */
  readonly order: Int32Array;
  /** Each vertex's place in `order`. */
  readonly rank: Int32Array;
}

/** The arrays are in shared memory. */
export function* degeneracyOrder(topology: Topology): Steps<DegeneracyOrder> {
  const { vertexCount, offsets } = topology;
  const degrees = shared(Int32Array, vertexCount);
  const order = shared(Int32Array, vertexCount);
  const rank = shared(Int32Array, vertexCount);
  const bucketStarts = sortByDegree(offsets, degrees, order, rank);
  for (let next = 0; next < vertexCount; yield) {
    next = peel(topology, next, degrees, order, rank, bucketStarts);
  }
  turnIntoCores(degrees, order);
  return { core: degrees, order, rank };
}

/** Fills in the degrees and a counting sort by them. Returns where each degree's vertices start. */
function sortByDegree(
  offsets: Int32Array,
  degrees: Int32Array,
  order: Int32Array,
  rank: Int32Array,
): Int32Array {
  let maxDegree = 0;
  for (let v = 0; v < degrees.length; v++) {
    degrees[v] = offsets[v + 1] - offsets[v];
    if (degrees[v] > maxDegree) maxDegree = degrees[v];
  }
  const starts = new Int32Array(maxDegree + 1);
  for (let v = 0; v < degrees.length; v++) starts[degrees[v]]++;
  for (let degree = 1; degree <= maxDegree; degree++) starts[degree] += starts[degree - 1];
  for (let v = degrees.length - 1; v >= 0; v--) {
    rank[v] = --starts[degrees[v]];
    order[rank[v]] = v;
  }
  return starts;
}

/**
 * Peels one step's worth from `order[next]` on, and returns where it got to. The vertices left stay
 * sorted by their degree among themselves. A peeled vertex keeps its last degree, complemented.
 */
function peel(
  { vertexCount, offsets, neighbors }: Topology,
  next: number,
  degrees: Int32Array,
  order: Int32Array,
  rank: Int32Array,
  bucketStarts: Int32Array,
): number {
  for (let work = 0; next < vertexCount && work < ENTRIES_PER_STEP;) {
    const v = order[next++];
    const end = offsets[v + 1];
    work += 1 + end - offsets[v];
    degrees[v] = ~degrees[v];
    for (let at = offsets[v]; at < end; at++) {
      const w = neighbors[at];
      const degree = degrees[w];
      if (degree < 0) continue;
      // Swap w to the front of its bucket, then move the bucket's start past it.
      const front = Math.max(bucketStarts[degree], next);
      const displaced = order[front];
      const vacated = rank[w];
      order[vacated] = displaced;
      rank[displaced] = vacated;
      order[front] = w;
      rank[w] = front;
      bucketStarts[degree] = front + 1;
      degrees[w] = degree - 1;
    }
  }
  return next;
}

/** A core number is the largest degree peeled so far. */
function turnIntoCores(degrees: Int32Array, order: Int32Array): void {
  let core = 0;
  for (let i = 0; i < order.length; i++) {
    core = Math.max(core, ~degrees[order[i]]);
    degrees[order[i]] = core;
  }
}

// Core numbers by Batagelj and Zaversnik's peeling, in time linear in the edges.
import { shared } from '../graph/shared-memory.js';
import type { Topology } from '../graph/snapshot.js';

export interface Cores {
  /** Each vertex's core number. */
  readonly core: Int32Array;
  /** The vertices by rising core number. Vertex v has at most `core[v]` neighbours after it. */
  readonly order: Int32Array;
  /** Each vertex's place in `order`. */
  readonly rank: Int32Array;
  /** The largest core number, or 0 without vertices. */
  readonly degeneracy: number;
}

/** The arrays are in shared memory. */
export function findCores({ vertexCount, offsets, neighbors }: Topology): Cores {
  // Until a vertex is peeled, `core` holds its degree among the vertices that are left.
  const core = shared(Int32Array, vertexCount);
  const order = shared(Int32Array, vertexCount);
  const rank = shared(Int32Array, vertexCount);
  const bucketStarts = sortByDegree(offsets, core, order, rank);

  for (let place = 0; place < vertexCount; place++) {
    const v = order[place];
    const floor = core[v];
    for (let at = offsets[v], end = offsets[v + 1]; at < end; at++) {
      const w = neighbors[at];
      const degree = core[w];
      if (degree <= floor) continue;
      // Swap w to the front of its bucket, then move the bucket's start past it.
      const front = bucketStarts[degree]++;
      const displaced = order[front];
      const vacated = rank[w];
      order[vacated] = displaced;
      rank[displaced] = vacated;
      order[front] = w;
      rank[w] = front;
      core[w] = degree - 1;
    }
  }
  return { core, order, rank, degeneracy: vertexCount ? core[order[vertexCount - 1]] : 0 };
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

// The steps from a batch's pairs of vertices to its sorted, new edges.

/** A value and its complement stand for the same vertex: a complement only carries a flag. */
export const unflagged = (value: number): number => value ^ (value >> 31);

export const EDGES_PER_ORIENTING = 2 ** 14;

export interface OrientJob {
  readonly classes: Uint8Array;
  readonly edges: Int32Array;
  readonly count: number;
  /** The result: how many edges each chunk has left, at its start. */
  readonly kept: Int32Array;
}

/**
 * Drops self-loops, and puts each edge's anchor first: the end whose list is of the larger size
 * class, or on a tie the lower number. `u v` and `v u` so become the same pair. A removal keeps its
 * flag, the complement of its second end.
 */
export function orientEdges(job: OrientJob, chunk: number): void {
  const { classes, edges } = job;
  const start = 2 * chunk * EDGES_PER_ORIENTING;
  const end = Math.min(2 * job.count, start + 2 * EDGES_PER_ORIENTING);
  let kept = start;
  for (let i = start; i < end; i += 2) {
    const u = edges[i];
    const flag = edges[i + 1] >> 31;
    const v = edges[i + 1] ^ flag;
    if (u === v) continue;
    // Which way an edge turns is a coin toss, so it is chosen without a branch.
    const lead = 2 * (classes[u] - classes[v]) + ((v - u) >> 31);
    const swap = (u ^ v) & (lead >> 31);
    edges[kept++] = u ^ swap;
    edges[kept++] = v ^ swap ^ flag;
  }
  job.kept[chunk] = (kept - start) / 2;
}

/** More buckets than this scatter writes over more lines than the caches hold. */
export const MAX_DIGIT_BITS = 12;

const buckets = new Int32Array(2 ** MAX_DIGIT_BITS);

/** One pass of a radix sort: copies the pairs in the order of one digit of one field. */
export function distributePairs(
  from: Int32Array,
  to: Int32Array,
  count: number,
  field: number,
  shift: number,
  mask: number,
): void {
  for (let digit = 0; digit <= mask; digit++) buckets[digit] = 0;
  for (let i = field; i < 2 * count; i += 2) buckets[(unflagged(from[i]) >> shift) & mask] += 2;
  for (let digit = 0, start = 0; digit <= mask; digit++) {
    const size = buckets[digit];
    buckets[digit] = start;
    start += size;
  }
  for (let i = 0; i < 2 * count; i += 2) {
    const digit = (unflagged(from[i + field]) >> shift) & mask;
    const at = buckets[digit];
    buckets[digit] = at + 2;
    to[at] = from[i];
    to[at + 1] = from[i + 1];
  }
}

/** Closes up the edges that are not known, and returns how many there are. */
export function keepUnknown(edges: Int32Array, known: Uint8Array, count: number): number {
  let kept = 0;
  for (let i = 0; i < count; i++) {
    if (known[i] !== 0) continue;
    edges[kept++] = edges[2 * i];
    edges[kept++] = edges[2 * i + 1];
  }
  return kept / 2;
}

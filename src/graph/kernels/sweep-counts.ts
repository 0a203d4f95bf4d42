// Folds the threads' tallies into every vertex's count and sums the graph's figures afresh.
// After a large batch, one pass in order is cheaper than visiting the touched vertices at random.
import { SUM_FIELDS, VertexSums } from '../vertex-sums.js';

export const VERTICES_PER_CHUNK = 2 ** 14;

export interface SweepJob {
  readonly vertexSlots: number;
  readonly headers: Int32Array;
  readonly tallies: readonly Int32Array[];
  /** 1 after additions, -1 after removals. */
  readonly sign: number;
  readonly triangles: Float64Array;
  readonly degrees: Int32Array;
  readonly changed: Uint8Array;
  /** The result: SUM_FIELDS numbers a chunk. */
  readonly sums: Float64Array;
}

export function sweepCounts(job: SweepJob, chunk: number): void {
  const { headers, sign, triangles, degrees, changed } = job;
  const from = chunk * VERTICES_PER_CHUNK;
  const to = Math.min(job.vertexSlots, from + VERTICES_PER_CHUNK);
  for (const tally of job.tallies) {
    for (let v = from; v < to; v++) {
      const found = tally[v];
      triangles[v] += sign * found;
      changed[v] |= -found >>> 31;
      tally[v] = 0;
    }
  }
  for (let v = from; v < to; v++) {
    const degree = headers[2 * v + 1];
    const difference = degree ^ degrees[v];
    changed[v] |= -difference >>> 31;
    degrees[v] = degree;
  }
  VertexSums.sumRange(degrees, triangles, from, to, job.sums, chunk * SUM_FIELDS);
}

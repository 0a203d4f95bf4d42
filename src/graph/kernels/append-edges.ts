import type { Adjacency } from '../adjacency.js';
import { CAPACITY, partitionOf } from '../list-pool.js';
import { BLOCK } from '../prefetch.js';
import { loadListEnds } from './load-lists.js';

export const ALL_PARTITIONS = -1;

/** The compiled kernel's job: a chunk a partition, or one chunk for all of them. */
export interface AppendJob {
  readonly headers: Int32Array;
  readonly classes: Uint8Array;
  readonly capacities: Int32Array;
  readonly ledger: Int32Array;
  readonly edges: Int32Array;
  readonly lengths: Int32Array;
  readonly count: number;
  readonly isPartitioned: boolean;
  /** The result: for each chunk, the end that it stopped at. */
  readonly stops: Int32Array;
}

/** Gives each of the ends `from` to `to` its partner as a neighbour, noting its list's length. */
export function appendEnds(
  adjacency: Adjacency,
  edges: Int32Array,
  lengths: Int32Array,
  from: number,
  to: number,
  partition: number,
): void {
  const { headers, classes } = adjacency;
  for (let start = from; start < to; start += 2 * BLOCK) {
    const end = Math.min(to, start + 2 * BLOCK);
    loadListEnds(adjacency, edges, start, end);
    for (let i = start; i < end; i++) {
      const u = edges[i];
      if (partition !== ALL_PARTITIONS && partitionOf(u) !== partition) continue;
      const degree = headers[2 * u + 1];
      if (degree === CAPACITY[classes[u]]) adjacency.enlarge(u);
      adjacency.slots[headers[2 * u] + degree] = edges[i ^ 1];
      headers[2 * u + 1] = degree + 1;
      lengths[i] = degree;
    }
  }
}

import type { Adjacency } from '../adjacency.js';
import { CAPACITY, partitionOf } from '../list-pool.js';
import { BLOCK } from '../prefetch.js';
import { loadListEnds } from './load-lists.js';

/** The compiled kernel's job: each of its `shares` chunks takes some of the partitions. */
export interface AppendJob {
  readonly headers: Int32Array;
  readonly classes: Uint8Array;
  readonly capacities: Int32Array;
  readonly ledger: Int32Array;
  readonly edges: Int32Array;
  readonly lengths: Int32Array | undefined;
  readonly count: number;
  readonly shares: number;
  /** The result: for each chunk, the end that it stopped at. */
  readonly stops: Int32Array;
}

/** Gives each of the ends `from` to `to` its partner as a neighbour, noting its list's length. */
export function appendEnds(
  adjacency: Adjacency,
  edges: Int32Array,
  lengths: Int32Array | undefined,
  from: number,
  to: number,
  share = 0,
  shares = 1,
): void {
  const { headers, classes } = adjacency;
  for (let start = from; start < to; start += 2 * BLOCK) {
    const end = Math.min(to, start + 2 * BLOCK);
    loadListEnds(adjacency, edges, start, end);
    for (let i = start; i < end; i++) {
      const u = edges[i];
      if (partitionOf(u) % shares !== share) continue;
      const degree = headers[2 * u + 1];
      if (degree === CAPACITY[classes[u]]) adjacency.enlarge(u);
      adjacency.slots[headers[2 * u] + degree] = edges[i ^ 1];
      headers[2 * u + 1] = degree + 1;
      if (lengths) lengths[i] = degree;
    }
  }
}

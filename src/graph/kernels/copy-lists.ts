// Copies the lists into a snapshot: in id order, renumbered, and each one sorted.
import type { Lists } from '../adjacency.js';

export const LISTS_PER_CHUNK = 2048;

/** The compiled kernel works in the arena, on about this many entries at a time. */
export const STAGED_ENTRIES = 2 ** 15;

export interface CopyJob extends Lists {
  /** The vertices in id order, and each vertex's place in it. */
  readonly order: Int32Array;
  readonly ranks: Int32Array;
  readonly offsets: Int32Array;
  readonly neighbors: Int32Array;
  /** For each thread, two halves that each hold STAGED_ENTRIES and the longest list. */
  readonly staging: readonly Int32Array[];
}

export function copyLists(job: CopyJob, chunk: number): void {
  const { headers, slots, order, ranks, offsets, neighbors } = job;
  const to = Math.min(order.length, (chunk + 1) * LISTS_PER_CHUNK);
  for (let v = chunk * LISTS_PER_CHUNK; v < to; v++) {
    const list = neighbors.subarray(offsets[v], offsets[v + 1]);
    const start = headers[2 * order[v]];
    for (let i = 0; i < list.length; i++) list[i] = ranks[slots[start + i]];
    list.sort();
  }
}

import type { Lists } from '../adjacency.js';
import { LINE, keep } from '../prefetch.js';
import { unflagged } from './prepare-edges.js';

/** Edges a chunk: small enough to balance the threads, large enough to hide taking one. */
export const EDGES_PER_CHUNK = 2048;

/**
 * Loads the first lines of the lists of `edges[from]`, `edges[from + step]`, ... before `to`.
 * The processor's own prefetcher follows a long list from there.
 */
export function loadLists(
  { headers, slots }: Lists,
  edges: Int32Array,
  from: number,
  to: number,
  step: number,
): void {
  let loaded = 0;
  for (let i = from; i < to; i += step) loaded ^= headers[2 * unflagged(edges[i])];
  for (let i = from; i < to; i += step) {
    const v = unflagged(edges[i]);
    const start = headers[2 * v];
    const degree = headers[2 * v + 1];
    const last = degree + (-degree >> 31);
    loaded ^= slots[start] ^ slots[start + atMost(last, LINE)];
    loaded ^= slots[start + atMost(last, 2 * LINE)] ^ slots[start + atMost(last, 3 * LINE)];
  }
  keep(loaded);
}

/** `Math.min` without a branch to mispredict. */
const atMost = (value: number, limit: number): number =>
  limit + ((value - limit) & ((value - limit) >> 31));

/** Loads the last line of the lists of `edges[from .. to)`. */
export function loadListEnds(
  { headers, slots }: Lists,
  edges: Int32Array,
  from: number,
  to: number,
): void {
  let loaded = 0;
  for (let i = from; i < to; i++) loaded ^= headers[2 * edges[i]];
  for (let i = from; i < to; i++) {
    const degree = headers[2 * edges[i] + 1];
    // The last entry, or for an empty list the first slot: always inside the pool.
    loaded ^= slots[headers[2 * edges[i]] + degree + (-degree >> 31)];
  }
  keep(loaded);
}

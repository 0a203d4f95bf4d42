import type { Adjacency } from '../adjacency.js';
import { CAPACITY } from '../list-pool.js';
import { BLOCK } from '../prefetch.js';
import { loadListEnds } from './load-lists.js';

/**
 * Adds each of the ends `from` to `to` to its partner's list, and notes the length that list had.
 * Returns where it stopped: at `to`, or before a full list that it could not enlarge.
 */
export function appendEdges(
  adjacency: Adjacency,
  edges: Int32Array,
  lengths: Int32Array,
  from: number,
  to: number,
): number {
  const { headers, classes } = adjacency;
  for (let start = from; start < to; start += 2 * BLOCK) {
    const end = Math.min(to, start + 2 * BLOCK);
    loadListEnds(adjacency, edges, start, end);
    for (let i = start; i < end; i++) {
      const u = edges[i];
      const degree = headers[2 * u + 1];
      if (degree === CAPACITY[classes[u]]) adjacency.enlarge(u);
      adjacency.slots[headers[2 * u] + degree] = edges[i ^ 1];
      headers[2 * u + 1] = degree + 1;
      lengths[i] = degree;
    }
  }
  return to;
}

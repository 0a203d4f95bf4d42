import type { Lists } from './adjacency.js';
import { BLOCK, keep } from './prefetch.js';
import { unflagged } from './sort-pairs.js';

/**
 * Drops self-loops, and puts each edge's anchor first: its end of higher degree, or on a tie of
 * lower number. `u v` and `v u` so become the same pair. A removal keeps its flag, the complement of
 * its second end. Returns how many edges are left.
 */
export function orient({ headers }: Lists, edges: Int32Array, count: number): number {
  let kept = 0;
  for (let start = 0; start < 2 * count; start += 2 * BLOCK) {
    const end = Math.min(2 * count, start + 2 * BLOCK);
    let loaded = 0;
    for (let i = start; i < end; i++) loaded ^= headers[2 * unflagged(edges[i])];
    keep(loaded);
    for (let i = start; i < end; i += 2) {
      const u = edges[i];
      const flag = edges[i + 1] >> 31;
      const v = edges[i + 1] ^ flag;
      if (u === v) continue;
      // Which way an edge turns is a coin toss, so it is chosen without a branch.
      const lead = 2 * (headers[2 * u + 1] - headers[2 * v + 1]) + ((v - u) >> 31);
      const swap = (u ^ v) & (lead >> 31);
      edges[kept++] = u ^ swap;
      edges[kept++] = v ^ swap ^ flag;
    }
  }
  return kept / 2;
}

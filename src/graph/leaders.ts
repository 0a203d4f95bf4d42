import type { Counts } from './counts.js';
import { type Ids, VACANT } from './ids.js';

/** The k vertices in most triangles, ties in id order. One pass, holding at most 2k of them. */
export function leaders(ids: Ids, { triangles }: Counts, k: number): number[] {
  const byRank = (u: number, v: number): number => triangles[v] - triangles[u] || ids.compare(u, v);
  let best: number[] = [];
  let last = -1;
  for (let vertex = 0; vertex < ids.slots && k > 0; vertex++) {
    if (last >= 0 && triangles[vertex] < triangles[last]) continue;
    if (ids.keys[vertex] === VACANT || (last >= 0 && byRank(vertex, last) > 0)) continue;
    if (best.push(vertex) < 2 * k) continue;
    best = best.sort(byRank).slice(0, k);
    last = best[k - 1];
  }
  return best.sort(byRank).slice(0, k);
}

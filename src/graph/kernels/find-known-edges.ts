// Says which of a batch's edges are already in the graph, or earlier in the batch.
// The edges are oriented and sorted by anchor, so repeats fall in one anchor's group, and the other
// end's list is the shorter one to search.
import type { Lists } from '../adjacency.js';
import { BLOCK } from '../prefetch.js';
import { EDGES_PER_CHUNK, loadLists } from './load-lists.js';
import { unflagged } from './prepare-edges.js';

export interface KnownEdgesJob extends Lists {
  readonly edges: Int32Array;
  readonly count: number;
  /** The result: 1 for each edge that is known. */
  readonly known: Uint8Array;
  /** A bit a vertex for each thread, all clear between groups. */
  readonly marks: readonly Int32Array[];
}

/** The edges of the groups that start in a chunk. A group is never split between threads. */
export function wholeGroupsOf({ edges, count }: KnownEdgesJob, chunk: number): [number, number] {
  const isInsideGroup = (i: number): boolean => i > 0 && edges[2 * i] === edges[2 * i - 2];
  let from = chunk * EDGES_PER_CHUNK;
  let to = Math.min(count, from + EDGES_PER_CHUNK);
  while (from < to && isInsideGroup(from)) from++;
  while (from < to && to < count && isInsideGroup(to)) to++;
  return [from, to];
}

export function findKnownEdges(job: KnownEdgesJob, chunk: number, thread: number): void {
  const { headers, slots, edges, count, known } = job;
  const marks = job.marks[thread];
  const [from, to] = wholeGroupsOf(job, chunk);

  for (let i = from, loadedTo = from; i < to;) {
    const u = edges[2 * i];
    const groupStart = i;
    for (; i < count && edges[2 * i] === u; i++) {
      if (i === loadedTo) {
        loadedTo = Math.min(count, i + BLOCK);
        loadLists(job, edges, 2 * i + 1, 2 * loadedTo, 2);
      }
      const v = unflagged(edges[2 * i + 1]);
      const word = marks[v >> 5];
      marks[v >> 5] = word | (1 << v);
      known[i] = (word >>> v) & 1 || holds(slots, headers[2 * v], headers[2 * v + 1], u);
    }
    for (let j = groupStart; j < i; j++) marks[unflagged(edges[2 * j + 1]) >> 5] = 0;
  }
}

function holds(slots: Int32Array, start: number, length: number, wanted: number): number {
  for (let i = start, end = start + length; i < end; i++) if (slots[i] === wanted) return 1;
  return 0;
}

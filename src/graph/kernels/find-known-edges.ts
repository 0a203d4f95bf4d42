// Says which of a batch's edges are already in the graph, or earlier in the batch.
// The edges are oriented and sorted by anchor, so repeats fall in one anchor's group, and the other
// end's list is the shorter one to search.
import type { Lists } from '../adjacency.js';
import { BLOCK } from '../prefetch.js';
import { unflagged } from '../sort-pairs.js';
import { EDGES_PER_CHUNK, loadLists } from './load-lists.js';

export interface KnownEdgesJob extends Lists {
  readonly edges: Int32Array;
  readonly count: number;
  /** The result: 1 for each edge that is known. */
  readonly known: Uint8Array;
  /** A bit a vertex for each thread, all clear between groups. */
  readonly marks: readonly Int32Array[];
}

export function findKnownEdges(job: KnownEdgesJob, chunk: number, thread: number): void {
  const { headers, slots, edges, count, known } = job;
  const marks = job.marks[thread];
  const chunkEnd = Math.min(count, (chunk + 1) * EDGES_PER_CHUNK);

  // A group belongs, whole, to the chunk it starts in.
  let i = chunk * EDGES_PER_CHUNK;
  while (i > 0 && i < chunkEnd && edges[2 * i] === edges[2 * i - 2]) i++;

  for (let loadedTo = i; i < chunkEnd;) {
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

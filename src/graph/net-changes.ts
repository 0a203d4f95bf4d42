// Reduces a batch to what it changes: edges that are new, and edges that go.
import type { Graph } from './graph.js';
import type { Crew } from './kernels/index.js';
import { EDGES_PER_CHUNK } from './kernels/load-lists.js';
import { unflagged } from './kernels/prepare-edges.js';
import { sortPairs } from './sort-pairs.js';

/** Both sorted by anchor. They lie in the scratch arrays until the next batch. */
export interface NetChanges {
  readonly added: Int32Array;
  readonly removed: Int32Array;
}

/** Takes `count` oriented edges in `scratch.edges`, and counts those that change nothing. */
export function netChanges(
  graph: Graph,
  crew: Crew,
  count: number,
  hasRemovals: boolean,
): NetChanges {
  const { scratch } = graph;
  const { kernels } = graph.arena;
  const sortBy = (field: 0 | 1): void => {
    const { edges, spare } = scratch;
    if (sortPairs(kernels, edges, spare, count, field, graph.ids.slots) === edges) return;
    scratch.edges = spare;
    scratch.spare = edges;
  };
  // Sorting is stable, so one edge's changes end up side by side and in order.
  if (hasRemovals) sortBy(1);
  sortBy(0);

  const { edges, spare, known, marks } = scratch;
  const { headers, slots } = graph.adjacency;
  const chunks = Math.ceil(count / EDGES_PER_CHUNK);
  crew.run('findKnownEdges', { headers, slots, edges, count, known, marks }, chunks);
  if (hasRemovals) return replayChanges(graph, edges, spare, known, count);

  const kept = kernels.keepUnknown(edges, known, count);
  graph.counters.duplicates += count - kept;
  return { added: edges.subarray(0, 2 * kept), removed: spare.subarray(0, 0) };
}

function replayChanges(
  { counters }: Graph,
  edges: Int32Array,
  gone: Int32Array,
  known: Uint8Array,
  count: number,
): NetChanges {
  let added = 0;
  let removed = 0;
  for (let i = 0; i < count;) {
    const u = edges[2 * i];
    const v = unflagged(edges[2 * i + 1]);
    const wasThere = known[i] === 1;
    let isThere = wasThere;
    for (; i < count && edges[2 * i] === u && unflagged(edges[2 * i + 1]) === v; i++) {
      const adds = edges[2 * i + 1] >= 0;
      if (adds && isThere) counters.duplicates++;
      else if (isThere) counters.removed++;
      else if (!adds) counters.absent++;
      isThere = adds;
    }
    if (isThere && !wasThere) {
      edges[added++] = u;
      edges[added++] = v;
    } else if (wasThere && !isThere) {
      gone[removed++] = u;
      gone[removed++] = v;
    }
  }
  return { added: edges.subarray(0, added), removed: gone.subarray(0, removed) };
}

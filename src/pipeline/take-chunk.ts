import type { Graph } from '../graph/graph.js';
import type { RecordChunk } from '../input/records.js';
import { takeRecords } from './take-records.js';

/** What the operators do, for one small chunk on this thread. */
export function takeChunk(graph: Graph, chunk: RecordChunk): void {
  const { arena, adjacency, counts } = graph;
  const { count: to, declared, skippedAt = [] } = chunk;
  const slice = { chunk, from: 0, to, declared, skipped: skippedAt.length, position: undefined };
  const { removed, added } = takeRecords(graph, arena, [slice]);
  for (const run of [removed, added]) {
    const removes = run === removed;
    const edges = adjacency.changeOtherEnds(arena, run, removes);
    adjacency.changeAnchors(arena, edges, removes);
    counts.update(arena, edges, removes);
    if (removes) adjacency.tidy(arena, edges);
  }
  graph.takeKernelCounts();
  graph.finishBatch();
}

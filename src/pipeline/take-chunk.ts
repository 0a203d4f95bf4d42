// What the operators do, without them: for a checkpoint's kept last line, and a window's records.
import type { Graph } from '../graph/graph.js';
import type { Crew } from '../graph/kernels/binding.js';
import type { Adjacency } from '../graph/lists/adjacency.js';
import type { EdgeChanges } from '../graph/lists/batch-edges.js';
import type { RecordChunk } from '../input/records.js';
import { takeRecords } from './take-records.js';

export function changeLists(
  adjacency: Adjacency,
  crew: Crew,
  { removed, added }: EdgeChanges,
  count?: (edges: Int32Array, removes: boolean) => void,
): void {
  for (const run of [removed, added]) {
    const removes = run === removed;
    const edges = adjacency.changeOtherEnds(crew, run, removes);
    adjacency.changeAnchors(crew, edges, removes);
    count?.(edges, removes);
    if (removes) adjacency.tidy(crew, edges);
  }
}

/** For one small chunk, on this thread. */
export function takeChunk(graph: Graph, chunk: RecordChunk): void {
  const { arena, adjacency, counts } = graph;
  const { count: to, declared, skippedAt = [] } = chunk;
  const slice = { chunk, from: 0, to, declared, skipped: skippedAt.length, position: undefined };
  changeLists(adjacency, arena, takeRecords(graph, arena, [slice]), (edges, removes) =>
    counts.update(arena, edges, removes),
  );
  graph.takeKernelCounts();
  graph.finishBatch();
}

import { type MonoTypeOperatorFunction, pipe, tap } from 'rxjs';
import type { Graph } from '../src/graph/graph.js';
import { updateCounts } from '../src/graph/update-counts.js';
import { type EdgeBatch, expectAfter } from '../src/pipeline/batch.js';

/** Brings each vertex's triangle count, and the graph's totals, up to date with a batch. */
export function countTriangles(graph: Graph): MonoTypeOperatorFunction<EdgeBatch> {
  return pipe(
    expectAfter('maintainAdjacency', 'countTriangles', graph),
    tap((batch) => {
      updateCounts(graph, batch.run.crew, batch.edges, batch.removes ? -1 : 1);
      batch.stage = 'countTriangles';
      if (batch.isPartial) return;
      graph.isMidBatch = false;
      if (graph.timeline.wants(batch.records)) graph.timeline.add(graph.totals());
    }),
  );
}

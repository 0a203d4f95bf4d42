import { type MonoTypeOperatorFunction, pipe, tap } from 'rxjs';
import type { Graph } from '../src/graph/graph.js';
import { type EdgeBatch, expectAfter } from '../src/pipeline/batch.js';

/** Brings each vertex's triangle count, and the graph's totals, up to date with a batch. */
export function countTriangles(graph: Graph): MonoTypeOperatorFunction<EdgeBatch> {
  return pipe(
    expectAfter('maintainAdjacency', 'countTriangles', graph),
    tap((batch) => {
      const { edges, removes, run } = batch;
      graph.counts.update(run.crew, edges, removes, () => {
        for (const listener of run.edgeListeners) listener(edges, removes);
      });
      batch.stage = 'countTriangles';
      if (!batch.isPartial) graph.finishBatch();
    }),
  );
}

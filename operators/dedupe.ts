import { type MonoTypeOperatorFunction, mergeMap, pipe } from 'rxjs';
import type { Graph } from '../src/graph/graph.js';
import { type EdgeBatch, expectAfter } from '../src/pipeline/batch.js';

/**
 * Drops and counts repeats, and removals of edges that are not there. It finds out by searching
 * each edge's shorter list, and changes that list while it is at hand. A batch that both removes
 * and adds edges goes on as two, the removals first.
 */
export function dedupe(graph: Graph): MonoTypeOperatorFunction<EdgeBatch> {
  function deduped(batch: EdgeBatch, run: Int32Array, removes: boolean): EdgeBatch {
    batch.edges = graph.adjacency.changeOtherEnds(batch.run.crew, run, removes);
    graph.takeKernelCounts();
    batch.stage = 'dedupe';
    batch.removes = batch.isPartial = removes;
    return batch;
  }

  return pipe(
    expectAfter('normalize', 'dedupe', graph),
    mergeMap(function* (batch) {
      const removals = batch.removals && deduped({ ...batch }, batch.removals, true);
      if (removals?.edges.length) yield removals;
      yield deduped(batch, batch.edges, false);
    }),
  );
}

import { type MonoTypeOperatorFunction, mergeMap, pipe } from 'rxjs';
import type { Graph } from '../src/graph/graph.js';
import { type EdgeBatch, expectAfter } from '../src/pipeline/batch.js';

/** Puts a batch's edges into the neighbour lists, or takes them out. */
export function maintainAdjacency(graph: Graph): MonoTypeOperatorFunction<EdgeBatch> {
  return pipe(
    expectAfter('dedupe', 'maintainAdjacency', graph),
    mergeMap(function* (batch) {
      const { edges, removes, run } = batch;
      graph.adjacency.changeAnchors(run.crew, edges, removes);
      batch.stage = 'maintainAdjacency';
      yield batch;
      // The removed edges have been counted by now, so their room can go.
      if (removes) graph.adjacency.tidy(run.crew, edges);
    }),
  );
}

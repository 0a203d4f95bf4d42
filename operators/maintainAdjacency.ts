import { type MonoTypeOperatorFunction, mergeMap, pipe } from 'rxjs';
import type { Graph } from '../src/graph/graph.js';
import { type EdgeBatch, expectAfter } from '../src/pipeline/batch.js';

/** Puts a batch's edges into the neighbour lists, or takes them out. */
export function maintainAdjacency(graph: Graph): MonoTypeOperatorFunction<EdgeBatch> {
  return pipe(
    expectAfter('dedupe', 'maintainAdjacency', graph),
    mergeMap(function* (batch) {
      const { edges, removes } = batch;
      const { lengths } = graph.scratch;
      if (removes) graph.adjacency.remove(edges, edges.length / 2, lengths);
      else graph.adjacency.append(batch.run.crew, edges, edges.length / 2, lengths);
      batch.stage = 'maintainAdjacency';
      yield batch;
      // The removed edges have been counted by now, so their room can go.
      if (removes) graph.adjacency.tidy(edges, edges.length / 2, lengths);
    }),
  );
}

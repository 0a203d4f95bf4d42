import { type MonoTypeOperatorFunction, mergeMap, pipe } from 'rxjs';
import type { Graph } from '../src/graph/graph.js';
import { netChanges } from '../src/graph/net-changes.js';
import { type EdgeBatch, expectAfter } from '../src/pipeline/batch.js';

/**
 * Drops and counts repeats, and removals of edges that are not there. A batch that both removes and
 * adds edges goes on as two, the removals first.
 */
export function dedupe(graph: Graph): MonoTypeOperatorFunction<EdgeBatch> {
  return pipe(
    expectAfter('normalize', 'dedupe', graph),
    mergeMap((batch): EdgeBatch[] => {
      const count = batch.edges.length / 2;
      const { added, removed } = netChanges(graph, batch.run.crew, count, batch.removes);
      const additions: EdgeBatch = { ...batch, stage: 'dedupe', edges: added, removes: false };
      if (removed.length === 0) return [additions];
      return [{ ...additions, edges: removed, removes: true, isPartial: true }, additions];
    }),
  );
}

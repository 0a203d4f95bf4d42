import { type Observable, lastValueFrom, tap } from 'rxjs';
import { countTriangles } from '../../operators/countTriangles.js';
import { dedupe } from '../../operators/dedupe.js';
import { maintainAdjacency } from '../../operators/maintainAdjacency.js';
import { normalize } from '../../operators/normalize.js';
import type { Graph } from '../graph/graph.js';
import type { RecordChunk } from '../input/records.js';
import type { MoveObserver } from '../pipeline/batch.js';

export interface BuildOptions {
  threads?: number;
  /** False leaves every triangle count at 0, for a graph that is wanted for its edges alone. */
  counted?: boolean;
  observer?: MoveObserver;
}

/** The pipeline with no checkpoints or reports. */
export async function buildGraph(
  graph: Graph,
  chunks: Observable<RecordChunk>,
  { threads, counted = true, observer }: BuildOptions = {},
): Promise<void> {
  await lastValueFrom(
    chunks.pipe(
      normalize(graph, { threads }),
      tap(
        ({ occasion, run }) => observer && occasion === 'opening' && run.observers.push(observer),
      ),
      dedupe(graph),
      maintainAdjacency(graph),
      counted ? countTriangles(graph) : tap(({ isPartial }) => isPartial || graph.finishBatch()),
    ),
  );
}

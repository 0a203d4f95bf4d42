import { type Observable, lastValueFrom, tap } from 'rxjs';
import { countTriangles } from '../../operators/countTriangles.js';
import { dedupe } from '../../operators/dedupe.js';
import { maintainAdjacency } from '../../operators/maintainAdjacency.js';
import { normalize } from '../../operators/normalize.js';
import type { Graph } from '../graph/graph.js';
import type { RecordChunk } from '../input/records.js';

export interface BuildOptions {
  threads?: number;
  /** False leaves every triangle count at 0, for a graph that is wanted for its edges alone. */
  counted?: boolean;
}

/** The pipeline with no checkpoints or reports. */
export async function buildGraph(
  graph: Graph,
  chunks: Observable<RecordChunk>,
  { threads, counted = true }: BuildOptions = {},
): Promise<void> {
  await lastValueFrom(
    chunks.pipe(
      normalize(graph, { threads }),
      dedupe(graph),
      maintainAdjacency(graph),
      counted ? countTriangles(graph) : tap(({ isPartial }) => isPartial || graph.finishBatch()),
    ),
  );
}

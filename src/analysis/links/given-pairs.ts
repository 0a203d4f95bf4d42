// Scores for pairs that the caller names.
import { requireVertex } from '../../graph/ids/id-table.js';
import type { Structure } from '../../graph/snapshot.js';
import type { RunOptions } from '../../parallel/tasks.js';
import { BestPairs } from './best-pairs.js';
import { scorePairs } from './pair-tasks.js';
import { type ScoredPairs, pagesOf } from './pair-list.js';
import { checkWholeNumber } from '../checks.js';
import { type LinkRow, type ScoreOptions, checkScoreOptions } from './scores.js';
import { topologyOf } from './search/query.js';

export interface PairOptions extends ScoreOptions, Pick<RunOptions, 'threads' | 'signal'> {
  /** Takes the pairs as candidates, and ranks the best this many of the unconnected ones. */
  top?: number;
}

/** Enough work to pay for starting the threads, which each batch does anew. */
export const ENDS_PER_BATCH = 1 << 20;

/** The score of each pair, connected or not, in the order given and in pages of rows. */
export function scoreLinks(
  graph: Structure,
  pairs: Iterable<readonly [string, string]>,
  options: PairOptions,
): AsyncGenerator<LinkRow[], void> {
  function* batches(): Generator<Int32Array> {
    let ends: number[] = [];
    for (const [u, v] of pairs) {
      if (ends.push(requireVertex(graph.ids, u), requireVertex(graph.ids, v)) < ENDS_PER_BATCH)
        continue;
      yield Int32Array.from(ends);
      ends = [];
    }
    yield Int32Array.from(ends);
  }
  return scoreBatches(graph, batches(), options);
}

/** The same for batches of vertex numbers, two to a pair. */
export async function* scoreBatches(
  graph: Structure,
  batches: Iterable<Int32Array> | AsyncIterable<Int32Array>,
  options: PairOptions,
): AsyncGenerator<LinkRow[], void> {
  const { top, threads, signal } = options;
  const forRanking = top !== undefined;
  if (forRanking) checkWholeNumber('top', top, 1);
  const job = { graph: topologyOf(graph), scoring: checkScoreOptions(options), forRanking };
  async function* scored(): AsyncGenerator<ScoredPairs> {
    for await (const ends of batches) yield* scorePairs({ ...job, ends }, { threads, signal });
  }
  for await (const pairs of forRanking ? [await bestDistinct(scored(), top)] : scored()) {
    yield* pagesOf(pairs, graph.ids);
  }
}

async function bestDistinct(scored: AsyncIterable<ScoredPairs>, top: number): Promise<ScoredPairs> {
  const best = new BestPairs(top);
  // A pair that was pushed out cannot enter again, so only the heap's members need remembering.
  const members = new Set<string>();
  for await (const { ends, scores } of scored) {
    scores.forEach((score, i) => {
      const u = ends[2 * i];
      const v = ends[2 * i + 1];
      if (!best.accepts(u, v, score) || members.has(`${u} ${v}`)) return;
      if (best.isFull) members.delete(best.worst.join(' '));
      members.add(`${u} ${v}`);
      best.offer(u, v, score);
    });
  }
  return best.drain();
}

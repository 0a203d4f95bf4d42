// How well each score finds edges that were hidden from it.
import { StreamError, UsageError } from '../../errors.js';
import type { Topology } from '../../graph/snapshot.js';
import type { RunOptions } from '../../parallel/tasks.js';
import { hideEdges, latestChoice, randomChoice } from './holdout.js';
import { sampleUnconnected, seededRandom, thinPairs } from './holdout.js';
import { areAdjacent } from '../lists.js';
import { scorePairs } from './pair-tasks.js';
import { checkWholeNumber } from '../checks.js';
import { LINK_SCORES, type LinkScore, checkScoreOptions } from './scores.js';
import { type Query, queryOf } from './search/query.js';
import { findTopPairs } from './search/top-pairs.js';

export interface EvaluationOptions extends RunOptions {
  /** Its row comes first. */
  score?: LinkScore;
  /** The share of the edges to hide. The default is 0.1. */
  holdout?: number;
  /** Picks the hidden edges and the samples. The default is 1. */
  seed?: number;
  /** The K of precision at K. The default is 100, or the number of hidden edges if that is less. */
  top?: number;
  /** Pairs with fewer common neighbours score 0. */
  minCommon?: number;
  /** @internal With these, the last edges to arrive are hidden. See `latestChoice`. */
  records?: readonly Int32Array[];
}

export interface EvaluationRow {
  score: LinkScore;
  /** The chance that a hidden edge outscores a pair that is no edge. A tie counts half. */
  auc: number;
  /** The hidden edges among the top `k` pairs, divided by `k`. */
  precisionAtK: number;
  k: number;
  hiddenEdges: number;
}

export const EVALUATION_COLUMNS = ['score', 'auc', 'precisionAtK', 'k', 'hiddenEdges'];

const DEFAULT_K = 100;

/** Pairs of each kind behind an AUC: its standard error from sampling is then under 0.002. */
const SAMPLE_PAIRS = 100_000;

/** One row for each score. */
export async function evaluateLinks(
  graph: Topology,
  options: EvaluationOptions = {},
): Promise<EvaluationRow[]> {
  const { holdout = 0.1, seed = 1, minCommon, threads, signal, onProgress } = options;
  if (!(holdout > 0 && holdout < 1)) {
    throw new UsageError(`holdout must be a share between 0 and 1, not ${holdout}`);
  }
  checkWholeNumber('seed', seed, 0);
  const edgeCount = graph.offsets[graph.vertexCount] / 2;
  const random = seededRandom(seed);
  const negatives = sampleUnconnected(graph, SAMPLE_PAIRS, random);
  if (edgeCount < 2 || negatives.length === 0) {
    throw new StreamError('an evaluation needs two edges or more, and a pair that is no edge');
  }

  const hiddenEdges = Math.min(Math.max(Math.round(holdout * edgeCount), 1), edgeCount - 1);
  const { top: k = Math.min(DEFAULT_K, hiddenEdges) } = options;
  const isChosen = options.records
    ? latestChoice(graph, hiddenEdges, options.records)
    : randomChoice(graph, hiddenEdges, random);
  const { visible, hidden } = hideEdges(graph, hiddenEdges, isChosen);
  const positives = thinPairs(hidden, SAMPLE_PAIRS);
  const run = { threads, signal };

  const rows: EvaluationRow[] = [];
  for (const score of LINK_SCORES) {
    onProgress?.(rows.length, LINK_SCORES.length);
    const query = queryOf(visible, { score, minCommon, top: k });
    const auc = areaUnderCurve(
      await sortedScores(query, positives, run),
      await sortedScores(query, negatives, run),
    );
    const { ends, scores } = await findTopPairs(query, run);
    const hits = scores.filter((_, i) => areAdjacent(graph, ends[2 * i], ends[2 * i + 1])).length;
    rows.push({ score, auc, precisionAtK: hits / k, k, hiddenEdges });
  }
  const isFirst = ({ score }: EvaluationRow): number => Number(score === options.score);
  return rows.sort((a, b) => isFirst(b) - isFirst(a));
}

async function sortedScores(
  query: Query,
  ends: Int32Array,
  run: RunOptions,
): Promise<Float64Array> {
  // The pairs that `minCommon` leaves out stay as the zeros at the end.
  const all = new Float64Array(ends.length / 2);
  const job = { graph: query.graph, scoring: checkScoreOptions(query), ends };
  let filled = 0;
  for await (const { scores } of scorePairs(job, run)) {
    all.set(scores, filled);
    filled += scores.length;
  }
  return all.sort();
}

/** Compares every positive with every negative, both ascending, in one pass. */
function areaUnderCurve(positives: Float64Array, negatives: Float64Array): number {
  let below = 0;
  let notAbove = 0;
  let wins = 0;
  for (const score of positives) {
    while (below < negatives.length && negatives[below] < score) below++;
    while (notAbove < negatives.length && negatives[notAbove] <= score) notAbove++;
    wins += (below + notAbove) / 2;
  }
  return wins / (positives.length * negatives.length);
}

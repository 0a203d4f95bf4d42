// Scores given pairs on the worker pool.
import { type Topology, degreeOf } from '../../graph/snapshot.js';
import { type Kernel, type RunOptions, runTasks } from '../../parallel/tasks.js';
import { areAdjacent } from '../lists.js';
import { PairList, type ScoredPairs } from './pair-list.js';
import { PairScorer } from './pair-scorer.js';
import { type ScoreOptions, commonNeededToRank } from './scores.js';
import { STEPS_BETWEEN_PAUSES } from './search/query.js';

export interface PairJob {
  readonly graph: Topology;
  readonly scoring: Required<ScoreOptions>;
  /** Pair i is `ends[2 * i]` and `ends[2 * i + 1]`. */
  readonly ends: Int32Array;
  /** Keeps only the pairs that a ranking could hold, each with its lesser vertex first. */
  readonly forRanking?: boolean;
}

const ENDS_PER_TASK = 4096;

export const pairKernel: Kernel<PairJob, ScoredPairs> = {
  worker: 'link-pairs',
  pausesOften: true,

  open({ graph, scoring, ends, forRanking }) {
    const scorer = new PairScorer(graph, scoring);
    const commonNeeded = forRanking ? commonNeededToRank(scoring) : scoring.minCommon;

    return function* (task) {
      const scored = new PairList();
      const end = Math.min((task + 1) * ENDS_PER_TASK, ends.length);
      for (let i = task * ENDS_PER_TASK, steps = 0; i < end; i += 2) {
        const u = forRanking ? Math.min(ends[i], ends[i + 1]) : ends[i];
        const v = forRanking ? Math.max(ends[i], ends[i + 1]) : ends[i + 1];
        if (forRanking && (u === v || areAdjacent(graph, u, v))) continue;
        const score = scorer.score(u, v);
        if (scorer.common >= commonNeeded) scored.push(u, v, score);
        steps += Math.min(degreeOf(graph, u), degreeOf(graph, v));
        if (steps < STEPS_BETWEEN_PAUSES) continue;
        steps = 0;
        yield undefined;
      }
      yield scored.pairs();
    };
  },
};

/** The pairs that have enough common neighbours, with their scores, in the order given. */
export function scorePairs(job: PairJob, options: RunOptions): AsyncIterable<ScoredPairs> {
  return runTasks(pairKernel, job, Math.ceil(job.ends.length / ENDS_PER_TASK), options);
}

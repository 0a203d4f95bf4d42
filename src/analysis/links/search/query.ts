// What the searches have in common.
import type { Topology } from '../../../graph/snapshot.js';
import type { BestPairs } from '../best-pairs.js';
import { maxDegreeOf } from '../../lists.js';
import { checkWholeNumber } from '../../checks.js';
import { DEFAULT_TOP, type ScoreOptions, checkScoreOptions } from '../scores.js';

/** A checked request for the best `top` pairs, as plain data. */
export interface Query extends Required<ScoreOptions> {
  readonly graph: Topology;
  readonly maxDegree: number;
  readonly top: number;
}

/** The lists alone: whatever else a caller's graph holds need not cross to the workers. */
export function topologyOf({ vertexCount, offsets, neighbors, degrees }: Topology): Topology {
  return { vertexCount, offsets, neighbors, degrees };
}

export function queryOf(graph: Topology, options: ScoreOptions & { top?: number }): Query {
  const { top = DEFAULT_TOP } = options;
  checkWholeNumber('top', top, 1);
  const scoring = checkScoreOptions(options);
  const lists = topologyOf(graph);
  return { ...scoring, graph: lists, maxDegree: maxDegreeOf(lists), top };
}

/** Finds one vertex's best partners. It holds a thread's scratch memory. */
export interface PartnerSearch {
  /** Offers `best` every unconnected pair (u, v) that could enter it. */
  search(u: number, best: BestPairs): void;
  /** List entries read since the last pause. */
  steps: number;
}

/** About a millisecond of work. */
export const STEPS_BETWEEN_PAUSES = 200_000;

export function isPauseDue(search: PartnerSearch): boolean {
  if (search.steps < STEPS_BETWEEN_PAUSES) return false;
  search.steps = 0;
  return true;
}

/** A bound made of single-precision weights, times this, is sure not to be too low. */
export const ROUNDING_ROOM = 1 + 2 ** -20;

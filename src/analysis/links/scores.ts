// What each link score is, apart from any graph.
import { UsageError } from '../../errors.js';
import { checkWholeNumber } from '../checks.js';

export const LINK_SCORES = [
  'common-neighbors',
  'jaccard',
  'adamic-adar',
  'resource-allocation',
  'preferential-attachment',
] as const;

export type LinkScore = (typeof LINK_SCORES)[number];
export type LogBase = 'e' | 2 | 10;

export interface ScoreOptions {
  score: LinkScore;
  /** Of Adamic-Adar's logarithm. The default is `'e'`. */
  logBase?: LogBase;
  /** Leaves out pairs with fewer common neighbours. */
  minCommon?: number;
}

export interface LinkRow {
  u: string;
  v: string;
  score: number;
}

export const LINK_COLUMNS = ['u', 'v', 'score'];
export const DEFAULT_TOP = 10;

const LOG_BASES = ['e', '2', '10'];

/** Refuses what makes no sense, and fills in the defaults. */
export function checkScoreOptions(options: ScoreOptions): Required<ScoreOptions> {
  const { score, logBase = 'e', minCommon = 0 } = options;
  if (!LINK_SCORES.includes(score)) {
    throw new UsageError(`unknown score ${JSON.stringify(score)}: use ${LINK_SCORES.join(', ')}`);
  }
  if (!LOG_BASES.includes(String(logBase))) {
    throw new UsageError(
      `unknown base of the logarithm ${JSON.stringify(logBase)}: use e, 2 or 10`,
    );
  }
  checkWholeNumber('minCommon', minCommon, 0);
  return { score, logBase, minCommon };
}

/** How many common neighbours a pair needs in order to be ranked. */
export function commonNeededToRank({ score, minCommon = 0 }: ScoreOptions): number {
  return score === 'preferential-attachment' ? minCommon : Math.max(minCommon, 1);
}

/** Whether the score is a sum of the common neighbours' weights. */
export function isWeighted(score: LinkScore): boolean {
  return score === 'adamic-adar' || score === 'resource-allocation';
}

/** Whether the score depends on the degrees of the pair's own vertices. */
export function goesByDegree(score: LinkScore): boolean {
  return score === 'jaccard' || score === 'preferential-attachment';
}

/** A pair's score. `weight` is the sum of its common neighbours' weights. */
export function scoreOf(
  score: LinkScore,
  common: number,
  weight: number,
  degreeU: number,
  degreeV: number,
): number {
  switch (score) {
    case 'common-neighbors':
      return common;
    case 'jaccard':
      return common === 0 ? 0 : common / (degreeU + degreeV - common);
    case 'preferential-attachment':
      return degreeU * degreeV;
    default:
      return weight;
  }
}

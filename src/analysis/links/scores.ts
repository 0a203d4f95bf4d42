// What each link score is, apart from any graph.
import { UsageError } from '../../errors.js';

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

const LOGARITHMS = { e: Math.log, 2: Math.log2, 10: Math.log10 };

export function checkWholeNumber(name: string, value: number, least: number): void {
  if (Number.isSafeInteger(value) && value >= least) return;
  throw new UsageError(`${name} must be a whole number of ${least} or more, not ${value}`);
}

/** Refuses what makes no sense, and fills in the defaults. */
export function checkScoreOptions(options: ScoreOptions): Required<ScoreOptions> {
  const { score, logBase = 'e', minCommon = 0 } = options;
  if (!LINK_SCORES.includes(score)) {
    throw new UsageError(`unknown score ${JSON.stringify(score)}: use ${LINK_SCORES.join(', ')}`);
  }
  if (!Object.hasOwn(LOGARITHMS, logBase)) {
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

/** Whether the score is a sum of `neighborWeight` over the common neighbours. */
export function isWeighted(score: LinkScore): boolean {
  return score === 'adamic-adar' || score === 'resource-allocation';
}

/**
 * What a common neighbour of this degree adds to a weighted score, as two parts that are summed
 * separately and joined at the end. That carries about 24 bits beyond a double, so sums that are
 * equal on paper (1/2 + 1/3 + 1/6 and 1/2 + 1/2) round to the same number and tie under `===`.
 */
export function neighborWeight(
  { score, logBase = 'e' }: ScoreOptions,
  degree: number,
): [high: number, low: number] {
  if (score === 'resource-allocation') return splitQuotient(1, degree);
  if (degree < 2) return [0, 0];
  // Three neighbours of degree 8 must weigh exactly what one of degree 2 does.
  const [root, exponent] = asPower(degree);
  return splitQuotient(1 / LOGARITHMS[logBase](root), exponent);
}

function splitQuotient(dividend: number, divisor: number): [number, number] {
  const high = Math.fround(dividend / divisor);
  return [high, (dividend - high * divisor) / divisor];
}

/** The least root and its exponent: 64 is 2 to the 6th. */
function asPower(value: number): [root: number, exponent: number] {
  for (let exponent = 31 - Math.clz32(value); exponent > 1; exponent--) {
    const root = Math.round(value ** (1 / exponent));
    if (Math.round(root ** exponent) === value) return [root, exponent];
  }
  return [value, 1];
}

/** A pair's score. `weight` is the sum of its high parts plus the sum of its low parts. */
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

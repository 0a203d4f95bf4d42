// What common neighbours add to Adamic-Adar and to resource allocation. Sums that are equal on paper
// must tie under `===`, whatever the order of their terms: 1/2 + 1/3 + 1/6 is 1, and three
// neighbours of degree 8 weigh what one of degree 2 does.
import { grown, shared } from '../../graph/memory/shared-memory.js';
import type { ScoreOptions } from './scores.js';

const LOGARITHMS = { e: Math.log, 2: Math.log2, 10: Math.log10 };

/** A weight is kept as three parts, each a whole number of its unit, which add up exactly. */
const UNITS = [2 ** -29, 2 ** -59, 2 ** -89];
export const WEIGHT_PARTS = UNITS.length;

/**
 * Adding this and taking it away rounds to a multiple of 2^-73. A multiple of 1 / log 2 often lies
 * just between two doubles, where the error of a third, however small, would tip it.
 */
const ROUNDER = 1.5 * 2 ** -21;

/** The least root and its exponent: 64 is 2 to the 6th. */
function asPower(value: number): [root: number, exponent: number] {
  for (let exponent = 31 - Math.clz32(value); exponent > 1; exponent--) {
    const root = Math.round(value ** (1 / exponent));
    if (Math.round(root ** exponent) === value) return [root, exponent];
  }
  return [value, 1];
}

export class Weights {
  /** Three for each degree that has been met. */
  private parts: Float64Array = shared(Float64Array, 0);
  private readonly rounder: number;

  constructor(private readonly options: ScoreOptions) {
    this.rounder = options.score === 'adamic-adar' ? ROUNDER : 0;
  }

  /** One neighbour's, good to nine digits. */
  roughly(degree: number): number {
    const parts = this.partsWith(degree);
    return parts[3 * degree] + parts[3 * degree + 1];
  }

  /** Of neighbours with the degrees from `start` to `end`. */
  sum(degrees: Int32Array, start: number, end: number): number {
    let coarse = 0;
    let middle = 0;
    let fine = 0;
    for (let i = start; i < end; i++) {
      const at = 3 * degrees[i];
      const parts = this.partsWith(degrees[i]);
      coarse += parts[at];
      middle += parts[at + 1];
      fine += parts[at + 2];
    }
    return this.join(coarse, middle, fine);
  }

  /** For those who add up the parts themselves, and then `join` the sums. */
  partOf(degree: number, part: number): number {
    return this.partsWith(degree)[3 * degree + part];
  }

  join(coarse: number, middle: number, fine: number): number {
    return coarse + (middle + (fine + this.rounder - this.rounder));
  }

  private partsWith(degree: number): Float64Array {
    const { parts } = this;
    return 3 * degree + 2 < parts.length && parts[3 * degree] !== 0 ? parts : this.weigh(degree);
  }

  private weigh(degree: number): Float64Array {
    const parts = (this.parts = grown(this.parts, 3 * degree + 3));
    const [dividend, divisor] = this.quotientOf(degree);
    UNITS.reduce((rest, unit, part) => {
      parts[3 * degree + part] = Math.round(rest / divisor / unit) * unit;
      return rest - parts[3 * degree + part] * divisor;
    }, dividend);
    return parts;
  }

  private quotientOf(degree: number): [dividend: number, divisor: number] {
    const { score, logBase = 'e' } = this.options;
    if (score === 'resource-allocation' && degree > 0) return [1, degree];
    if (degree < 2) return [0, 1];
    const [root, exponent] = asPower(degree);
    return [1 / LOGARITHMS[logBase](root), exponent];
  }
}

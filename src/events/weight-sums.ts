// Adamic-Adar's and resource allocation's sums, over neighbours that come in no order.
import { type LinkScore, neighborWeight } from '../analysis/links/scores.js';
import { grown, shared } from '../graph/memory/shared-memory.js';

// A weight is kept as three parts, each a whole number of its unit. Those add up exactly, so the
// order of a neighbour list never shows in a score's last bit.
const UNITS = [2 ** -29, 2 ** -59, 2 ** -89];

const inUnits = (value: number, part: number): number =>
  Math.round(value / UNITS[part]) * UNITS[part];

export class WeightSums {
  /** Three for each degree that has been met. */
  private parts: Float64Array = shared(Float64Array, 0);

  constructor(private readonly score: LinkScore) {}

  /** Of neighbours with the degrees from `start` to `end`. */
  sum(degrees: Int32Array, start: number, end: number): number {
    let { parts } = this;
    let coarse = 0;
    let middle = 0;
    let fine = 0;
    for (let i = start; i < end; i++) {
      const at = 3 * degrees[i];
      if (at + 2 >= parts.length || parts[at] === 0) parts = this.weigh(degrees[i]);
      coarse += parts[at];
      middle += parts[at + 1];
      fine += parts[at + 2];
    }
    return coarse + (middle + fine);
  }

  private weigh(degree: number): Float64Array {
    const [high, low] = neighborWeight({ score: this.score }, degree);
    const coarse = inUnits(high + low, 0);
    const middle = inUnits(high - coarse + low, 1);
    this.parts = grown(this.parts, 3 * degree + 3);
    this.parts.set([coarse, middle, inUnits(high - coarse - middle + low, 2)], 3 * degree);
    return this.parts;
  }
}

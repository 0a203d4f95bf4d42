// The exact weighted scores of many partners in one walk. A tally's sums are rounded, so it cannot
// settle ties, and where near twins abound, as in a web graph, those come by the thousand.
import { WEIGHT_PARTS, type Weights } from '../weights.js';
import type { Tally } from './tally.js';
import type { TwoHopLists } from './two-hop-lists.js';

/** A partner's parts, and then how many common neighbours it has. */
const STRIDE = WEIGHT_PARTS + 1;

export class ExactSums {
  private sums = new Float64Array(0);

  constructor(
    private readonly lists: TwoHopLists,
    private readonly tally: Tally,
    private readonly weights: Weights,
  ) {}

  /** Walks the selected stretches for the `count` vertices that the tally has numbered. */
  run(count: number): void {
    const { tally, weights } = this;
    const { entries, selected, degrees, froms, tos } = this.lists;
    if (this.sums.length < STRIDE * count) this.sums = new Float64Array(2 * STRIDE * count);
    const sums = this.sums.fill(0, 0, STRIDE * count);
    for (let k = 0; k < this.lists.count; k++) {
      const degree = degrees[selected[k]];
      const coarse = weights.partOf(degree, 0);
      const middle = weights.partOf(degree, 1);
      const fine = weights.partOf(degree, 2);
      for (let at = froms[k], end = tos[k]; at < end; at++) {
        const number = tally.numberOf(entries[at]);
        if (number < 0) continue;
        sums[STRIDE * number] += coarse;
        sums[STRIDE * number + 1] += middle;
        sums[STRIDE * number + 2] += fine;
        sums[STRIDE * number + WEIGHT_PARTS]++;
      }
    }
  }

  scoreOf(number: number): number {
    const { sums } = this;
    const at = STRIDE * number;
    return this.weights.join(sums[at], sums[at + 1], sums[at + 2]);
  }

  commonOf(number: number): number {
    return this.sums[STRIDE * number + WEIGHT_PARTS];
  }
}

import type { PairList } from '../pair-list.js';
import { CAUGHT, OwnSlot } from './layout.js';
import type { Walker } from './partner-lists.js';

/** The most that one tally's weights may come to, which leaves room for their rounding. */
export const MOST_UNITS = CAUGHT / 4;

/** The vertices that proved worth a look in a walk of some lists. assembly/tally.ts does the walk. */
export class Tally {
  size = 0;
  readonly caught: Int32Array;
  readonly sums: Int32Array;
  private readonly cells: Int32Array;

  constructor(private readonly walker: Walker) {
    this.caught = walker.arrays[OwnSlot.Caught];
    this.sums = walker.arrays[OwnSlot.Sums];
    this.cells = walker.arrays[OwnSlot.Cells];
  }

  /** Walks the `count` stretches that are selected. Returns how many entries they have. */
  run(count: number, scale: number, bar: number, leastLists: 1 | 2): number {
    const { kernels, workspace } = this.walker;
    this.size = kernels.tally(count, scale, Math.min(Math.max(bar, 0), CAUGHT), leastLists);
    return workspace[OwnSlot.Volume];
  }

  /** Numbers the second ends of these pairs, which must be caught. All the caught stay so. */
  number({ ends, size }: PairList): void {
    const { cells, caught } = this;
    for (let i = 0; i < this.size; i++) cells[caught[i]] = CAUGHT;
    for (let i = 0; i < size; i++) cells[ends[2 * i + 1]] += 1 + i;
  }

  /** Negative for a vertex that has none. */
  numberOf(vertex: number): number {
    return this.cells[vertex] - CAUGHT - 1;
  }

  isCaught(vertex: number): boolean {
    return this.cells[vertex] >= CAUGHT;
  }
}

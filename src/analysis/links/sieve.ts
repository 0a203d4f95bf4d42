const MAX_INT32 = 2 ** 31 - 1;

/**
 * Adds whole-number weights to vertices and catches those whose sum reaches a bar. It is several
 * times quicker than a `Tally` when few do: it touches one array, never reads the other sums back,
 * and never clears them. Each pass counts from a `base` that is above all that earlier ones stored.
 */
export class Sieve {
  size = 0;
  readonly caught: Int32Array;
  private readonly levels: Int32Array;
  private base = 0;
  private nextBase = 0;
  private bar = 1;

  /** With fewer `slots` than vertices (a power of two), only `mayCatch` can be used. */
  constructor(slots: number) {
    this.levels = new Int32Array(slots);
    this.caught = new Int32Array(slots);
  }

  /** Begins a pass in which no sum will exceed `most`. The bar must be 1 or more. */
  start(bar: number, most: number): void {
    if (this.nextBase + most > MAX_INT32) {
      this.levels.fill(0);
      this.nextBase = 0;
    }
    this.base = this.nextBase;
    this.nextBase += most;
    this.bar = bar;
    this.size = 0;
  }

  /** Adds `weight` to the vertices in `list[start .. end)` from `first` on, and counts them. */
  add(list: Int32Array, start: number, end: number, first: number, weight: number): number {
    const { levels } = this;
    // Coerced once, so that the loop stays in integers whatever the fields have held.
    const base = this.base | 0;
    const bar = this.bar | 0;
    weight |= 0;
    let i = end - 1;
    for (; i >= start; i--) {
      const v = list[i];
      if (v < first) break;
      const level = (levels[v] - base) | 0;
      const sum = ((level & ~(level >> 31)) + weight) | 0;
      levels[v] = sum + base;
      // One unsigned comparison for "has reached the bar, and had not before".
      if ((sum - bar) >>> 0 < weight >>> 0) this.caught[this.size++] = v;
    }
    return end - 1 - i;
  }

  /**
   * Like `add`, but vertices share slots, which only raises sums, and it stops at the first catch.
   * A few slots stay in the cache, where a level for every vertex would miss at every step.
   */
  mayCatch(list: Int32Array, start: number, end: number, first: number, weight: number): boolean {
    const { levels } = this;
    const base = this.base | 0;
    const bar = this.bar | 0;
    for (let i = end - 1; i >= start && list[i] >= first; i--) {
      const slot = list[i] & (levels.length - 1);
      const level = (levels[slot] - base) | 0;
      const sum = ((level & ~(level >> 31)) + weight) | 0;
      if (sum >= bar) return true;
      levels[slot] = sum + base;
    }
    return false;
  }

  /** The sum of a vertex that this pass has met. */
  sumOf(vertex: number): number {
    return this.levels[vertex] - this.base;
  }
}

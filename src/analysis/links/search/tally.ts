/** Set in the cell of a vertex that has been caught. All sums stay below it. */
const CAUGHT = 2 ** 30;

/** The most that one pass may add to a vertex. */
export const MOST_UNITS = CAUGHT / 2;

/**
 * Adds whole-number weights to vertices, and catches those that prove worth a look. It touches one
 * array, and clears only what it caught: each pass counts from a `base` above all earlier sums.
 */
export class Tally {
  size = 0;
  readonly caught: Int32Array;
  private readonly cells: Int32Array;
  private base = 0;
  private nextBase = 0;

  constructor(vertexCount: number) {
    this.cells = new Int32Array(vertexCount);
    this.caught = new Int32Array(vertexCount);
  }

  /** Begins a pass in which no sum will exceed `most`. */
  start(most: number): void {
    const { cells, caught } = this;
    for (let i = 0; i < this.size; i++) cells[caught[i]] = 0;
    if (this.nextBase + most >= CAUGHT) {
      cells.fill(0);
      this.nextBase = 0;
    }
    this.base = this.nextBase;
    this.nextBase += most;
    this.size = 0;
  }

  /** Adds `units` to each of `list[start .. end)`, and catches those that had `bar` or more before. */
  add(list: Int32Array, start: number, end: number, units: number, bar: number): void {
    const { cells } = this;
    // Coerced once, so that the loop stays in integers whatever the fields have held.
    const base = this.base | 0;
    const raised = (base + units) | 0;
    const span = (CAUGHT - base - bar) | 0;
    bar |= 0;
    for (let i = start; i < end; i++) {
      const v = list[i];
      const above = (cells[v] - base) | 0;
      const sum = above & ~(above >> 31);
      cells[v] = (sum + raised) | 0;
      // One unsigned comparison for "has reached the bar, and was not caught before".
      if ((sum - bar) >>> 0 < span >>> 0) {
        cells[v] |= CAUGHT;
        this.caught[this.size++] = v;
      }
    }
  }

  isCaught(vertex: number): boolean {
    return this.cells[vertex] >= CAUGHT;
  }

  /** Of a vertex that this pass has caught. */
  sumOf(vertex: number): number {
    return this.cells[vertex] - CAUGHT - this.base;
  }
}

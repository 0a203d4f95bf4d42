// Adds up weights by vertex over some lists, and catches the few vertices whose sums reach a bar.
import { MOST_SCREENED, Screen, type Stretches } from './screen.js';

/** Set in the cell of a vertex that has been caught. All sums stay below it. */
const CAUGHT = 2 ** 30;

/** The most that one run's weights may come to. */
export const MOST_UNITS = CAUGHT / 2;

/** The cells of this many vertices stay in the cache, and need no screen. */
const MOST_UNSCREENED = 1 << 20;

export class Tally {
  size = 0;
  readonly caught: Int32Array;
  /** The entries that the last run was given. */
  volume = 0;
  private readonly screen: Screen | undefined;
  /** Only what was caught is cleared: each run counts from a base above all earlier sums. */
  private readonly cells: Int32Array;
  private base = 0;
  private nextBase = 0;

  constructor(vertexCount: number, mostLists: number) {
    this.screen = vertexCount > MOST_UNSCREENED ? new Screen(mostLists) : undefined;
    this.cells = new Int32Array(vertexCount);
    this.caught = new Int32Array(vertexCount);
  }

  /**
   * Stretch k gives each of its vertices `units[k]`, which is 1 or more. Catches those whose sum is
   * at least `bar`, and that are on at least `leastLists` stretches.
   */
  run(stretches: Stretches, units: Int32Array, bar: number, leastLists: 1 | 2): void {
    const { screen } = this;
    let most = 0;
    let volume = 0;
    for (let k = 0; k < stretches.count; k++) {
      most += units[k];
      volume += stretches.tos[k] - stretches.froms[k];
    }
    this.volume = volume;
    this.start(most);
    if (most < bar || stretches.count < leastLists) return;
    const isScreened = screen && volume <= MOST_SCREENED;
    if (isScreened) screen.thin(stretches, volume, units, bar, leastLists);
    const { entries, count, froms, tos } = isScreened ? screen : stretches;
    for (let k = 0; k < count; k++) {
      this.add(entries, froms[k], tos[k], units[k], Math.max(bar - units[k], leastLists - 1));
    }
  }

  isCaught(vertex: number): boolean {
    return this.cells[vertex] >= CAUGHT;
  }

  /** Of a vertex that the last run caught. */
  sumOf(vertex: number): number {
    return this.cells[vertex] - CAUGHT - this.base;
  }

  private start(most: number): void {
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

  /** Catches the vertices that had `enough` before. */
  private add(list: Int32Array, start: number, end: number, units: number, enough: number): void {
    const { cells } = this;
    // Coerced once, so that the loop stays in integers whatever the fields have held.
    const base = this.base | 0;
    const raised = (base + units) | 0;
    const span = (CAUGHT - base - enough) >>> 0;
    enough |= 0;
    // On many virtual machines a load waits for the address of every earlier store, so entries are
    // loaded two steps ahead.
    const last = end - 1;
    if (last < start) return;
    for (let i = start, v = list[i], next = list[Math.min(i + 1, last)]; i < end; i++) {
      const after = list[i + 2 < last ? i + 2 : last];
      const above = (cells[v] - base) | 0;
      const sum = above & ~(above >> 31);
      cells[v] = (sum + raised) | 0;
      // One unsigned comparison for "has enough, and was not caught before".
      if ((sum - enough) >>> 0 < span) {
        cells[v] |= CAUGHT;
        this.caught[this.size++] = v;
      }
      v = next;
      next = after;
    }
  }
}

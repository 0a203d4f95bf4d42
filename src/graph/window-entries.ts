// The records of a window that can still matter, by pair of vertices.
//
// A pair is an edge if its last record inside the window adds it. A record makes the pair's earlier
// ones of no later time irrelevant, so each pair keeps a stack: the last to arrive on top, and times
// rising below it. Only a removal out of time order makes a stack deeper than one.
import { LimitError } from '../errors.js';
import { HASH_SEED, IntTable } from './int-table.js';
import { MAX_WINDOW_PAIRS } from './limits.js';
import { grown, shared } from './shared-memory.js';
import { unflagged } from './kernels/prepare-edges.js';

export const NONE = -1;

// An entry is four 32-bit fields and two doubles, in half a cache line.
const FIELDS = 8;
const LOW = 0;
/** The higher vertex, complemented for a removal. */
const HIGH = 1;
/** The entry under this one, or the next free entry. */
const BELOW = 2;
const DOUBLES = 4;
const TIME = 2;
const DUE = 3;

function hashPair(low: number, high: number): number {
  const mixed = Math.imul(low ^ HASH_SEED, 0x2c1b3c6d);
  return ((mixed ^ (mixed >>> 15)) + Math.imul(high, 0x297a2d39)) | 0;
}

export class WindowEntries {
  /** Entries in use, tops and those under them. */
  count = 0;
  /** Entry numbers run from 0 to here. */
  slots = 0;
  private fields = shared(Int32Array, 16 * FIELDS);
  private doubles: Float64Array = new Float64Array(this.fields.buffer);
  private firstFree = NONE;
  private readonly tops = new IntTable();

  low(entry: number): number {
    return this.fields[entry * FIELDS + LOW];
  }

  /** Complemented for a removal. */
  high(entry: number): number {
    return this.fields[entry * FIELDS + HIGH];
  }

  below(entry: number): number {
    return this.fields[entry * FIELDS + BELOW];
  }

  time(entry: number): number {
    return this.doubles[entry * DOUBLES + TIME];
  }

  /** When a top entry is next looked at; never after its time. NaN for any other entry. */
  due(entry: number): number {
    return this.doubles[entry * DOUBLES + DUE];
  }

  setDue(entry: number, time: number): void {
    this.doubles[entry * DOUBLES + DUE] = time;
  }

  touch(low: number, high: number): number {
    return this.tops.touch(hashPair(low, high));
  }

  /** The pair's top entry, or NONE. It keeps its number while the stack changes. */
  find(low: number, high: number): number {
    const { tops } = this;
    for (let slot = tops.first(hashPair(low, high)); slot >= 0; slot = tops.next(slot)) {
      const entry = tops.valueAt(slot);
      if (this.low(entry) === low && unflagged(this.high(entry)) === high) return entry;
    }
    return NONE;
  }

  create(low: number, high: number, time: number): number {
    const entry = this.allocate();
    this.write(entry, low, high, time, NONE);
    this.tops.insert(hashPair(low, unflagged(high)), entry);
    return entry;
  }

  /** Puts a record on its pair's stack. */
  push(top: number, high: number, time: number): void {
    while (this.time(top) <= time && this.below(top) !== NONE) this.pop(top);
    const low = this.low(top);
    if (this.time(top) <= time) {
      this.write(top, low, high, time, NONE);
    } else if (this.high(top) !== high) {
      const covered = this.allocate();
      this.write(covered, low, this.high(top), this.time(top), this.below(top));
      this.write(top, low, high, time, covered);
    }
  }

  /** Drops the top record. Returns false if that was the pair's last. */
  pop(top: number): boolean {
    const below = this.below(top);
    if (below === NONE) {
      this.tops.delete(hashPair(this.low(top), unflagged(this.high(top))), top);
      this.release(top);
      return false;
    }
    this.write(top, this.low(below), this.high(below), this.time(below), this.below(below));
    this.release(below);
    return true;
  }

  private write(entry: number, low: number, high: number, time: number, below: number): void {
    this.fields[entry * FIELDS + LOW] = low;
    this.fields[entry * FIELDS + HIGH] = high;
    this.fields[entry * FIELDS + BELOW] = below;
    this.doubles[entry * DOUBLES + TIME] = time;
  }

  private allocate(): number {
    const entry = this.firstFree === NONE ? this.addSlot() : this.firstFree;
    if (entry === this.firstFree) this.firstFree = this.below(entry);
    this.count++;
    this.setDue(entry, NaN);
    return entry;
  }

  private addSlot(): number {
    if (this.slots === MAX_WINDOW_PAIRS) {
      throw new LimitError(
        `the window passes the limit of ${MAX_WINDOW_PAIRS} pairs of vertices. Use a shorter one`,
      );
    }
    if (FIELDS * (this.slots + 1) > this.fields.length) {
      this.fields = grown(this.fields, FIELDS * (this.slots + 1));
      this.doubles = new Float64Array(this.fields.buffer, 0, this.fields.length >> 1);
    }
    return this.slots++;
  }

  private release(entry: number): void {
    this.fields[entry * FIELDS + BELOW] = this.firstFree;
    this.firstFree = entry;
    this.setDue(entry, NaN);
    this.count--;
  }
}

// One array that holds every neighbour list, each in a block of some size class.
import { LimitError } from '../errors.js';
import { type Arena, usableBytes } from './arena.js';
import { MAX_LIST_SLOTS } from './limits.js';
import { reserve } from './shared-memory.js';

/** Slots in a block of each class: 0, 4, 8, 12, 16, 24, 32, 48, ... A list is over 2/3 full. */
export const CAPACITY = Int32Array.from({ length: 57 }, (_, sizeClass) =>
  sizeClass < 2 ? 4 * sizeClass : (sizeClass % 2 === 0 ? 4 : 6) * 2 ** (sizeClass >> 1),
);

export function classFor(length: number): number {
  let sizeClass = 0;
  while (CAPACITY[sizeClass] < length) sizeClass++;
  return sizeClass;
}

// The ledger, which the compiled kernel keeps too.
const USED = 0;
/** Slots in blocks that wait to be reused. */
const FREE = 1;
const END = 2;
/** The first free block of each class. A free block's first slot links to the next. */
const FIRST_FREE = 3;

/** Block 0 is the empty list, and ends the free lists. */
const FIRST_BLOCK = 16;

/** Inside the arena, growing costs nothing, so the pool claims little ahead. */
const CLAIMED_AHEAD = 2 ** 16;

export class ListPool {
  slots: Int32Array = new Int32Array(0);
  readonly ledger: Int32Array;
  /** CAPACITY, where the compiled kernel can read it. */
  readonly capacities: Int32Array;

  constructor(
    private readonly arena: Arena,
    private readonly maxSlots: number = Math.min(MAX_LIST_SLOTS, Math.floor(usableBytes() / 4)),
  ) {
    this.ledger = arena.take(Int32Array, FIRST_FREE + CAPACITY.length);
    this.capacities = arena.take(Int32Array, CAPACITY.length);
    this.capacities.set(CAPACITY);
    this.grow(FIRST_BLOCK);
    this.clear();
  }

  get used(): number {
    return this.ledger[USED];
  }

  get free(): number {
    return this.ledger[FREE];
  }

  /** Forgets every block. */
  clear(): void {
    this.ledger.fill(0);
    this.ledger[USED] = FIRST_BLOCK;
    this.ledger[END] = this.slots.length;
  }

  /** May replace `slots`. */
  take(sizeClass: number): number {
    if (sizeClass === 0) return 0;
    const { ledger } = this;
    const reused = ledger[FIRST_FREE + sizeClass];
    if (reused !== 0) {
      ledger[FIRST_FREE + sizeClass] = this.slots[reused];
      ledger[FREE] -= CAPACITY[sizeClass];
      return reused;
    }
    const block = ledger[USED];
    const end = block + CAPACITY[sizeClass];
    if (end > ledger[END]) this.grow(end);
    ledger[USED] = end;
    return block;
  }

  give(block: number, sizeClass: number): void {
    if (sizeClass === 0) return;
    this.slots[block] = this.ledger[FIRST_FREE + sizeClass];
    this.ledger[FIRST_FREE + sizeClass] = block;
    this.ledger[FREE] += CAPACITY[sizeClass];
  }

  private grow(needed: number): void {
    if (needed > this.maxSlots) {
      const mebibytes = Math.round(this.maxSlots / 2 ** 18);
      throw new LimitError(
        `the neighbour lists pass ${mebibytes} MiB, the most this machine can give them. ` +
          'Use more memory (the lists can use up to 8 GiB), a --window, or `stream spark`',
      );
    }
    let longer = this.arena.pool(Math.min(needed + CLAIMED_AHEAD, this.maxSlots));
    if (!longer) {
      // Outside the arena growing means copying, so it reserves far ahead.
      longer = reserve(Int32Array, needed, Math.min(16 * needed, this.maxSlots));
      longer.set(this.slots.subarray(0, this.used));
    }
    this.slots = longer;
    this.ledger[END] = longer.length;
  }
}

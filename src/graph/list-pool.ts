// One array that holds every neighbour list, each in a block of some size class.
import { totalmem } from 'node:os';
import { LimitError } from '../errors.js';
import { MAX_LIST_SLOTS } from './limits.js';
import { reserve, shared } from './shared-memory.js';

/** Slots in a block of each class: 0, 4, 8, 12, 16, 24, 32, 48, ... A list is over 2/3 full. */
export const CAPACITY = Int32Array.from({ length: 57 }, (_, sizeClass) =>
  sizeClass < 2 ? 4 * sizeClass : (sizeClass % 2 === 0 ? 4 : 6) * 2 ** (sizeClass >> 1),
);

export function classFor(length: number): number {
  let sizeClass = 0;
  while (CAPACITY[sizeClass] < length) sizeClass++;
  return sizeClass;
}

/** Past this, the pool reserves all the address space it may ever use and is not copied again. */
const COPIED_SLOTS = 2 ** 22;

/** The share of memory that lists may take. Refusing beats being killed by the system. */
const MEMORY_SHARE = 0.8;

function slotsThatFitInMemory(): number {
  const bytes = Math.min(totalmem(), process.constrainedMemory() || Infinity);
  return Math.min(MAX_LIST_SLOTS, Math.floor((bytes * MEMORY_SHARE) / 4));
}

export class ListPool {
  slots = shared(Int32Array, 1024);
  /** Block 0 is the empty list, and ends the free lists. */
  used = 16;
  /** Slots in blocks that wait to be reused. */
  free = 0;
  /** The first free block of each class. A free block's first slot links to the next. */
  private readonly firstFree = new Int32Array(CAPACITY.length);

  constructor(readonly maxSlots: number = slotsThatFitInMemory()) {}

  /** May replace `slots`. */
  take(sizeClass: number): number {
    if (sizeClass === 0) return 0;
    const reused = this.firstFree[sizeClass];
    if (reused !== 0) {
      this.firstFree[sizeClass] = this.slots[reused];
      this.free -= CAPACITY[sizeClass];
      return reused;
    }
    const block = this.used;
    const end = block + CAPACITY[sizeClass];
    if (end > this.slots.length) this.grow(end);
    this.used = end;
    return block;
  }

  give(block: number, sizeClass: number): void {
    if (sizeClass === 0) return;
    this.slots[block] = this.firstFree[sizeClass];
    this.firstFree[sizeClass] = block;
    this.free += CAPACITY[sizeClass];
  }

  private grow(needed: number): void {
    if (needed > this.maxSlots) {
      const mebibytes = Math.round(this.maxSlots / 2 ** 18);
      throw new LimitError(
        `the neighbour lists pass ${mebibytes} MiB, the most this machine can give them. ` +
          'Use more memory (the lists can use up to 8 GiB), a --window, or `stream spark`',
      );
    }
    const wanted = needed < COPIED_SLOTS ? Math.min(4 * needed, this.maxSlots) : this.maxSlots;
    const longer = reserve(Int32Array, needed, wanted);
    longer.set(this.slots.subarray(0, this.used));
    this.slots = longer;
  }
}

// One array that holds every neighbour list, each in a block of some size class.
import { LimitError } from '../errors.js';
import type { Arena } from './arena.js';
import { claimMemory } from './budget.js';
import { MAX_LIST_SLOTS } from './limits.js';
import { LINE } from './prefetch.js';
import { reserve, shared } from './shared-memory.js';

/**
 * Slots in a block of each class: 0, 4, 8, 16, 32, 48, 64, 96, 128, ... Each divides a cache line or
 * is a whole number of them, so no list lies across more lines than it must.
 */
export const CAPACITY = Int32Array.from({ length: 55 }, (_, sizeClass) =>
  sizeClass < 4 ? [0, 4, 8, 16][sizeClass] : (sizeClass % 2 === 0 ? 8 : 12) * 2 ** (sizeClass >> 1),
);

export function classFor(length: number): number {
  // Two classes a doubling, so this is at most four short.
  let sizeClass = Math.max(0, 2 * (29 - Math.clz32(length)) - 2);
  while (CAPACITY[sizeClass] < length) sizeClass++;
  return sizeClass;
}

/** Vertices fall in partitions, each with blocks of its own, so that threads can append at once. */
export const PARTITIONS = 8;

/** In runs of 64, so that two partitions share no cache line of headers or classes. */
export const partitionOf = (vertex: number): number => (vertex >> 6) & (PARTITIONS - 1);

// The ledger, which the compiled kernel keeps too: two shared figures, then an account a partition.
const USED = 0;
const END = 1;
const ACCOUNT_FIELDS = 64;
/** Slots in blocks that wait to be reused. */
const FREE = 0;
/** The first free block of each class. A free block's first slot links to the next. */
const FIRST_FREE = 1;

/** Small blocks are claimed this many at a time, so that threads seldom meet at USED. */
const BLOCKS_PER_CLAIM = 16;
const MAX_SMALL_BLOCK = 32;

const PAGE_SLOTS = 1024;

/** Block 0 is the empty list, and ends the free lists. */
const FIRST_BLOCK = 16;

const accountOf = (partition: number): number => ACCOUNT_FIELDS * (1 + partition);

export class ListPool {
  slots: Int32Array;
  readonly ledger: Int32Array;
  /** CAPACITY, where the compiled kernel can read it. */
  readonly capacities: Int32Array;

  constructor(
    private readonly arena: Arena,
    private readonly maxSlots: number = MAX_LIST_SLOTS,
  ) {
    this.ledger = arena.take(Int32Array, accountOf(PARTITIONS));
    this.capacities = arena.take(Int32Array, CAPACITY.length);
    this.capacities.set(CAPACITY);
    this.slots = arena.bottom(() => 4 * this.used) ?? shared(Int32Array, FIRST_BLOCK);
    this.clear();
  }

  get used(): number {
    return this.ledger[USED];
  }

  get free(): number {
    let free = 0;
    for (let p = 0; p < PARTITIONS; p++) free += this.ledger[accountOf(p) + FREE];
    return free;
  }

  /** Forgets every block. */
  clear(): void {
    this.ledger.fill(0);
    this.ledger[USED] = FIRST_BLOCK;
  }

  /** Tells the compiled kernel how far it may go. */
  markEnd(): void {
    this.ledger[END] = Math.min(this.maxSlots, this.arena.bottomBytes / 4);
  }

  /** May replace `slots`. */
  take(vertex: number, sizeClass: number): number {
    if (sizeClass === 0) return 0;
    const { ledger } = this;
    const account = accountOf(partitionOf(vertex));
    const capacity = CAPACITY[sizeClass];
    const reused = ledger[account + FIRST_FREE + sizeClass];
    if (reused !== 0) {
      ledger[account + FIRST_FREE + sizeClass] = this.slots[reused];
      ledger[account + FREE] -= capacity;
      return reused;
    }
    const blocks = capacity > MAX_SMALL_BLOCK ? 1 : BLOCKS_PER_CLAIM;
    const first = this.claim(blocks * capacity);
    for (let k = blocks - 1; k > 0; k--) this.give(vertex, first + k * capacity, sizeClass);
    return first;
  }

  /** The first of `count` blocks in a row. May replace `slots`. */
  takeRow(sizeClass: number, count: number): number {
    const slots = count * CAPACITY[sizeClass];
    if (slots === 0) return 0;
    claimMemory(4 * slots);
    const first = this.claim(LINE * Math.ceil(slots / LINE));
    // A page that is read before it is first written costs two faults, and stops every thread.
    for (let at = first; at < first + slots; at += PAGE_SLOTS) this.slots[at] = 0;
    return first;
  }

  give(vertex: number, block: number, sizeClass: number): void {
    if (sizeClass === 0) return;
    const account = accountOf(partitionOf(vertex));
    this.slots[block] = this.ledger[account + FIRST_FREE + sizeClass];
    this.ledger[account + FIRST_FREE + sizeClass] = block;
    this.ledger[account + FREE] += CAPACITY[sizeClass];
  }

  private claim(slots: number): number {
    const end = this.used + slots;
    if (end > this.maxSlots) {
      const mebibytes = Math.round(this.maxSlots / 2 ** 18);
      throw new LimitError(
        `the neighbour lists pass their limit of ${mebibytes} MiB. ` +
          'Use a --window, or `stream spark`',
      );
    }
    if (end > (this.isInArena ? this.arena.bottomBytes / 4 : this.slots.length)) this.moveOut(end);
    this.ledger[USED] = end;
    return end - slots;
  }

  private get isInArena(): boolean {
    return this.slots.buffer === this.arena.buffer;
  }

  /** Outside the arena growing means copying, so it reserves far ahead. */
  private moveOut(needed: number): void {
    const longer = reserve(Int32Array, needed, Math.min(16 * needed, this.maxSlots));
    longer.set(this.slots.subarray(0, this.used));
    this.slots = longer;
    this.arena.spill();
  }
}

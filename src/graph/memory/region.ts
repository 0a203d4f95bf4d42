import type { Arena } from './arena.js';
import { claimMemory } from './budget.js';
import type { ArrayKind, NumberArray } from './shared-memory.js';

/** Reserving costs only addresses, so an array grows by leaps while it takes this share of them. */
const LEAP = 4;
const LEAP_SHARE = 1 / 64;
const STEP = 1.25;

const PAGE_BYTES = 4096;

/** A growing array in the arena, whose address the kernels find in a slot of the board. */
export class Region<T extends NumberArray> {
  items: T;
  private extent = 0;

  constructor(
    private readonly arena: Arena,
    private readonly kind: ArrayKind<T>,
    private readonly slot: number,
  ) {
    this.items = new kind(arena.buffer, 0, 0);
  }

  /** Makes it at least so long. The first `kept` elements stay; new ones are zero. */
  fit(needed: number, kept: number): T {
    if (needed <= this.items.length) return this.items;
    const leap = (LEAP_SHARE * this.arena.freeBytes) / this.kind.BYTES_PER_ELEMENT;
    const length = Math.ceil(Math.max(STEP * needed, Math.min(LEAP * needed, needed + leap)));
    claimMemory(kept * this.kind.BYTES_PER_ELEMENT);
    this.replace(length, (old) => this.items.set(old.subarray(0, kept)));
    return this.items;
  }

  /** The same for an array that is in use up to `needed`, and keeps all it was extended to. */
  extend(needed: number): T {
    if (needed <= this.extent) return this.items;
    claimMemory((needed - this.extent) * this.kind.BYTES_PER_ELEMENT);
    const items = this.fit(needed, this.extent);
    // A page that is read before it is first written costs two faults, and stops every thread.
    const step = PAGE_BYTES / this.kind.BYTES_PER_ELEMENT;
    for (let at = needed - 1; at >= this.extent; at -= step) items[at] = 0;
    this.extent = needed;
    return items;
  }

  /** Makes it a new array of zeros. `move` may read the old one, whose room is then given back. */
  replace(length: number, move?: (old: T) => void): void {
    const { arena, kind, items: old } = this;
    this.adopt(new kind(arena.buffer, arena.claim(length * kind.BYTES_PER_ELEMENT), length));
    move?.(old);
    arena.release(old.byteOffset);
  }

  swap(other: Region<T>): void {
    const { items } = this;
    this.adopt(other.items);
    other.adopt(items);
  }

  private adopt(items: T): void {
    this.items = items;
    this.arena.point(this.slot, items);
  }
}

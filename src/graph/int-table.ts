// A hash table of 32-bit keys and non-negative values, off the JavaScript heap. Linear probing at
// no more than half load; deleting shifts entries back, so there are no tombstones to pile up.
import type { Arena } from './arena.js';
import { claimMemory } from './budget.js';

/** Differs by run, so that no file can be made of colliding ids. No result depends on it. */
export const HASH_SEED = (Math.random() * 2 ** 32) | 0;

const GOLDEN_RATIO = 0x9e3779b1 | 0;

export class IntTable {
  /** A slot is a key and its value + 1, so that 0 means empty. */
  slots!: Int32Array;
  /** A key's home is the top `32 - shift` bits of its hash. */
  shift!: number;
  private storage: Int32Array | undefined;
  size = 0;

  /** With an arena, the table lies where the compiled kernels can read it. */
  constructor(
    expectedSize = 0,
    private readonly arena?: Arena,
  ) {
    this.reset(expectedSize);
  }

  /** Empties the table. */
  reset(expectedSize: number): void {
    const bits = Math.max(3, 33 - Math.clz32(expectedSize));
    const length = 2 * 2 ** bits;
    claimMemory(4 * length);
    this.shift = 32 - bits;
    this.size = 0;
    if (!this.arena) {
      this.slots = new Int32Array(length);
      return;
    }
    // An arena frees nothing, so each size of the table reuses the same storage.
    this.storage = this.arena.grown(this.storage ?? this.arena.take(Int32Array, 0), length);
    this.slots = this.storage.subarray(0, length).fill(0);
  }

  get isFull(): boolean {
    return this.size * 4 >= this.slots.length;
  }

  private home(key: number): number {
    const mixed = Math.imul(key ^ HASH_SEED, GOLDEN_RATIO);
    return (Math.imul(mixed ^ (mixed >>> 15), GOLDEN_RATIO) >>> this.shift) << 1;
  }

  private after(slot: number): number {
    return (slot + 2) & (this.slots.length - 1);
  }

  private seek(key: number, from: number): number {
    const { slots } = this;
    for (let slot = from; slots[slot + 1] !== 0; slot = this.after(slot)) {
      if (slots[slot] === key) return slot;
    }
    return -1;
  }

  /** Loads the key's cache line. Returns what it read so that the load is not optimized away. */
  touch(key: number): number {
    return this.slots[this.home(key)];
  }

  /** The first slot with this key, or -1. A key that is a hash may have several. */
  first(key: number): number {
    return this.seek(key, this.home(key));
  }

  next(slot: number): number {
    return this.seek(this.slots[slot], this.after(slot));
  }

  valueAt(slot: number): number {
    return this.slots[slot + 1] - 1;
  }

  setValueAt(slot: number, value: number): void {
    this.slots[slot + 1] = value + 1;
  }

  /** The key's value, or -1. */
  get(key: number): number {
    const slot = this.first(key);
    return slot < 0 ? -1 : this.valueAt(slot);
  }

  insert(key: number, value: number): void {
    if (this.isFull) this.double();
    let slot = this.home(key);
    while (this.slots[slot + 1] !== 0) slot = this.after(slot);
    this.slots[slot] = key;
    this.slots[slot + 1] = value + 1;
    this.size++;
  }

  /** Takes out an entry that is known to be there. */
  delete(key: number, value: number): void {
    const { slots } = this;
    const mask = slots.length - 1;
    let hole = this.first(key);
    while (this.valueAt(hole) !== value) hole = this.next(hole);
    for (let slot = this.after(hole); slots[slot + 1] !== 0; slot = this.after(slot)) {
      const mayMoveBack = ((slot - this.home(slots[slot])) & mask) >= ((slot - hole) & mask);
      if (!mayMoveBack) continue;
      slots[hole] = slots[slot];
      slots[hole + 1] = slots[slot + 1];
      hole = slot;
    }
    slots[hole + 1] = 0;
    this.size--;
  }

  private double(): void {
    const old = this.arena ? this.slots.slice() : this.slots;
    this.reset(this.size);
    for (let slot = 0; slot < old.length; slot += 2) {
      if (old[slot + 1] !== 0) this.insert(old[slot], old[slot + 1] - 1);
    }
  }
}

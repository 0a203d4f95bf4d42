// A hash table of 32-bit keys and non-negative values, off the JavaScript heap. Linear probing at
// no more than half load; deleting shifts entries back, so there are no tombstones to pile up.

/** Differs by run, so that no file can be made of colliding ids. No result depends on it. */
export const HASH_SEED = (Math.random() * 2 ** 32) | 0;

const GOLDEN_RATIO = 0x9e3779b1 | 0;

export class IntTable {
  /** A slot is a key and its value + 1, so that 0 means empty. */
  private slots: Int32Array;
  private shift: number;
  size = 0;

  constructor(expectedSize = 0) {
    const bits = Math.max(3, 33 - Math.clz32(expectedSize));
    this.slots = new Int32Array(2 * 2 ** bits);
    this.shift = 32 - bits;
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
    const old = this.slots;
    this.slots = new Int32Array(old.length * 2);
    this.shift--;
    this.size = 0;
    for (let slot = 0; slot < old.length; slot += 2) {
      if (old[slot + 1] !== 0) this.insert(old[slot], old[slot + 1] - 1);
    }
  }
}

// The room of one of the kernels' hash tables. assembly/int-table.ts says how they work.
import { type Slot, TableSlot } from '../kernels/layout.js';
import type { Arena } from './arena.js';
import { claimMemory } from './budget.js';
import { Region } from './region.js';

const MIN_BITS = 3;

export class IntTable {
  private readonly cells: Region<Int32Array>;
  private words = 0;

  constructor(
    private readonly arena: Arena,
    private readonly slot: Slot,
  ) {
    this.cells = new Region(arena, Int32Array, slot + TableSlot.Cells);
    this.reset(0);
  }

  get size(): number {
    return this.arena.board[this.slot + TableSlot.Size];
  }

  hasRoomFor(more: number): boolean {
    return 4 * (this.size + more) <= this.words;
  }

  /** Empties the table, and makes room for more than so many keys. */
  reset(expectedSize: number): void {
    this.shape(expectedSize);
    if (this.words > this.cells.items.length) this.cells.replace(this.words);
    else this.cells.items.fill(0, 0, this.words);
  }

  makeRoomFor(more: number): void {
    if (this.hasRoomFor(more)) return;
    const { arena, words } = this;
    this.shape(this.size + more);
    this.cells.replace(this.words, (old) => {
      arena.setRun(old.subarray(0, words));
      arena.kernels.refillTable(this.slot);
    });
  }

  private shape(size: number): void {
    const bits = Math.max(MIN_BITS, 33 - Math.clz32(size));
    claimMemory(8 * 2 ** bits);
    this.words = 2 * 2 ** bits;
    this.arena.board[this.slot + TableSlot.Shift] = 32 - bits;
    this.arena.board[this.slot + TableSlot.Size] = 0;
  }
}

// One graph's memory, and the engine's kernels that work in it.
import { LimitError } from '../../errors.js';
import { lazyModule } from '../../wasm/module.js';
import { JOBS, type Job, type Kernels } from '../kernels/binding.js';
import { FIRST_WORKSPACE, LINE_BYTES, Slot, WORKSPACE_BYTES } from '../kernels/layout.js';
import base64 from '../kernels/wasm.generated.js';
import { MAX_GRAPH_BYTES } from '../limits.js';
import { addressRoom, isAddressSpaceLimited, outOfAddresses } from './address-space.js';
import { usableBytes } from './budget.js';
import { FIXED_BYTES, Workshop } from './workshop.js';

const engineModule = lazyModule(base64);

const MIN_BYTES = FIXED_BYTES + 2 ** 20;

/** Arrays reserve more than they touch, so the memory that there is needs more addresses. */
const ADDRESSES_PER_BYTE = 2;
/** Under `ulimit -v` the rest is for threads, snapshots and analyses. */
const ADDRESS_ROOM_SHARE = 2 / 3;

/** An array below this share of the fresh room is given that, as its untouched part costs nothing. */
const SMALL_SHARE = 1 / 32;

const arenaBytes = (): number =>
  Math.min(MAX_GRAPH_BYTES, ADDRESSES_PER_BYTE * usableBytes(), ADDRESS_ROOM_SHARE * addressRoom());

export const threadSlot = (thread: number, slot: number): number =>
  (FIRST_WORKSPACE + thread * WORKSPACE_BYTES) / 4 + slot;

export class Arena extends Workshop<Job, Kernels> {
  /** The lines of each array, by its first. */
  private readonly arrays = new Map<number, number>();

  constructor(bytes: number = arenaBytes()) {
    super(engineModule, JOBS, bytes, MIN_BYTES);
    this.board[Slot.NextLine] = FIXED_BYTES / LINE_BYTES;
    this.board[Slot.EndLine] = this.buffer.byteLength / LINE_BYTES - 1;
    // Differs by run, so that no file can be made of colliding ids. No result depends on it.
    this.board[Slot.Seed] = Math.random() * 2 ** 32;
  }

  /** The address of so many zeroed bytes. A kernel may read, or write zeros, a line past them. */
  claim(bytes: number): number {
    const lines = Math.ceil(bytes / LINE_BYTES) + 1;
    const takesSpare = bytes > SMALL_SHARE * this.freeBytes;
    const first = this.kernels.claimForArray(Math.min(lines, 2 ** 31), Number(takesSpare));
    // No work is half done, so a refused snapshot, say, leaves the graph as it was.
    if (this.takeCount(Slot.IsFull) !== 0) throw this.fullError();
    this.arrays.set(first, lines);
    return first * LINE_BYTES;
  }

  /** The room goes to the neighbour lists, or to a large array. */
  release(address: number): void {
    const first = address / LINE_BYTES;
    this.kernels.giveBack(first, this.arrays.get(first) ?? 0);
    this.arrays.delete(first);
  }

  /** Makes all that is no array spare. Every list must have been given up. */
  releaseLists(): void {
    this.board[Slot.FirstSpare] = 0;
    let from = FIXED_BYTES / LINE_BYTES;
    const arrays = [...this.arrays].sort(([one], [other]) => one - other);
    for (const [first, lines] of [...arrays, [this.board[Slot.NextLine], 0]]) {
      this.kernels.giveBack(from, first - from);
      from = first + lines;
    }
  }

  get freeBytes(): number {
    return LINE_BYTES * (this.board[Slot.EndLine] - this.board[Slot.NextLine]);
  }

  /** Makes these what the next kernels work on. They are pairs, unless `length` says otherwise. */
  setRun(items: Int32Array, length: number = items.length / 2): void {
    this.point(Slot.Run, items);
    this.board[Slot.RunLength] = length;
  }

  /** Returns what a kernel has counted in a slot, and clears it. */
  takeCount(slot: Slot): number {
    const count = this.board[slot];
    this.board[slot] = 0;
    return count;
  }

  /** A kernel that finds no room leaves its work half done, so the graph is lost. */
  requireRoom(): void {
    if (this.board[Slot.IsFull] !== 0) throw this.fullError();
  }

  private fullError(): LimitError {
    if (isAddressSpaceLimited()) return outOfAddresses();
    return new LimitError(
      `out of memory: the graph passes the ${Math.round(this.buffer.byteLength / 2 ** 20)} MiB ` +
        'that one can have here. Use a --window, or `stream spark`',
    );
  }
}

// One graph's memory: a 64-bit WebAssembly memory, of which only touched pages cost anything.
import { LimitError } from '../../errors.js';
import { WASM_PAGE_BYTES, type WasmMemory, type WasmModule } from '../../wasm/module.js';
import {
  lazyModule,
  sharedMemory64,
  withoutBoundsChecks,
  withoutGuardPages,
} from '../../wasm/module.js';
import { type Crew, type Job, type Kernels, bindKernels } from '../kernels/binding.js';
import { ADDRESS_SHIFT, FIRST_WORKSPACE, LINE_BYTES, MAX_THREADS } from '../kernels/layout.js';
import { Slot, WORKSPACE_BYTES } from '../kernels/layout.js';
import base64 from '../kernels/wasm.generated.js';
import { MAX_GRAPH_BYTES } from '../limits.js';
import { addressRoom, isAddressSpaceLimited, outOfAddresses } from './address-space.js';
import { usableBytes } from './budget.js';

const checkedModule = lazyModule(base64);
let kernelModule = checkedModule;

/**
 * For a process that is ours alone, before its first graph. The checks cost a sixteenth of an ingest
 * and catch little, since a stray address nearly always lies inside so large a memory.
 */
export function skipBoundsChecks(): void {
  let module: WasmModule | undefined;
  kernelModule = () => (module ??= withoutBoundsChecks(checkedModule));
}

const FIXED_BYTES = FIRST_WORKSPACE + MAX_THREADS * WORKSPACE_BYTES;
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

/** Settles for less where the system will not promise so much. */
function reserveMemory(wanted: number): WasmMemory {
  for (let bytes = wanted; bytes >= MIN_BYTES; bytes /= 2) {
    try {
      return sharedMemory64(Math.floor(bytes / WASM_PAGE_BYTES));
    } catch (error) {
      if (!(error instanceof RangeError)) throw error;
    }
  }
  throw isAddressSpaceLimited() ? outOfAddresses() : new LimitError('out of memory for a graph');
}

/** As a crew, it is the calling thread alone. */
export class Arena implements Crew {
  readonly threads = 1;
  readonly memory: WasmMemory;
  readonly module: WasmModule;
  readonly buffer: SharedArrayBuffer;
  readonly kernels: Kernels;
  /** The board and the workspaces. */
  readonly board: Int32Array;
  /** The lines of each array, by its first. */
  private readonly arrays = new Map<number, number>();

  constructor(bytes: number = arenaBytes()) {
    const make = (): [WasmMemory, WasmModule] => [reserveMemory(bytes), kernelModule()];
    [this.memory, this.module] = isAddressSpaceLimited() ? withoutGuardPages(make) : make();
    this.buffer = this.memory.buffer;
    this.kernels = bindKernels(this.module, this.memory, 0);
    this.board = new Int32Array(this.buffer, 0, FIXED_BYTES / 4);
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

  /** Tells the kernels where an array of this memory is. */
  point(slot: number, { byteOffset }: ArrayBufferView): void {
    this.board[slot] = byteOffset / 2 ** ADDRESS_SHIFT;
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

  run(job: Job, chunks: number, meanwhile?: () => void): void {
    this.board[Slot.Chunks] = chunks;
    meanwhile?.();
    for (let chunk = 0; chunk < chunks; chunk++) this.kernels[job](chunk);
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

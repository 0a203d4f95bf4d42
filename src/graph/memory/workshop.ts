// A module of kernels with the shared 64-bit memory that they work in. Only touched pages cost
// anything. Every such memory starts with a board and the threads' workspaces: see kernels/layout.ts.
import { LimitError } from '../../errors.js';
import { WASM_PAGE_BYTES, type WasmMemory, type WasmModule } from '../../wasm/module.js';
import { sharedMemory64, withoutBoundsChecks, withoutGuardPages } from '../../wasm/module.js';
import { type Crew, type JobKernels, bindKernels } from '../kernels/binding.js';
import { ADDRESS_SHIFT, FIRST_WORKSPACE, MAX_THREADS } from '../kernels/layout.js';
import { Slot, WORKSPACE_BYTES } from '../kernels/layout.js';
import { isAddressSpaceLimited, outOfAddresses } from './address-space.js';

export const FIXED_BYTES = FIRST_WORKSPACE + MAX_THREADS * WORKSPACE_BYTES;

let checksBounds = true;

/**
 * For a process that is ours alone, before its first graph. The checks cost a sixteenth of an ingest
 * and catch little, since a stray address nearly always lies inside so large a memory.
 */
export function skipBoundsChecks(): void {
  checksBounds = false;
}

/** Settles for as little as `least` where the system will not promise so much. */
function reserveMemory(wanted: number, least: number): WasmMemory {
  for (let bytes = wanted; bytes >= least; bytes /= 2) {
    try {
      return sharedMemory64(Math.floor(bytes / WASM_PAGE_BYTES));
    } catch (error) {
      if (!(error instanceof RangeError)) throw error;
    }
  }
  throw isAddressSpaceLimited() ? outOfAddresses() : new LimitError('out of memory for a graph');
}

/** As a crew, it is the calling thread alone. */
export class Workshop<
  Job extends string,
  Kernels extends JobKernels<Job> = JobKernels<Job>,
> implements Crew<Job> {
  readonly threads = 1;
  readonly memory: WasmMemory;
  readonly module: WasmModule;
  readonly buffer: SharedArrayBuffer;
  readonly kernels: Kernels;
  /** The board and the workspaces. */
  readonly board: Int32Array;

  constructor(
    compile: () => WasmModule,
    readonly jobs: readonly Job[],
    bytes: number,
    leastBytes: number = bytes,
  ) {
    const make = (): [WasmMemory, WasmModule] => [
      reserveMemory(bytes, leastBytes),
      checksBounds ? compile() : withoutBoundsChecks(compile),
    ];
    [this.memory, this.module] = isAddressSpaceLimited() ? withoutGuardPages(make) : make();
    this.buffer = this.memory.buffer;
    this.kernels = bindKernels(this.module, this.memory, 0);
    this.board = new Int32Array(this.buffer, 0, FIXED_BYTES / 4);
  }

  /** Tells the kernels where an array of this memory is. */
  point(slot: number, { byteOffset }: ArrayBufferView): void {
    this.board[slot] = byteOffset / 2 ** ADDRESS_SHIFT;
  }

  run(job: Job, chunks: number, meanwhile?: () => void): void {
    this.board[Slot.Chunks] = chunks;
    meanwhile?.();
    for (let chunk = 0; chunk < chunks; chunk++) this.kernels[job](chunk);
  }
}

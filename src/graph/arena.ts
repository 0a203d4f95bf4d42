// One graph's memory. It starts as a WebAssembly memory, of which only touched pages cost anything:
// the pool of lists grows up from address 0, and the other arrays are placed down from the top.
// Whatever no longer fits between them spills into ordinary shared memory, and from then on the
// portable kernels do the work.
import { addressRoom, wasmWouldCrowdOut } from './address-space.js';
import { claimMemory, usableBytes } from './budget.js';
import {
  WORKSPACE_BYTES,
  type WasmMemory,
  compiledKernels,
  createMemory,
} from './kernels/compiled.js';
import type { ChunkRunner, Crew, JobOf, Kernels, SharedKernel } from './kernels/index.js';
import { PORTABLE } from './kernels/index.js';
import { type ArrayKind, type NumberArray, grown, shared } from './shared-memory.js';

/** Just under 4 GiB, so that no address wraps around when a kernel steps past an array's end. */
const MAX_BYTES = 2 ** 32 - 2 ** 20;

/** A kernel may read, or rewrite with zeros, one vector past an array's end. */
const PADDING_BYTES = 64;
const LINE_BYTES = 64;

/** Past this length an array jumps to a large reservation, since its old copies are never freed. */
const SMALL_LENGTH = 2 ** 17;
const RESERVED_LENGTH = 2 ** 24;

export class Arena implements Crew {
  readonly threads = 1;
  kernels: Kernels = PORTABLE;
  /** Gone once anything has spilled. */
  memory: WasmMemory | undefined;
  readonly buffer: SharedArrayBuffer | undefined;
  private poolBytes = (): number => 0;
  private arraysStart = 0;

  constructor(bytes: number = Math.min(MAX_BYTES, usableBytes(), addressRoom() / 2)) {
    if (wasmWouldCrowdOut()) return;
    try {
      this.memory = createMemory(bytes);
      this.buffer = this.memory.buffer;
      this.arraysStart = this.buffer.byteLength - PADDING_BYTES;
      const workspace = this.workspace();
      if (this.memory) this.kernels = compiledKernels(this.memory, workspace);
    } catch {
      // No address space for it, or no WebAssembly with SIMD on this machine.
      this.spill();
    }
  }

  /** The address of a new workspace for one thread's compiled kernels. */
  workspace(): number {
    return this.take(Uint8Array, WORKSPACE_BYTES).byteOffset;
  }

  /** A zeroed array. */
  take<T extends NumberArray>(kind: ArrayKind<T>, length: number): T {
    return this.place(kind, length) ?? shared(kind, length);
  }

  /** The array itself if it has `needed` elements, or else a longer copy. */
  grown<T extends NumberArray>(array: T, needed: number): T {
    if (needed <= array.length) return array;
    claimMemory(needed * array.BYTES_PER_ELEMENT);
    const length = needed <= SMALL_LENGTH ? 4 * needed : Math.max(2 * needed, RESERVED_LENGTH);
    const longer = this.place(array.constructor as ArrayKind<T>, length);
    longer?.set(array);
    return longer ?? grown(array, needed);
  }

  /** The whole memory, for the pool to use from the bottom. `usedBytes` says how far it has got. */
  bottom(usedBytes: () => number): Int32Array | undefined {
    this.poolBytes = usedBytes;
    return this.memory && new Int32Array(this.memory.buffer);
  }

  /** How far the pool may go. */
  get bottomBytes(): number {
    return this.arraysStart - PADDING_BYTES;
  }

  /** Runs a job's chunks on the calling thread. */
  run<Name extends SharedKernel>(
    name: Name,
    job: JobOf<Name>,
    chunks: number,
    meanwhile?: () => void,
  ): void {
    meanwhile?.();
    const kernel = this.kernels[name] as ChunkRunner;
    for (let chunk = 0; chunk < chunks; chunk++) kernel(job, chunk, 0);
  }

  private place<T extends NumberArray>(kind: ArrayKind<T>, length: number): T | undefined {
    const bytes = length * kind.BYTES_PER_ELEMENT + PADDING_BYTES;
    const start = Math.floor((this.arraysStart - bytes) / LINE_BYTES) * LINE_BYTES;
    if (start < this.poolBytes() + 2 * PADDING_BYTES) this.spill();
    if (!this.memory) return undefined;
    this.arraysStart = start;
    return new kind(this.memory.buffer, start, length);
  }

  spill(): void {
    this.memory = undefined;
    this.kernels = PORTABLE;
  }
}

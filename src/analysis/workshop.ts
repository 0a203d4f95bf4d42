// A memory for one analysis's kernels, in which arrays are laid end to end.
import { LimitError } from '../errors.js';
import type { JobKernels } from '../graph/kernels/binding.js';
import { LINE_BYTES } from '../graph/kernels/layout.js';
import { MAX_GRAPH_BYTES } from '../graph/limits.js';
import { addressRoom, outOfAddresses } from '../graph/memory/address-space.js';
import { claimMemory } from '../graph/memory/budget.js';
import { FIXED_BYTES, Workshop } from '../graph/memory/workshop.js';
import { WASM_PAGE_BYTES, type WasmMemory, type WasmModule } from '../wasm/module.js';

/** The most that the arrays can take. A page is set aside for the lines between them. */
export const MAX_ARRAY_BYTES = MAX_GRAPH_BYTES - FIXED_BYTES - WASM_PAGE_BYTES;

/** What an array of so many words takes. A kernel may read a line past it. */
export const bytesOfArray = (words: number): number =>
  LINE_BYTES * (1 + Math.ceil((4 * words) / LINE_BYTES));

/**
 * V8 does not count shared memory towards a collection, so a loop of small questions would pile up
 * gigabytes of dead ones. It does count a plain buffer, whose untouched pages cost nothing.
 */
const ballast = new WeakMap<WasmMemory, ArrayBuffer>();
const LEAST_BALLAST = 2 ** 18;
const MOST_BALLAST = 2 ** 26;

export class AnalysisWorkshop<Job extends string, Kernels extends JobKernels<Job>> extends Workshop<
  Job,
  Kernels
> {
  /** Where the next array will lie. */
  nextByte = FIXED_BYTES;
  private touchedBytes = FIXED_BYTES;

  /** It has addresses for so many bytes of arrays, or for as many as one memory can have. */
  constructor(compile: () => WasmModule, jobs: readonly Job[], arrayBytes: number) {
    const pages = Math.ceil(
      (FIXED_BYTES + Math.min(arrayBytes, MAX_ARRAY_BYTES)) / WASM_PAGE_BYTES,
    );
    const bytes = WASM_PAGE_BYTES * (pages + 1);
    if (bytes > addressRoom()) throw outOfAddresses();
    super(compile, jobs, bytes);
    ballast.set(this.memory, new ArrayBuffer(Math.min(LEAST_BALLAST + arrayBytes, MOST_BALLAST)));
  }

  /** It is all zeros unless it takes the room of a dropped one. */
  array(slot: number, length: number): Int32Array {
    const start = this.nextByte;
    this.nextByte += bytesOfArray(length);
    if (this.nextByte > this.buffer.byteLength) {
      throw new LimitError(
        'out of memory: this analysis needs more than the 16 GiB that it can have',
      );
    }
    claimMemory(Math.max(this.nextByte - this.touchedBytes, 0));
    this.touchedBytes = Math.max(this.touchedBytes, this.nextByte);
    const array = new Int32Array(this.buffer, start, length);
    this.point(slot, array);
    return array;
  }

  /** Drops every array that was made after this one. */
  dropAfter({ byteOffset, length }: Int32Array): void {
    this.nextByte = byteOffset + bytesOfArray(length);
  }
}

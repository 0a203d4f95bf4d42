// The memory, the kernels and the threads with which one graph's edges are counted and peeled.
import { LimitError } from '../../errors.js';
import type { JobKernels } from '../../graph/kernels/binding.js';
import { LINE_BYTES } from '../../graph/kernels/layout.js';
import { MAX_GRAPH_BYTES } from '../../graph/limits.js';
import { addressRoom, outOfAddresses } from '../../graph/memory/address-space.js';
import { claimMemory } from '../../graph/memory/budget.js';
import { FIXED_BYTES, Workshop } from '../../graph/memory/workshop.js';
import { type CrewOptions, ThreadCrew } from '../../parallel/crew.js';
import { WASM_PAGE_BYTES, lazyModule } from '../../wasm/module.js';
import { EdgeSlot } from './layout.js';
import base64 from './wasm.generated.js';

const JOBS = ['countTriangles', 'queueWeakEdges', 'findTriangles', 'sweepLists'] as const;
type Job = (typeof JOBS)[number];

/** assembly/ documents each. */
interface Kernels extends JobKernels<Job> {
  measureLists(first: number, end: number): void;
  layOutLists(): void;
  fillLists(first: number, end: number): void;
  beginWaiting(edgeCount: number): void;
  planRound(side: number, first: number, most: number): number;
  fellTriangles(side: number, first: number, count: number): void;
}

const edgeModule = lazyModule(base64);

/** Whole pages, with one more for the lines between arrays. */
const bytesFor = (arrayBytes: number): number =>
  WASM_PAGE_BYTES * (1 + Math.ceil((FIXED_BYTES + arrayBytes) / WASM_PAGE_BYTES));

export class EdgeWorkshop extends Workshop<Job, Kernels> {
  readonly crew: ThreadCrew<Job>;
  private nextByte = FIXED_BYTES;
  private touchedBytes = FIXED_BYTES;

  /** It has addresses for so many bytes of arrays, or for as many as one memory can have. */
  constructor(arrayBytes: number, options: CrewOptions) {
    const bytes = Math.min(bytesFor(arrayBytes), MAX_GRAPH_BYTES);
    if (bytes > addressRoom()) throw outOfAddresses();
    super(edgeModule, JOBS, bytes);
    this.crew = new ThreadCrew(this, options);
  }

  /** It is all zeros unless it takes the room of a dropped one. A kernel may read a line past it. */
  array(slot: EdgeSlot, length: number): Int32Array {
    const start = this.nextByte;
    this.nextByte += LINE_BYTES * (1 + Math.ceil((4 * length) / LINE_BYTES));
    if (this.nextByte > this.buffer.byteLength) {
      throw new LimitError("out of memory: the edges' figures need more than 16 GiB");
    }
    claimMemory(Math.max(this.nextByte - this.touchedBytes, 0));
    this.touchedBytes = Math.max(this.touchedBytes, this.nextByte);
    const array = new Int32Array(this.buffer, start, length);
    this.point(slot, array);
    return array;
  }

  /** Drops every array that was made after this one. */
  dropAfter({ byteOffset, byteLength }: Int32Array): void {
    this.nextByte = byteOffset + LINE_BYTES * Math.ceil(byteLength / LINE_BYTES);
  }

  /** Shares the things from `first` to `end` among the threads, about `perChunk` at a time. */
  share(job: Job, first: number, end: number, perChunk: number, meanwhile?: () => void): void {
    this.board[EdgeSlot.First] = first;
    this.board[EdgeSlot.End] = end;
    this.crew.run(job, Math.ceil((end - first) / perChunk), meanwhile);
  }
}

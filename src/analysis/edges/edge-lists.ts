// A graph's edges and their lists, in a memory of their own with the kernels and threads for them.
import { LimitError } from '../../errors.js';
import type { JobKernels } from '../../graph/kernels/binding.js';
import { LINE_BYTES } from '../../graph/kernels/layout.js';
import { MAX_GRAPH_BYTES } from '../../graph/limits.js';
import { addressRoom, outOfAddresses } from '../../graph/memory/address-space.js';
import { claimMemory } from '../../graph/memory/budget.js';
import { FIXED_BYTES, Workshop } from '../../graph/memory/workshop.js';
import { ThreadCrew } from '../../parallel/crew.js';
import { WASM_PAGE_BYTES, lazyModule } from '../../wasm/module.js';
import type { Steps } from '../steps.js';
import { EdgeSlot, Header } from './layout.js';
import base64 from './wasm.generated.js';

const JOBS = [
  'orientEdges',
  'countTriangles',
  'queueWeakEdges',
  'peelEdges',
  'sweepLists',
] as const;
type Job = (typeof JOBS)[number];

/** assembly/ documents each. */
interface Kernels extends JobKernels<Job> {
  measureLists(stride: number): void;
  layOutLists(): void;
  fillLists(stride: number): void;
  beginWaiting(edgeCount: number): void;
}

const edgeModule = lazyModule(base64);

/** Edges to a step of the passes that do little with each. */
export const EDGES_PER_STEP = 1 << 18;

/** Fewer edges are done sooner than a worker starts. */
const LEAST_EDGES_FOR_WORKERS = 1 << 16;

export class EdgeLists {
  readonly kernels: Kernels;
  readonly board: Int32Array;
  readonly headers: Int32Array;
  /** Where the next array will lie. */
  nextByte = FIXED_BYTES;
  private touchedBytes = FIXED_BYTES;
  private readonly workshop: Workshop<Job, Kernels>;
  private readonly crew: ThreadCrew<Job>;

  /** It has addresses for so many bytes of arrays, besides the headers. */
  constructor(vertexCount: number, edgeCount: number, arrayBytes: number, threads: number) {
    const needed = FIXED_BYTES + 4 * Header.Words * vertexCount + arrayBytes;
    const bytes = WASM_PAGE_BYTES * (1 + Math.ceil(needed / WASM_PAGE_BYTES));
    if (bytes > MAX_GRAPH_BYTES) {
      throw new LimitError(
        `${edgeCount} edges are too many for this: it would need ${Math.ceil(bytes / 2 ** 30)} GiB ` +
          'in one memory, which holds 16. Ask for the triangles of some edges, with --vertex',
      );
    }
    if (bytes > addressRoom()) throw outOfAddresses();
    this.workshop = new Workshop(edgeModule, JOBS, bytes);
    ({ kernels: this.kernels, board: this.board } = this.workshop);
    this.board[EdgeSlot.VertexCount] = vertexCount;
    this.headers = this.array(EdgeSlot.Headers, Header.Words * vertexCount);
    this.crew = new ThreadCrew(this.workshop, {
      threads,
      chunksBeforeStarting: edgeCount < LEAST_EDGES_FOR_WORKERS ? undefined : 0,
    });
  }

  /** It is all zeros unless `nextByte` has been moved back. A kernel may read a line past it. */
  array(slot: EdgeSlot, length: number): Int32Array {
    const array = new Int32Array(this.workshop.buffer, this.nextByte, length);
    this.nextByte += LINE_BYTES * (1 + Math.ceil(array.byteLength / LINE_BYTES));
    claimMemory(Math.max(this.nextByte - this.touchedBytes, 0));
    this.touchedBytes = Math.max(this.touchedBytes, this.nextByte);
    this.workshop.point(slot, array);
    return array;
  }

  /** Shares the things from `first` to `end` among the threads, about `perChunk` at a time. */
  run(job: Job, first: number, end: number, perChunk: number): void {
    this.setRange(first, end);
    this.crew.run(job, Math.ceil((end - first) / perChunk));
  }

  /** Puts each edge in its first end's list, or in both ends'. The lists' rooms must be 0. */
  *build(edgeCount: number, sides: 1 | 2): Steps<void> {
    const { kernels } = this;
    const stride = 2 / sides;
    this.array(EdgeSlot.Lists, 2 * sides * edgeCount);
    yield* this.passOver(edgeCount, () => kernels.measureLists(stride));
    kernels.layOutLists();
    yield* this.passOver(edgeCount, () => kernels.fillLists(stride));
  }

  close(): void {
    this.crew.close();
  }

  private *passOver(edgeCount: number, kernel: () => void): Steps<void> {
    for (let first = 0; first < edgeCount; first += EDGES_PER_STEP) {
      this.setRange(first, Math.min(first + EDGES_PER_STEP, edgeCount));
      kernel();
      yield;
    }
  }

  private setRange(first: number, end: number): void {
    this.board[EdgeSlot.First] = first;
    this.board[EdgeSlot.End] = end;
  }
}

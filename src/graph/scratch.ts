import type { Arena } from './arena.js';
import type { Tally } from './kernels/tally-triangles.js';

/** Working memory that one batch after another reuses. */
export class Scratch {
  /** A batch's edges are in one of these two, and sorting moves them to and fro. */
  edges: Int32Array;
  spare: Int32Array;
  lengths: Int32Array;
  known: Uint8Array;
  /** For snapshots. */
  order: Int32Array;
  ranks: Int32Array;
  // One of each for every thread.
  readonly marks: Int32Array[] = [];
  readonly tallies: Tally[] = [];
  readonly workspaces: number[] = [];
  private staging: Int32Array[] = [];

  constructor(private readonly arena: Arena) {
    this.edges = arena.take(Int32Array, 0);
    this.spare = arena.take(Int32Array, 0);
    this.lengths = arena.take(Int32Array, 0);
    this.known = arena.take(Uint8Array, 0);
    this.order = arena.take(Int32Array, 0);
    this.ranks = arena.take(Int32Array, 0);
    this.fitThreads(1);
  }

  fitThreads(threads: number): void {
    const ints = (length = 0): Int32Array => this.arena.take(Int32Array, length);
    while (this.marks.length < threads) {
      this.marks.push(ints());
      this.staging.push(ints());
      this.tallies.push({ triangles: ints(), touched: ints(), deferred: ints(), sizes: ints(2) });
      this.workspaces.push(this.arena.workspace());
    }
  }

  /** An array of this length for each thread. */
  stagingFor(length: number): Int32Array[] {
    this.staging = this.staging.map((array) => this.arena.grown(array, length));
    return this.staging.map((array) => array.subarray(0, length));
  }

  /** Keeps what `edges` holds. */
  fit(edgeCount: number, vertexSlots: number): void {
    const { arena } = this;
    this.edges = arena.grown(this.edges, 2 * edgeCount);
    this.spare = arena.grown(this.spare, 2 * edgeCount);
    this.lengths = arena.grown(this.lengths, 2 * edgeCount);
    this.known = arena.grown(this.known, edgeCount);
    this.tallies.forEach((tally, thread) => {
      this.marks[thread] = arena.grown(this.marks[thread], (vertexSlots >> 5) + 1);
      tally.triangles = arena.grown(tally.triangles, vertexSlots);
      tally.touched = arena.grown(tally.touched, vertexSlots);
      tally.deferred = arena.grown(tally.deferred, edgeCount);
    });
  }
}

import type { Tally } from './kernels/tally-triangles.js';
import { grown, shared } from './shared-memory.js';

const empty = (): Int32Array => shared(Int32Array, 0);

/** Working memory that one batch after another reuses. */
export class Scratch {
  /** A batch's edges are in one of these two, and sorting moves them to and fro. */
  edges = empty();
  spare = empty();
  lengths = empty();
  known = shared(Uint8Array, 0);
  readonly marks: Int32Array[];
  readonly tallies: Tally[];

  constructor(threads: number) {
    this.marks = Array.from({ length: threads }, empty);
    this.tallies = Array.from({ length: threads }, () => ({
      triangles: empty(),
      touched: empty(),
      deferred: empty(),
      sizes: shared(Int32Array, 2),
    }));
  }

  /** Keeps what `edges` holds. */
  fit(edgeCount: number, vertexSlots: number): void {
    this.edges = grown(this.edges, 2 * edgeCount);
    this.spare = grown(this.spare, 2 * edgeCount);
    this.lengths = grown(this.lengths, 2 * edgeCount);
    this.known = grown(this.known, edgeCount);
    this.tallies.forEach((tally, thread) => {
      this.marks[thread] = grown(this.marks[thread], (vertexSlots >> 5) + 1);
      tally.triangles = grown(tally.triangles, vertexSlots);
      tally.touched = grown(tally.touched, vertexSlots);
      tally.deferred = grown(tally.deferred, edgeCount);
    });
  }
}

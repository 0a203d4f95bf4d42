// Each vertex's degree and triangles, kept up move by move. The graph's own advance by batches.
import type { Counts } from '../graph/counts/counts.js';
import { MOVES_PER_STRETCH, Move } from '../graph/kernels/layout.js';
import type { Stretch } from '../graph/lists/rehearsal.js';
import { grown, shared } from '../graph/memory/shared-memory.js';

export class RunningFigures {
  // Just before each move of the last stretch: two a move, or one for each of its corners.
  readonly degrees = new Int32Array(2 * MOVES_PER_STRETCH);
  readonly triangles = new Int32Array(2 * MOVES_PER_STRETCH);
  cornerDegrees = shared(Int32Array, 0);
  /** Where each move's corners start, and where the last one's end. */
  readonly cornerStarts = new Int32Array(MOVES_PER_STRETCH + 1);

  /** A degree and triangles for each vertex. Those are fewer than the edges, and so fit 32 bits. */
  private figures: Int32Array;

  constructor(counts: Counts, vertexSlots: number) {
    this.figures = shared(Int32Array, 2 * vertexSlots);
    for (let v = 0; v < vertexSlots; v++) {
      this.figures[2 * v] = counts.degree(v);
      this.figures[2 * v + 1] = counts.triangles(v);
    }
  }

  fit(vertexSlots: number): void {
    this.figures = grown(this.figures, 2 * vertexSlots);
  }

  advance({ pairs, flags, commons, corners }: Stretch): void {
    const { figures, degrees, triangles, cornerStarts } = this;
    for (let i = 0; i < flags.length; i++) cornerStarts[i + 1] = cornerStarts[i] + commons[i];
    const cornerDegrees = (this.cornerDegrees = grown(
      this.cornerDegrees,
      cornerStarts[flags.length],
    ));

    // Only to load them, in a loop whose cache misses overlap.
    for (let end = 0; end < pairs.length; end++) {
      degrees[end] = figures[2 * (pairs[end] ^ (pairs[end] >> 31))];
    }
    for (let i = 0; i < flags.length; i++) {
      const removes = pairs[2 * i + 1] >> 31;
      const gain = flags[i] & Move.HasChanged ? removes | 1 : 0;
      for (let end = 2 * i; end < 2 * i + 2; end++) {
        const at = 2 * (pairs[end] ^ (pairs[end] >> 31));
        figures[at] = (degrees[end] = figures[at]) + gain;
        figures[at + 1] = (triangles[end] = figures[at + 1]) + gain * commons[i];
      }
      const last = cornerStarts[i + 1];
      for (let at = cornerStarts[i]; at < last; at++) cornerDegrees[at] = figures[corners[at] << 1];
      if (gain === 0) continue;
      for (let at = cornerStarts[i]; at < last; at++) figures[(corners[at] << 1) | 1] += gain;
    }
  }
}

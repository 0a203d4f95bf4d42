// Core numbers by peeling. At level k, the vertices that have k neighbours left are taken away, and
// then those that this brings down to k, until none is.
import { shared } from '../graph/memory/shared-memory.js';
import type { Topology } from '../graph/snapshot.js';

/** Vertices whose lists are loaded together, so that the cache misses overlap. */
const BLOCK = 64;

class Peeling {
  readonly core: Int32Array;
  /**
   * The neighbours that each vertex has left, modulo 256: they are counted at random, and bytes stay
   * in the cache. The true count is `turns[v] * 256 + low[v]`.
   */
  private readonly low: Uint8Array;
  private readonly turns: Int32Array;
  /** A vertex is queued when it comes down to the level. It can only fall further, so that is once. */
  private readonly queue: Int32Array;
  private queued = 0;
  private readonly waiting: Int32Array;
  private waitingCount: number;
  /** Keeps loads alive whose only purpose is to fill the cache. */
  protected preloaded = 0;

  constructor(private readonly graph: Topology) {
    const { vertexCount, offsets } = graph;
    const array = (): Int32Array => shared(Int32Array, vertexCount);
    [this.core, this.turns, this.queue, this.waiting] = [array(), array(), array(), array()];
    this.low = shared(Uint8Array, vertexCount);
    this.waitingCount = vertexCount;
    for (let v = 0; v < vertexCount; v++) {
      this.low[v] = offsets[v + 1] - offsets[v];
      this.turns[v] = (offsets[v + 1] - offsets[v]) >> 8;
      this.waiting[v] = v;
    }
    for (let level = 0; this.waitingCount > 0; level++) {
      this.queueWaiting(level);
      for (let first = 0, end = 0; level > 0 && first < this.queued; first = end) {
        this.peel(level, first, (end = Math.min(first + BLOCK, this.queued)));
      }
    }
  }

  private queueWaiting(level: number): void {
    const { low, turns, waiting, waitingCount } = this;
    let kept = 0;
    this.queued = 0;
    for (let i = 0; i < waitingCount; i++) {
      const v = waiting[i];
      const left = turns[v] * 256 + low[v];
      // Those that an earlier level took have less.
      if (left > level) waiting[kept++] = v;
      else if (left === level) this.enqueue(v, level);
    }
    this.waitingCount = kept;
  }

  private enqueue(v: number, level: number): void {
    this.core[v] = level;
    this.queue[this.queued++] = v;
  }

  /** Takes away `queue[first .. end)`. */
  private peel(level: number, first: number, end: number): void {
    const { low, turns, queue } = this;
    const { offsets, neighbors } = this.graph;
    let loaded = 0;
    for (let i = first; i < end; i++) loaded |= offsets[queue[i]];
    for (let i = first; i < end; i++) {
      const start = offsets[queue[i]];
      const last = offsets[queue[i] + 1] - 1;
      loaded |= neighbors[start] | neighbors[(start + last) >>> 1] | neighbors[last];
    }
    this.preloaded = loaded;
    for (let i = first; i < end; i++) {
      for (let at = offsets[queue[i]], stop = offsets[queue[i] + 1]; at < stop; at++) {
        const w = neighbors[at];
        const left = (low[w] - 1) & 255;
        low[w] = left;
        if (left === 255) turns[w]--;
        if (left === (level & 255) && turns[w] === level >> 8) this.enqueue(w, level);
      }
    }
  }
}

export const findCores = (graph: Topology): Int32Array => new Peeling(graph).core;

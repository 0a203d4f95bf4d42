// Core numbers by peeling. At level k, the vertices that have k neighbours left are taken away, and
// then those that this brings down to k, until none is.
import { shared } from '../graph/memory/shared-memory.js';
import type { Topology } from '../graph/snapshot.js';

/** Vertices whose lists are loaded together, so that the cache misses overlap. */
const BLOCK = 64;

export function findCores(graph: Topology): Int32Array {
  const { vertexCount, offsets } = graph;
  const core = shared(Int32Array, vertexCount);
  // A vertex is queued when it comes down to the level. It can only fall further, so that is once.
  const left = shared(Int32Array, vertexCount);
  const queue = shared(Int32Array, vertexCount);
  const waiting = shared(Int32Array, vertexCount);
  for (let v = 0; v < vertexCount; v++) {
    left[v] = offsets[v + 1] - offsets[v];
    waiting[v] = v;
  }
  for (let level = 0, waitingCount = vertexCount; waitingCount > 0; level++) {
    let queued = 0;
    let kept = 0;
    for (let i = 0; i < waitingCount; i++) {
      const v = waiting[i];
      // Those that an earlier level took have less.
      if (left[v] > level) waiting[kept++] = v;
      else if (left[v] === level) queue[queued++] = v;
    }
    waitingCount = kept;
    for (let first = 0; first < queued;) {
      const end = Math.min(first + BLOCK, queued);
      queued = peel(graph, left, level, queue, first, end, queued);
      for (; first < end; first++) core[queue[first]] = level;
    }
  }
  return core;
}

/** Keeps loads alive whose only purpose is to fill the cache. */
const preloaded = new Int32Array(1);

/** Takes away `queue[first .. end)`, and returns the queue's new length. */
function peel(
  { offsets, neighbors }: Topology,
  left: Int32Array,
  level: number,
  queue: Int32Array,
  first: number,
  end: number,
  queued: number,
): number {
  if (level === 0) return queued;
  let loaded = 0;
  for (let i = first; i < end; i++) loaded |= offsets[queue[i]];
  for (let i = first; i < end; i++) {
    loaded |= neighbors[offsets[queue[i]]] | neighbors[offsets[queue[i] + 1] - 1];
  }
  preloaded[0] = loaded;
  for (let i = first; i < end; i++) {
    const v = queue[i];
    for (let at = offsets[v], stop = offsets[v + 1]; at < stop; at++) {
      const w = neighbors[at];
      if (--left[w] === level) queue[queued++] = w;
    }
  }
  return queued;
}

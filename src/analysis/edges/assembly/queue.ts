// The search for the edges that a new level brings into the queue.
import { arrayAt, get, intAt, pairOf } from '../../../graph/kernels/assembly/board';
import { setInt, wordOf, workspace } from '../../../graph/kernels/assembly/board';
import { AFTER_NOTES } from '../../../graph/kernels/assembly/prefetch';
import { EdgeSlot, SEGMENT_EDGES } from '../layout';

function waitingIn(segment: u32): usize {
  return arrayAt(EdgeSlot.Waiting) + 2 * usize(segment) * SEGMENT_EDGES;
}

export function beginWaiting(edgeCount: u32): void {
  for (let segment: u32 = 0; segment * SEGMENT_EDGES < edgeCount; segment++) {
    const length = min<u32>(edgeCount - segment * SEGMENT_EDGES, SEGMENT_EDGES);
    for (let i: u32 = 0; i < length; i++) store<u16>(waitingIn(segment) + 2 * i, i);
    store<u32>(pairOf(arrayAt(EdgeSlot.Segments), segment), length);
  }
}

/** Queues the edges that have no more triangles than the level. All queued so far are peeled. */
export function queueWeakEdges(segment: u32): void {
  const level = get(EdgeSlot.Level);
  const state = pairOf(arrayAt(EdgeSlot.Segments), segment);
  const counts = wordOf(arrayAt(EdgeSlot.Counts), segment * SEGMENT_EDGES);
  const waiting = waitingIn(segment);
  const weak = workspace + AFTER_NOTES;
  let weakEnd = weak;
  let kept = waiting;
  let least = u32(i32.MAX_VALUE);
  for (let at = waiting, end = waiting + 2 * load<u32>(state); at < end; at += 2) {
    const offset = u32(load<u16>(at));
    const count = intAt(counts, offset);
    store<u16>(kept, offset);
    store<u16>(weakEnd, offset);
    kept += usize(i32(count) > i32(level)) << 1;
    weakEnd += usize(count <= level) << 1;
    least = min(least, count);
  }
  store<u32>(state, u32(kept - waiting) >> 1);
  store<u32>(state, least, 4);
  if (weakEnd == weak) return;
  let place = atomic.add<u32>(4 * EdgeSlot.QueueLength, u32(weakEnd - weak) >> 1);
  for (let at = weak; at < weakEnd; at += 2) {
    setInt(arrayAt(EdgeSlot.Queue), place++, segment * SEGMENT_EDGES + u32(load<u16>(at)));
  }
}

// The queue of edges to peel, and the search for those that a new level brings into it.
import { arrayAt, get, intAt, pairOf } from '../../../graph/kernels/assembly/board';
import { setInt, wordOf, workspace } from '../../../graph/kernels/assembly/board';
import { AFTER_NOTES } from '../../../graph/kernels/assembly/prefetch';
import { EdgeSlot, SEGMENT_EDGES } from '../layout';
import { firstOf } from './lists';

/** A thread gathers this many edges before it takes room in the queue. */
const MOST_GATHERED: u32 = 512;

/** Where the workspace is free again. */
export const AFTER_GATHERED: usize = AFTER_NOTES + 4 * MOST_GATHERED;

let gathered: u32 = 0;

export function enqueue(edge: u32): void {
  setInt(workspace + AFTER_NOTES, gathered++, edge);
  if (gathered == MOST_GATHERED) flushQueue();
}

/** Call it before a chunk ends. */
export function flushQueue(): void {
  if (gathered == 0) return;
  const to = wordOf(arrayAt(EdgeSlot.Queue), atomic.add<u32>(4 * EdgeSlot.QueueLength, gathered));
  for (let i: u32 = 0; i < gathered; i++) setInt(to, i, intAt(workspace + AFTER_NOTES, i));
  gathered = 0;
}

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
export function queueWeakEdges(chunk: u32): void {
  const level = get(EdgeSlot.Level);
  for (let segment = firstOf(chunk), last = firstOf(chunk + 1); segment < last; segment++) {
    const state = pairOf(arrayAt(EdgeSlot.Segments), segment);
    const counts = wordOf(arrayAt(EdgeSlot.Counts), segment * SEGMENT_EDGES);
    const waiting = waitingIn(segment);
    let kept = waiting;
    let least = u32(i32.MAX_VALUE);
    for (let at = waiting, end = waiting + 2 * load<u32>(state); at < end; at += 2) {
      const offset = u32(load<u16>(at));
      const count = intAt(counts, offset);
      if (i32(count) > i32(level)) {
        least = min(least, count);
        store<u16>(kept, offset);
        kept += 2;
      } else if (count <= level) {
        enqueue(segment * SEGMENT_EDGES + offset);
      }
    }
    store<u32>(state, u32(kept - waiting) >> 1);
    store<u32>(state, least, 4);
  }
  flushQueue();
}

// Intersects two neighbour lists, in three ways. Each queues the vertices that the lists share: the
// third corners of triangles.
import { ThreadSlot } from '../layout';
import { intAt, threadArrayAt, wordOf, workspace } from './board';
import { NOWHERE, positionInHub } from './hubs';
import { markedAmong } from './marks';
import { maybeSharedAmong, positionByScan } from './scan';
import { flag, tally } from './tallies';

/** Comparing an entry with this many others costs about as much as testing it for a mark. */
export const MAX_COMPARED: u32 = 48;

export const NEVER: usize = usize(-1);

export let cornersEnd: usize = 0;
let cornersStart: usize = 0;
let flushedAt: usize = 0;

/** Starts the queue at an address. Whenever it reaches the other, it is tallied and emptied. */
export function queueCorners(start: usize, talliedAt: usize): void {
  cornersStart = cornersEnd = start;
  flushedAt = talliedAt;
}

/** Queues the list's marked entries as corners, and returns how many there are. */
export function collect(list: usize, length: u32): u32 {
  let found: u32 = 0;
  for (let first: u32 = 0; first < length; first += 64) {
    const entries = wordOf(list, first);
    let marked = markedAmong(entries, min<u32>(length - first, 64));
    if (marked == 0) continue;
    found += u32(popcnt(marked));
    let queued = cornersEnd;
    for (; marked != 0; marked &= marked - 1, queued += 4) {
      store<u32>(queued, load<u32>(entries + 4 * usize(ctz(marked))));
    }
    cornersEnd = queued;
    if (queued >= flushedAt) tallyCorners();
  }
  return found;
}

/** The same for the entries that a short list has too. */
export function collectByComparing(list: usize, length: u32, short: usize, shortLength: u32): u32 {
  let queued = cornersEnd;
  for (let first: u32 = 0; first < length; first += 32) {
    const entries = wordOf(list, first);
    let maybe = maybeSharedAmong(entries, min<u32>(length - first, 32), short, shortLength);
    for (; maybe != 0; maybe &= maybe - 1) {
      const vertex = intAt(entries, ctz(maybe));
      if (positionByScan(short, shortLength, vertex) == NOWHERE) continue;
      store<u32>(queued, vertex);
      queued += 4;
    }
  }
  const found = u32(queued - cornersEnd) >> 2;
  cornersEnd = queued;
  if (queued >= flushedAt) tallyCorners();
  return found;
}

/** The same for the entries that are among a hub's first `hubLength`. */
export function collectByTable(hubList: usize, hubLength: u32, list: usize, length: u32): u32 {
  let found: u32 = 0;
  for (let i: u32 = 0; i < length; i++) {
    if (positionInHub(hubList, intAt(list, i)) >= hubLength) continue;
    found++;
    store<u32>(cornersEnd, intAt(list, i));
    cornersEnd += 4;
    if (cornersEnd >= flushedAt) tallyCorners();
  }
  return found;
}

export function tallyCorners(): void {
  const tallies = threadArrayAt(workspace, ThreadSlot.Tallies);
  const end = cornersEnd;
  cornersEnd = cornersStart;
  for (let at = cornersEnd; at < end; at += 4) tally(tallies, load<u32>(at), 1);
  flag(threadArrayAt(workspace, ThreadSlot.TallyFlags), cornersEnd, end);
}

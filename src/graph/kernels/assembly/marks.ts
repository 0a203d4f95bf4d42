// Marking, unmarking and testing a list's entries, four at a time. A list's last four may be fewer:
// the missing ones repeat the first of them, so there is no second loop to mispredict.
import { markWordOf } from './memory';

/** The offset of entry `lane` of the last four, or 0 where only `bytes` are left. */
function offsetOf(lane: usize, bytes: usize): usize {
  return usize(bytes > 4 * lane) * 4 * lane;
}

function markOne(marks: usize, w: u32): void {
  store<u32>(markWordOf(marks, w), load<u32>(markWordOf(marks, w)) | (1 << w));
}

function markFour(marks: usize, a: u32, b: u32, c: u32, d: u32): void {
  markOne(marks, a);
  markOne(marks, b);
  markOne(marks, c);
  markOne(marks, d);
}

/** The list is not empty. */
export function mark(marks: usize, list: usize, end: usize): void {
  let at = list;
  for (; at + 16 < end; at += 16) {
    markFour(marks, load<u32>(at), load<u32>(at, 4), load<u32>(at, 8), load<u32>(at, 12));
  }
  const b = load<u32>(at + offsetOf(1, end - at));
  const c = load<u32>(at + offsetOf(2, end - at));
  markFour(marks, load<u32>(at), b, c, load<u32>(at + offsetOf(3, end - at)));
}

function unmarkFour(marks: usize, a: u32, b: u32, c: u32, d: u32): void {
  store<u32>(markWordOf(marks, a), 0);
  store<u32>(markWordOf(marks, b), 0);
  store<u32>(markWordOf(marks, c), 0);
  store<u32>(markWordOf(marks, d), 0);
}

/** The list is not empty. */
export function unmark(marks: usize, list: usize, end: usize): void {
  let at = list;
  for (; at + 16 < end; at += 16) {
    unmarkFour(marks, load<u32>(at), load<u32>(at, 4), load<u32>(at, 8), load<u32>(at, 12));
  }
  const b = load<u32>(at + offsetOf(1, end - at));
  const c = load<u32>(at + offsetOf(2, end - at));
  unmarkFour(marks, load<u32>(at), b, c, load<u32>(at + offsetOf(3, end - at)));
}

function markOf(marks: usize, entry: usize): u32 {
  const w = load<u32>(entry);
  return (load<u32>(markWordOf(marks, w)) >> w) & 1;
}

function marksOfFour(marks: usize, a: usize, b: usize, c: usize, d: usize): u32 {
  return (
    markOf(marks, a) | (markOf(marks, b) << 1) | (markOf(marks, c) << 2) | (markOf(marks, d) << 3)
  );
}

/** A bit for each marked one of 1 to 64 entries. It stores nothing, so its loads run freely. */
export function markedAmong(marks: usize, list: usize, end: usize): u64 {
  let marked: u64 = 0;
  let shift: u64 = 0;
  let at = list;
  for (; at + 16 < end; at += 16, shift += 4) {
    marked |= u64(marksOfFour(marks, at, at + 4, at + 8, at + 12)) << shift;
  }
  const left = end - at;
  const b = at + offsetOf(1, left);
  const last = marksOfFour(marks, at, b, at + offsetOf(2, left), at + offsetOf(3, left));
  return marked | (u64(last & ((1 << u32(left >> 2)) - 1)) << shift);
}

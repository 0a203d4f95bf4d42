// Writes a checkpoint's entries, as docs/architecture.md has them, and returns their length in bytes.
// But for the counts, these run beside other threads' jobs, so their arguments are not on the board.
// An array is given by the index of its first word, and `previous` is the vertex of the entry before.
import { Count, IdTag, PAGE_SHIFT, Reader, Slot, Stretch, TextEntry, VACANT } from '../layout';
import { arrayAt, get, intAt, pairOf, setInt, unflagged, wordOf } from './board';
import { takePage, takeWord } from './change-log';
import { countsOf } from './tallies';
import { entryAt } from './text-ids';
import { putNumber } from './varint';

function putHead(at: usize, step: i32, flag: u32): usize {
  const zigzag: u32 = (step << 1) ^ (step >> 31);
  return putNumber(at, 2 * u64(zigzag) + flag);
}

function lengthTo(end: usize): u32 {
  return u32(end - arrayAt(Slot.Written));
}

export function writeIds(vertices: u32, count: u32, previous: u32): u32 {
  let at = arrayAt(Slot.Written);
  for (let i: u32 = 0; i < count; i++) {
    const vertex = intAt(0, vertices + i);
    const key: i32 = intAt(arrayAt(Slot.Keys), vertex);
    at = putHead(at, vertex - previous, 0);
    previous = vertex;
    if (key >= VACANT) {
      store<u8>(at++, key == VACANT ? IdTag.Vacant : IdTag.Integer);
      if (key != VACANT) at = putNumber(at, key);
      continue;
    }
    const length = intAt(entryAt(~key), TextEntry.Length);
    const text = wordOf(entryAt(~key), TextEntry.Bytes);
    at = putNumber(at, u64(length) + IdTag.Text);
    for (let k: usize = 0; k < length; k += 16) v128.store(at + k, v128.load(text + k));
    at += length;
  }
  return lengthTo(at);
}

/** The counts that have changed in a stretch of pages, or all that are not zero, as a whole segment. */
export function writeCounts(chunk: u32): void {
  const stretch = wordOf(arrayAt(Slot.Listed), Stretch.Words * chunk);
  const takesAll = get(Slot.WritesAllCounts);
  const start = arrayAt(Slot.Written) + intAt(stretch, Stretch.Start);
  let at = start;
  let previous: u32 = 0;
  for (let page = intAt(stretch, Stretch.Page); page < intAt(stretch, Stretch.EndPage); page++) {
    if ((takePage(Slot.CountLog, Reader.Checkpoint, page) | takesAll) == 0) continue;
    for (let first = page << PAGE_SHIFT; first < (page + 1) << PAGE_SHIFT; first += 32) {
      let bits = takeWord(Slot.CountLog, Reader.Checkpoint, first) | -takesAll;
      for (; bits != 0; bits &= bits - 1) {
        const vertex = first + ctz(bits);
        const degree = intAt(countsOf(vertex), Count.Degree);
        if (takesAll && degree == 0) continue;
        at = putNumber(putHead(at, vertex - previous, 0), degree);
        at = putNumber(at, i64(load<f64>(countsOf(vertex))));
        previous = vertex;
      }
    }
  }
  setInt(stretch, Stretch.Bytes, u32(at - start));
}

export function writeEdges(pairs: u32, count: u32, previous: u32, removes: u32): u32 {
  let at = arrayAt(Slot.Written);
  for (let pair = wordOf(0, pairs), end = pairOf(pair, count); pair < end; pair += 8) {
    const ends = load<u64>(pair);
    at = putNumber(putHead(at, u32(ends) - previous, removes), ends >> 32);
    previous = u32(ends);
  }
  return lengthTo(at);
}

/** A complemented second end is a removal. */
export function writeRecords(pairs: u32, count: u32, previous: u32, times: u32): u32 {
  let at = arrayAt(Slot.Written);
  for (let i: u32 = 0; i < count; i++) {
    const ends = load<u64>(pairOf(wordOf(0, pairs), i));
    const other = u32(ends >> 32);
    at = putNumber(putHead(at, u32(ends) - previous, other >> 31), unflagged(other));
    store<u64>(at, load<u64>(pairOf(wordOf(0, times), i)));
    at += 8;
    previous = u32(ends);
  }
  return lengthTo(at);
}

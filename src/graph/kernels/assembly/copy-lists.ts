// Copies lists for a snapshot.
import { SPARE_ENTRIES_PER_CHUNK, Slot } from '../layout';
import { arrayAt, intAt, pairOf, wordOf, workspace } from './board';
import { degreeOf, headerOf, listOf } from './lists';
import { AFTER_NOTES, BLOCK, firstNote, loadNoted, noteWords } from './prefetch';

/** Up to this length, counting each entry's smaller ones beats any sort that branches. */
const MAX_COUNTED: u32 = 48;
const MAX_BUCKET_BITS: u32 = 8;
/** A level's bucket starts. A range of 2^31 shrinks at least fourfold a level, so 16 levels do. */
const LEVEL_BYTES: usize = 4 * ((1 << MAX_BUCKET_BITS) + 1);

/** Stages the lists of a stretch of the order, end to end, renumbered by rank and sorted. */
export function copyLists(chunk: u32): void {
  const cut = pairOf(arrayAt(Slot.Cuts), chunk);
  const from = intAt(cut, 0);
  const to = intAt(cut, 2);
  const order = arrayAt(Slot.Order);
  const headers = workspace + AFTER_NOTES;
  const levels = headers + 8 * BLOCK;
  let out = wordOf(arrayAt(Slot.Staged), intAt(cut, 1));
  const spare = wordOf(arrayAt(Slot.StagedSpare), intAt(cut, 1) + SPARE_ENTRIES_PER_CHUNK * chunk);
  for (let block = from; block < to; block += BLOCK) {
    const headersEnd = pairOf(headers, min<u32>(to - block, BLOCK));
    for (let at = headers, i = block; at < headersEnd; at += 8, i++) {
      store<u64>(at, load<u64>(headerOf(intAt(order, i))));
    }
    let notes = firstNote();
    for (let at = headers; at < headersEnd; at += 8)
      notes = noteWords(notes, listOf(at), degreeOf(at));
    loadNoted(notes);

    let end = spare;
    for (let at = headers; at < headersEnd; at += 8) {
      const list = listOf(at);
      const bytes = usize(degreeOf(at)) << 2;
      for (let i: usize = 0; i < bytes; i += 16) v128.store(end + i, v128.load(list + i));
      end += bytes;
    }
    v128.store(end, i32x4.splat(0));
    renumber(arrayAt(Slot.Ranks), spare, end);

    for (let at = headers, list = spare; at < headersEnd; at += 8) {
      sortInto(out, list, degreeOf(at), levels);
      out = wordOf(out, degreeOf(at));
      list = wordOf(list, degreeOf(at));
    }
  }
}

/** It goes by whole vectors, so what follows the end must be vertices too. */
export function renumber(ranks: usize, start: usize, end: usize): void {
  for (let at = start; at < end; at += 16) {
    let found = v128.load32_zero(wordOf(ranks, load<u32>(at)));
    found = v128.load32_lane(wordOf(ranks, load<u32>(at, 4)), found, 1);
    found = v128.load32_lane(wordOf(ranks, load<u32>(at, 8)), found, 2);
    v128.store(at, v128.load32_lane(wordOf(ranks, load<u32>(at, 12)), found, 3));
  }
}

/** Only distinct values come out sorted. `values` is left in disorder. */
export function sortInto(out: usize, values: usize, length: u32, starts: usize): void {
  if (length <= MAX_COUNTED) return placeByCount(out, values, length);
  const end = values + (length << 2);
  let low = u32(-1);
  let high: u32 = 0;
  for (let at = values; at < end; at += 4) {
    low = min(low, load<u32>(at));
    high = max(high, load<u32>(at));
  }
  if (high - low < length - 1) return;
  const bits = min<u32>(MAX_BUCKET_BITS, 28 - clz(length));
  const shift: u32 = 32 - clz(high - low) - bits;
  const buckets: u32 = ((high - low) >> shift) + 1;

  // Each bucket is filled from its end, which leaves `starts` holding where it starts.
  for (let b: u32 = 0; b <= buckets; b++) store<u32>(starts + (b << 2), 0);
  for (let at = values; at < end; at += 4) {
    const bucket = starts + (((load<u32>(at) - low) >> shift) << 2);
    store<u32>(bucket, load<u32>(bucket) + 4);
  }
  for (let b: u32 = 1; b <= buckets; b++) {
    store<u32>(starts + (b << 2), intAt(starts, b) + intAt(starts, b - 1));
  }
  for (let at = values; at < end; at += 4) {
    const value = load<u32>(at);
    const bucket = starts + (((value - low) >> shift) << 2);
    const place = load<u32>(bucket) - 4;
    store<u32>(bucket, place);
    store<u32>(out + place, value);
  }
  memory.copy(values, out, length << 2);
  for (let b: u32 = 0; b < buckets; b++) {
    const start = intAt(starts, b);
    const size = (intAt(starts, b + 1) - start) >> 2;
    sortInto(out + start, values + start, size, starts + LEVEL_BYTES);
  }
}

/** Puts each value after as many as are smaller, four values at a time. */
function placeByCount(out: usize, values: usize, length: u32): void {
  const end = values + (length << 2);
  for (let at = values; at < end; at += 16) {
    // Lanes past the end repeat the first, and so land where it does.
    const isReal = i32x4.lt_s(i32x4(0, 4, 8, 12), i32x4.splat(i32(end - at)));
    const four = v128.bitselect(v128.load(at), v128.load32_splat(at), isReal);
    let smaller = i32x4.splat(0);
    for (let other = values; other < end; other += 4) {
      smaller = i32x4.sub(smaller, i32x4.gt_s(four, v128.load32_splat(other)));
    }
    v128.store32_lane(wordOf(out, i32x4.extract_lane(smaller, 0)), four, 0);
    v128.store32_lane(wordOf(out, i32x4.extract_lane(smaller, 1)), four, 1);
    v128.store32_lane(wordOf(out, i32x4.extract_lane(smaller, 2)), four, 2);
    v128.store32_lane(wordOf(out, i32x4.extract_lane(smaller, 3)), four, 3);
  }
}

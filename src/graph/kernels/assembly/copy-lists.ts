import { BLOCK, LINES_BYTES, headerOf, intAt, loadLines, noteLines } from './memory';

/** Up to this length, counting each entry's smaller ones beats any sort that branches. */
const MAX_COUNTED: u32 = 48;
const MAX_BUCKET_BITS: u32 = 8;
/** A level's bucket starts. A range of 2^29 shrinks at least fourfold a level, so 15 levels do. */
const LEVEL_BYTES: usize = 4 * ((1 << MAX_BUCKET_BITS) + 1);

/**
 * Writes the lists of `order[from .. to)` end to end at `out`, renumbered by `ranks` and sorted.
 * `spare` has room for as many entries.
 */
export function copyLists(
  headers: usize,
  order: usize,
  ranks: usize,
  from: u32,
  to: u32,
  out: usize,
  spare: usize,
  workspace: usize,
): void {
  const blockHeaders = workspace + LINES_BYTES;
  const levels = blockHeaders + 8 * BLOCK;
  for (let block = from; block < to; block += BLOCK) {
    const count = min<u32>(to - block, BLOCK);
    for (let i: u32 = 0; i < count; i++) {
      store<u64>(headerOf(blockHeaders, i), load<u64>(headerOf(headers, intAt(order, block + i))));
    }
    let notes = workspace;
    for (let i: u32 = 0; i < count; i++) {
      notes = noteLines(notes, intAt(blockHeaders, 2 * i) << 2, intAt(blockHeaders, 2 * i + 1));
    }
    loadLines(workspace, notes);

    let end = spare;
    for (let i: u32 = 0; i < count; i++) {
      const list: usize = intAt(blockHeaders, 2 * i) << 2;
      const bytes: usize = intAt(blockHeaders, 2 * i + 1) << 2;
      for (let at: usize = 0; at < bytes; at += 16) v128.store(end + at, v128.load(list + at));
      end += bytes;
    }
    renumber(ranks, spare, end);

    for (let i: u32 = 0, list = spare; i < count; i++) {
      const length = intAt(blockHeaders, 2 * i + 1);
      sortInto(out, list, length, levels);
      out += length << 2;
      list += length << 2;
    }
  }
}

function renumber(ranks: usize, start: usize, end: usize): void {
  v128.store(end, i32x4.splat(0));
  for (let at = start; at < end; at += 16) {
    const places = i32x4.add(i32x4.shl(v128.load(at), 2), i32x4.splat(i32(ranks)));
    let found = v128.load32_zero(i32x4.extract_lane(places, 0));
    found = v128.load32_lane(i32x4.extract_lane(places, 1), found, 1);
    found = v128.load32_lane(i32x4.extract_lane(places, 2), found, 2);
    v128.store(at, v128.load32_lane(i32x4.extract_lane(places, 3), found, 3));
  }
}

/** The values are distinct. `values` is left in disorder. */
function sortInto(out: usize, values: usize, length: u32, starts: usize): void {
  if (length <= MAX_COUNTED) return placeByCount(out, values, length);
  const end = values + (length << 2);
  let low = u32(-1);
  let high: u32 = 0;
  for (let at = values; at < end; at += 4) {
    low = min(low, load<u32>(at));
    high = max(high, load<u32>(at));
  }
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
    const places = i32x4.add(i32x4.shl(smaller, 2), i32x4.splat(i32(out)));
    v128.store32_lane(i32x4.extract_lane(places, 0), four, 0);
    v128.store32_lane(i32x4.extract_lane(places, 1), four, 1);
    v128.store32_lane(i32x4.extract_lane(places, 2), four, 2);
    v128.store32_lane(i32x4.extract_lane(places, 3), four, 3);
  }
}

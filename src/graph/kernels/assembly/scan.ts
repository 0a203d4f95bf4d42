// Searching lists by comparing their entries, a vector at a time.
import { wordOf } from './board';

function equalIn(quad: usize, next: usize, four: v128): v128 {
  return i16x8.narrow_i32x4_s(i32x4.eq(v128.load(quad), four), i32x4.eq(v128.load(next), four));
}

/**
 * A bit for each of 16 entries that is the wanted one. A short list's block is less than a line, and
 * the next line is not in the cache, so its quads are read again in place of those past its end.
 */
function equalAmong(entries: usize, listLength: u32, four: v128): u32 {
  const second = usize(listLength > 4) << 4;
  const half = entries + (usize(listLength > 8) << 5);
  const low = equalIn(entries, entries + second, four);
  return i8x16.bitmask(i8x16.narrow_i16x8_s(low, equalIn(half, half + second, four)));
}

/** Sixteen at a time, so that most lists take one turn. What lies past the end is ignored. */
export function positionByScan(list: usize, length: u32, wanted: u32): u32 {
  const four = i32x4.splat(wanted);
  let position: u32 = 0;
  let found: u32;
  do {
    found = equalAmong(wordOf(list, position), length, four);
    position += 16;
  } while ((found | u32(position >= length)) == 0);
  position += ctz(found) - 16;
  return position | -u32(position >= length);
}

/** No branch depends on what the list holds, and up to 32 entries take none at all. */
export function contains(list: usize, length: u32, wanted: u32): bool {
  const four = i32x4.splat(wanted);
  const beforeLast = (length - u32(length > 0)) & ~15;
  const last = wordOf(list, beforeLast);
  let found = equalAmong(last, length, four) & ((1 << (length - beforeLast)) - 1);
  found |= equalAmong(list, length, four) & -u32(beforeLast > 0);
  for (let at = list + 64; at < last; at += 64) found |= equalAmong(at, 16, four);
  return found != 0;
}

function lowHalvesOf(quad: usize, next: usize): v128 {
  return v128.shuffle<i16>(v128.load(quad), v128.load(next), 0, 2, 4, 6, 8, 10, 12, 14);
}

/**
 * A bit for each of 1 to 32 entries that a short list, not empty, may have too. Every pair is
 * compared, but only by its low 16 bits, so that a vector holds eight.
 */
export function maybeSharedAmong(entries: usize, count: u32, list: usize, length: u32): u32 {
  const second = usize(count > 4) << 4;
  const half = usize(count > 8) << 5;
  const rest = entries + (usize(count > 16) << 6);
  const a = lowHalvesOf(entries, entries + second);
  const b = lowHalvesOf(entries + half, entries + half + second);
  const c = lowHalvesOf(rest, rest + second);
  const d = lowHalvesOf(rest + half, rest + half + second);
  let inA = i16x8.splat(0);
  let inB = inA;
  let inC = inA;
  let inD = inA;
  const end = wordOf(list, length);
  let at = list;
  // With the test at the top, V8 would pack the entries anew in each turn.
  do {
    const eight = v128.load16_splat(at);
    inA = v128.or(inA, i16x8.eq(a, eight));
    inB = v128.or(inB, i16x8.eq(b, eight));
    inC = v128.or(inC, i16x8.eq(c, eight));
    inD = v128.or(inD, i16x8.eq(d, eight));
  } while ((at += 4) < end);
  const low: u32 = i8x16.bitmask(i8x16.narrow_i16x8_s(inA, inB));
  const high: u32 = i8x16.bitmask(i8x16.narrow_i16x8_s(inC, inD));
  return (low | (high << 16)) & (u32(-1) >> (32 - count));
}

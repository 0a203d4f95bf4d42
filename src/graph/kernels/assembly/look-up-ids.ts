// The tables are int-table.ts's and the entries text-ids.ts's, so the hashes must be theirs too.
import { BLOCK, LINES_BYTES, intAt, loadLines, noteLines } from './memory';

const GOLDEN_RATIO: u32 = 0x9e3779b1;
const TEXT_MULTIPLIER: u32 = 0x2c1b3c6d;
const ENTRY_LENGTH: usize = 4;
const ENTRY_BYTES: usize = 8;

/** For when every id is a small integer, and the sparse table is empty. */
export function lookUpDirect(direct: usize, bound: u32, codes: usize, count: u32): void {
  const end = codes + (count << 2);
  const bounds = i32x4.splat(bound);
  let at = codes;
  for (; at + 16 <= end; at += 16) {
    const ids = v128.load(at);
    const isBelow = i32x4.lt_s(ids, bounds);
    const places = i32x4.add(i32x4.shl(v128.and(ids, isBelow), 2), i32x4.splat(i32(direct)));
    let found = v128.load32_zero(i32x4.extract_lane(places, 0));
    found = v128.load32_lane(i32x4.extract_lane(places, 1), found, 1);
    found = v128.load32_lane(i32x4.extract_lane(places, 2), found, 2);
    found = v128.load32_lane(i32x4.extract_lane(places, 3), found, 3);
    v128.store(at, i32x4.sub(v128.and(found, isBelow), i32x4.splat(1)));
  }
  for (; at < end; at += 4) {
    store<u32>(at, load<u32>(at) < bound ? intAt(direct, load<u32>(at)) - 1 : -1);
  }
}

function homeOf(key: u32, seed: u32, shift: u32): u32 {
  const mixed = (key ^ seed) * GOLDEN_RATIO;
  return ((mixed ^ (mixed >> 15)) * GOLDEN_RATIO) >> shift;
}

/** The value of the first slot with this key, or -1. */
function firstValue(table: usize, shift: u32, home: usize, key: u32): u32 {
  const mask = (usize(8) << (32 - shift)) - 1;
  let slot = home;
  while (load<u32>(slot, 4) != 0 && load<u32>(slot) != key)
    slot = table + ((slot - table + 8) & mask);
  return load<u32>(slot, 4) - 1;
}

function mix(hash: u32, word: u32): u32 {
  const mixed = (hash ^ word) * TEXT_MULTIPLIER;
  return mixed ^ (mixed >> 15);
}

/** The 1 to 4 bytes from `at` to `end`, padded with zeros. */
function lastWord(at: usize, end: usize): u32 {
  return load<u32>(at) & (u32(-1) >> (32 - 8 * u32(end - at)));
}

function hashOf(start: usize, end: usize, seed: u32): u32 {
  let hash = mix(seed, u32(end - start));
  let at = start;
  for (; at + 4 < end; at += 4) hash = mix(hash, load<u32>(at));
  return at < end ? mix(hash, lastWord(at, end)) : hash;
}

function isEntryOf(entry: usize, start: usize, end: usize): bool {
  if (load<u32>(entry, ENTRY_LENGTH) != u32(end - start)) return false;
  let stored = entry + ENTRY_BYTES;
  let at = start;
  for (; at + 16 < end; at += 16, stored += 16) {
    if (v128.any_true(v128.xor(v128.load(at), v128.load(stored)))) return false;
  }
  const differing = i8x16.bitmask(i8x16.ne(v128.load(at), v128.load(stored)));
  return (differing & ((1 << i32(end - at)) - 1)) == 0;
}

export function lookUpIds(
  direct: usize,
  bound: u32,
  sparse: usize,
  sparseShift: u32,
  table: usize,
  tableShift: u32,
  entries: usize,
  seed: u32,
  text: usize,
  offsets: usize,
  codes: usize,
  count: u32,
  workspace: usize,
): void {
  // Each id's address in its table, and then its entry's; and a text id's hash.
  const places = workspace + LINES_BYTES;
  const hashes = places + 8 * BLOCK + 16;

  for (let block = codes, end = codes + (count << 2); block < end; block += 8 * BLOCK) {
    const bytes = min<usize>(end - block, 8 * BLOCK);
    for (let i: usize = 0; i < bytes; i += 4) {
      const code = load<i32>(block + i);
      let place = direct + (code << 2);
      if (code < 0) {
        const hash = hashOf(text + intAt(offsets, ~code), text + intAt(offsets, ~code + 1), seed);
        store<u32>(hashes + i, hash);
        place = table + (homeOf(hash, seed, tableShift) << 3);
      } else if (u32(code) >= bound) {
        place = sparse + (homeOf(code, seed, sparseShift) << 3);
      }
      store<u32>(places + i, u32(place));
    }
    loadLines(places, places + bytes);

    let notes = workspace;
    for (let i: usize = 0; i < bytes; i += 4) {
      const code = load<i32>(block + i);
      if (code >= 0) continue;
      const found = firstValue(table, tableShift, load<u32>(places + i), load<u32>(hashes + i));
      const entry: usize = found == u32(-1) ? 0 : entries + (found << 2);
      store<u32>(places + i, u32(entry));
      const length = intAt(offsets, ~code + 1) - intAt(offsets, ~code);
      notes = noteLines(notes, entry, 2 + max<u32>(4, (length + 3) >> 2));
    }
    loadLines(workspace, notes);

    for (let i: usize = 0; i < bytes; i += 4) {
      const code = load<i32>(block + i);
      const place: usize = load<u32>(places + i);
      let vertex = u32(-1);
      if (code >= 0) {
        vertex =
          u32(code) < bound ? load<u32>(place) - 1 : firstValue(sparse, sparseShift, place, code);
      } else if (place != 0) {
        const start = text + intAt(offsets, ~code);
        if (isEntryOf(place, start, text + intAt(offsets, ~code + 1))) vertex = load<u32>(place);
      }
      store<u32>(block + i, vertex);
    }
  }
}

// WebAssembly has no prefetch instruction. So a kernel notes the cache lines that a block of its
// work will need, and loads them in a loop that is tight enough for the misses to overlap.
import { WORKSPACE_FREE, workspace } from './board';

/** Edges a block: enough misses to overlap, few enough lines to stay in the cache. */
export const BLOCK: u32 = 128;

/** Past this many lines of one list, the processor's own prefetcher has caught on. */
const MAX_LINES_AHEAD: u32 = 12;

/** Where the workspace is free again after the notes. */
export const AFTER_NOTES: usize = WORKSPACE_FREE + 4 * 2 * BLOCK * (MAX_LINES_AHEAD + 1);

export function firstNote(): usize {
  return workspace + WORKSPACE_FREE;
}

/** Returns the new end of the notes. */
export function note(notes: usize, address: usize): usize {
  store<u32>(notes, u32(address >> 6));
  return notes + 4;
}

/** The same for all the lines of `length` words. */
export function noteWords(notes: usize, address: usize, length: u32): usize {
  const count = ((u32(address) & 63) + (length << 2) + 63) >> 6;
  const lines = i32x4.add(i32x4.splat(i32(address >> 6)), i32x4(0, 1, 2, 3));
  v128.store(notes, lines);
  v128.store(notes, i32x4.add(lines, i32x4.splat(4)), 16);
  v128.store(notes, i32x4.add(lines, i32x4.splat(8)), 32);
  return notes + (min(count, MAX_LINES_AHEAD) << 2);
}

function loadLine(line: u32): u32 {
  return load<u8>(usize(line) << 6);
}

/** What it read is stored, so that the loads are not optimized away. */
export function loadNoted(end: usize): void {
  v128.store(end, i32x4.splat(0));
  let loaded: u32 = 0;
  for (let at = firstNote(); at < end; at += 16) {
    const lines = v128.load(at);
    loaded ^= loadLine(i32x4.extract_lane(lines, 0)) ^ loadLine(i32x4.extract_lane(lines, 1));
    loaded ^= loadLine(i32x4.extract_lane(lines, 2)) ^ loadLine(i32x4.extract_lane(lines, 3));
  }
  store<u32>(end, loaded);
}

/** So many of an array's items are loaded at a time: each is a single line. */
export const ITEMS_AHEAD: u32 = 4 * BLOCK;

/**
 * Loads an array's items, of 2^`widthBits` bytes, at up to ITEMS_AHEAD of `count` indices. An index
 * may be complemented, and one above `last` stands for that.
 */
export function loadItems(
  array: usize,
  widthBits: u32,
  last: u32,
  indices: usize,
  count: u32,
): void {
  const firstLine = i32x4.splat(i32(array >> 6));
  const notes = firstNote();
  const bytes = usize(min(count, ITEMS_AHEAD)) << 2;
  for (let i: usize = 0; i < bytes; i += 16) {
    const four = v128.load(indices + i);
    const plain = i32x4.min_u(v128.xor(four, i32x4.shr_s(four, 31)), i32x4.splat(last));
    v128.store(notes + i, i32x4.add(firstLine, i32x4.shr_u(plain, 6 - widthBits)));
  }
  loadNoted(notes + bytes);
}

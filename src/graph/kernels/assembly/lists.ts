// One vertex's list. Its header is the start of its block and its degree.
import { Slot } from '../layout';
import { arrayAt, intAt, pairOf, setInt, wordOf } from './board';
import { NOWHERE, cover, dropTable, handOverTable, positionInHub } from './hubs';
import { startWithoutTable, swapInHub, truncate } from './hubs';
import { HUB_DEGREE, capacityOf, classFor, give, listAt, take } from './pool';

export function headerOf(vertex: u32): usize {
  return pairOf(arrayAt(Slot.Headers), vertex);
}

export function listOf(header: usize): usize {
  return listAt(load<u32>(header));
}

export function degreeOf(header: usize): u32 {
  return load<u32>(header, 4);
}

function classAddressOf(vertex: u32): usize {
  return arrayAt(Slot.Classes) + vertex;
}

function classOf(vertex: u32): u32 {
  return load<u8>(classAddressOf(vertex));
}

function isHubClass(sizeClass: u32): bool {
  return capacityOf(sizeClass) >= HUB_DEGREE;
}

/** Moves the list to a block of another class. False if the memory is full. */
function move(vertex: u32, sizeClass: u32): bool {
  const header = headerOf(vertex);
  const oldClass = classOf(vertex);
  const block = sizeClass == 0 ? 0 : take(vertex, sizeClass);
  if (block == 0 && sizeClass != 0) return false;
  const from = listOf(header);
  const to = listAt(block);
  for (let at: usize = 0, bytes = usize(degreeOf(header)) << 2; at < bytes; at += 16) {
    v128.store(to + at, v128.load(from + at));
  }
  if (isHubClass(sizeClass)) startWithoutTable(to);
  if (isHubClass(oldClass)) {
    if (sizeClass > oldClass) handOverTable(from, to);
    else dropTable(vertex, from);
  }
  give(vertex, load<u32>(header), oldClass);
  store<u32>(header, block);
  store<u8>(classAddressOf(vertex), sizeClass);
  return true;
}

/** Gives an empty list room for so many entries. */
export function reserve(vertex: u32, length: u32): bool {
  store<u64>(headerOf(vertex), 0);
  store<u8>(classAddressOf(vertex), 0);
  return move(vertex, classFor(length));
}

function equalIn(quad: usize, next: usize, four: v128): v128 {
  return i16x8.narrow_i32x4_s(i32x4.eq(v128.load(quad), four), i32x4.eq(v128.load(next), four));
}

/** Sixteen at a time, so that most lists take one turn. What lies past the end is ignored. */
export function positionByScan(list: usize, length: u32, wanted: u32): u32 {
  const four = i32x4.splat(wanted);
  // A short list's block is less than a line, and the next line is not in the cache.
  const second = usize(length > 4) << 4;
  const half = usize(length > 8) << 5;
  let position: u32 = 0;
  let found: u32;
  do {
    const at = wordOf(list, position);
    const low = equalIn(at, at + second, four);
    found = i8x16.bitmask(i8x16.narrow_i16x8_s(low, equalIn(at + half, at + half + second, four)));
    position += 16;
  } while ((found | u32(position >= length)) == 0);
  position += ctz(found) - 16;
  return position | -u32(position >= length);
}

/** A bit for each of 1 to 16 entries that a short list has too. Every pair is compared. */
export function sharedAmong(entries: usize, count: u32, list: usize, length: u32): u32 {
  const second = usize(count > 4) << 4;
  const half = usize(count > 8) << 5;
  const a = v128.load(entries);
  const b = v128.load(entries + second);
  const c = v128.load(entries + half);
  const d = v128.load(entries + half + second);
  let inA = i32x4.splat(0);
  let inB = inA;
  let inC = inA;
  let inD = inA;
  for (let at = list, end = wordOf(list, length); at < end; at += 4) {
    const four = v128.load32_splat(at);
    inA = v128.or(inA, i32x4.eq(a, four));
    inB = v128.or(inB, i32x4.eq(b, four));
    inC = v128.or(inC, i32x4.eq(c, four));
    inD = v128.or(inD, i32x4.eq(d, four));
  }
  const all = i8x16.narrow_i16x8_s(i16x8.narrow_i32x4_s(inA, inB), i16x8.narrow_i32x4_s(inC, inD));
  return i8x16.bitmask(all) & ((1 << count) - 1);
}

export function positionByTable(vertex: u32, wanted: u32): u32 {
  const header = headerOf(vertex);
  if (!cover(vertex, listOf(header), degreeOf(header))) return NOWHERE;
  const position = positionInHub(listOf(header), wanted);
  return position < degreeOf(header) ? position : NOWHERE;
}

/** Every capacity is whole quads, and 1 or 3 times a power of two. So the class is seldom needed. */
export function mayBeFull(degree: u32): bool {
  return ((degree & 3) | ((degree >> ctz(degree)) >> 2)) == 0;
}

/** Returns the list's length before, or NOWHERE if the memory is full. */
export function append(header: usize, vertex: u32, neighbor: u32): u32 {
  const degree = degreeOf(header);
  const isFull = mayBeFull(degree) && degree == capacityOf(classOf(vertex));
  if (isFull && !move(vertex, classOf(vertex) + 1)) return NOWHERE;
  setInt(listOf(header), degree, neighbor);
  store<u32>(header, degree + 1, 4);
  return degree;
}

/**
 * Swaps a neighbour to just past the list's end, where counting can still see it. Returns the
 * length after, or NOWHERE if it was not there. `tidy` must come before the next `append`.
 */
export function swapOut(vertex: u32, neighbor: u32): u32 {
  const header = headerOf(vertex);
  const list = listOf(header);
  const last = degreeOf(header) - 1;
  const isHub = isHubClass(classOf(vertex));
  const position = isHub
    ? positionByTable(vertex, neighbor)
    : positionByScan(list, last + 1, neighbor);
  if (position == NOWHERE) return NOWHERE;
  if (isHub) swapInHub(list, position, last);
  setInt(list, position, intAt(list, last));
  setInt(list, last, neighbor);
  store<u32>(header, last, 4);
  return last;
}

/**
 * Shrinking only at a quarter keeps a list that hovers near a boundary from moving often. The
 * smallest block is kept, for the next vertex that gets this number.
 */
export function isTooRoomy(vertex: u32): bool {
  return max<u32>(degreeOf(headerOf(vertex)), 1) * 4 < capacityOf(classOf(vertex));
}

/** Gives back the room of what was swapped out. */
export function tidy(vertex: u32): void {
  const header = headerOf(vertex);
  if (isTooRoomy(vertex)) move(vertex, classFor(max<u32>(degreeOf(header) * 2, 1)));
  else if (isHubClass(classOf(vertex))) truncate(listOf(header), degreeOf(header));
}

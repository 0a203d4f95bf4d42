// One vertex's list. Its header is the start of its block and its degree.
import { Slot } from '../layout';
import { arrayAt, intAt, pairOf, set, setInt } from './board';
import { NOWHERE, cover, dropTable, handOverTable, positionInHub } from './hubs';
import { startWithoutTable, swapInHub, truncate } from './hubs';
import { HUB_DEGREE, capacityOf, classFor, give, listAt, take } from './pool';
import { positionByScan } from './scan';

/** Any shorter, and a list is too roomy for a hub's block. */
const LEAST_HUB_LENGTH: u32 = HUB_DEGREE / 4;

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
  if (isHub && last < LEAST_HUB_LENGTH) set(Slot.TidiesAll, 1);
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

/**
 * A bit for each of four lengths, if a list that came down to it may need `tidy`. A list comes down
 * one entry at a time, and gets too roomy at an odd length. A hub's table always needs it, so
 * `swapOut` sets `TidiesAll` for a hub whose length would not show here.
 */
export function mayNeedTidying(quad: usize): u32 {
  const lengths = v128.load(quad);
  const mayBeHubs = i32x4.ge_s(lengths, i32x4.splat(LEAST_HUB_LENGTH));
  return i32x4.bitmask(v128.or(i32x4.shl(lengths, 31), mayBeHubs));
}

/** Gives back the room of what was swapped out. */
export function tidy(vertex: u32): void {
  const header = headerOf(vertex);
  if (isTooRoomy(vertex)) move(vertex, classFor(max<u32>(degreeOf(header) * 2, 1)));
  else if (isHubClass(classOf(vertex))) truncate(listOf(header), degreeOf(header));
}

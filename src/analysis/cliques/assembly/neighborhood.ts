// Turns a root's neighbourhood into the bit matrix. Its members are places in rising order, and
// include the root's candidates: its neighbours ahead. A matrix is kept for as long as it serves
// the next roots. Searches break ties by member order alone, so their results do not depend on
// which other members a matrix has.
import { MAX_MEMBERS } from '../layout';
import { Lists, listEnd } from './lists';
import { CANDIDATES, Machine, matrix, memberCount, rowBytes } from './machine';
import { ManyWords, OneWord, Sets, TwoWords } from './sets';

/** Up to two words, a matrix is cheap to build, and the searches have faster code for its width. */
const NARROW: i32 = 128;
/** The dense part serves a root if it is at most this many times as wide as its candidates. */
const MAX_DENSE_SLACK: i32 = 16;
/** Its matrix then takes 32 MiB on each thread. */
const MAX_DENSE_MEMBERS: i32 = 1 << 14;
const ROOT_COST: i32 = 32;
const LIST_COST: i32 = 16;

/** Each member's place, as an i32. */
export const MEMBERS: usize = memory.data(4 * MAX_MEMBERS, 4);

/** Where the host puts the places of the root's neighbours, a batch at a time. */
export const BATCH_LENGTH: i32 = 256;
export const BATCH: usize = memory.data(4 * BATCH_LENGTH, 4);

/** For each number up to NARROW, the two-word set of just that member. Empty for 0. */
const SINGLETONS: usize = memory.data(16 * (NARROW + 1), 16);

/** For each place, a u16: 1 + its number as a member, or 0. */
let numbers: usize = 0;
let placeCount: i32 = 0;
let isFilled: bool = false;

/** No place from `denseEnd` on has `denseCandidates` or more. */
let denseEnd: i32 = 0;
let denseCandidates: i32 = 0;
let isDensePart: bool = false;

class Numbers {
  @inline static of(place: i32): i32 {
    return load<u16>(numbers + 2 * place);
  }

  @inline static set(place: i32, value: i32): void {
    store<u16>(numbers + 2 * place, value);
  }
}

function bytesFor(members: i32): usize {
  return max(1, (members + 63) >> 6) << 3;
}

/** Sets `row` to the members in a list, up to the place `stop`. Returns the entries it read. */
function scan<W>(row: usize, start: usize, end: usize, stop: i32): i32 {
  const table = numbers;
  let low: u64 = 0;
  let high: u64 = 0;
  if (sizeof<W>() > 2) for (let at: usize = 0; at < rowBytes; at += 8) store<u64>(row + at, 0);
  let at = start;
  for (; at < end && load<i32>(at) < stop; at += 4) {
    const number = <i32>load<u16>(table + 2 * load<i32>(at));
    if (sizeof<W>() <= 2) low |= load<u64>(16 * number, SINGLETONS);
    if (sizeof<W>() == 2) high |= load<u64>(16 * number, SINGLETONS + 8);
    if (sizeof<W>() > 2 && number != 0) Sets.add<W>(row, number - 1);
  }
  if (sizeof<W>() <= 2) store<u64>(row, low);
  if (sizeof<W>() == 2) store<u64>(row, high, 8);
  return <i32>((at - start) >> 2);
}

function usesDensePart(candidates: i32): bool {
  return (
    candidates >= denseCandidates &&
    denseEnd <= min(MAX_DENSE_MEMBERS, MAX_DENSE_SLACK * candidates)
  );
}

function serves(start: usize, end: usize): bool {
  const count = <i32>((end - start) >> 2);
  if (usesDensePart(count)) return isDensePart;
  // Beyond NARROW, half as many members again cost less than a new matrix.
  if (rowBytes > bytesFor(count > NARROW ? count + count / 2 : count)) return false;
  for (let at = end; at > start; at -= 4) if (Numbers.of(load<i32>(at - 4)) == 0) return false;
  return true;
}

/** Adds a root's candidates to the `count` members, as far as there is room. Returns the count. */
function admit(root: i32, count: i32, room: i32): i32 {
  for (let at = Lists.open(root); at < listEnd && count < room; at += 4) {
    const place = load<i32>(at);
    if (Numbers.of(place) != 0) continue;
    store<i32>(MEMBERS + 4 * count++, place);
    Numbers.set(place, count);
  }
  return count;
}

/** Sorts and renumbers the members, of which the first `sorted` are in order. */
function sortMembers(sorted: i32, count: i32): void {
  for (let i = sorted; i < count; i++) {
    const place = load<i32>(MEMBERS + 4 * i);
    let to = MEMBERS + 4 * i;
    for (; to > MEMBERS && load<i32>(to - 4) > place; to -= 4) store<i32>(to, load<i32>(to - 4));
    store<i32>(to, place);
  }
  for (let i = 0; i < count; i++) Numbers.set(load<i32>(MEMBERS + 4 * i), i + 1);
}

function admitDensePart(): i32 {
  for (let place = 0; place < denseEnd; place++) {
    store<i32>(MEMBERS + 4 * place, place);
    Numbers.set(place, place + 1);
  }
  return denseEnd;
}

function admitAround(root: i32, candidates: i32): i32 {
  let count = admit(root, 0, candidates);
  if (count <= NARROW) return count;
  // Taking in the next roots' candidates makes a clique of n cost a few matrices, not n.
  const room = min(MAX_MEMBERS, count + count / 4);
  const end = min(placeCount, root + count / 4);
  for (let next = root + 1; next < end && count < room; next++) count = admit(next, count, room);
  sortMembers(candidates, count);
  return count;
}

function chooseMembers(root: i32, candidates: i32): void {
  for (let i = 0; i < memberCount; i++) Numbers.set(load<i32>(MEMBERS + 4 * i), 0);
  isDensePart = usesDensePart(candidates);
  const count = isDensePart ? admitDensePart() : admitAround(root, candidates);
  Machine.shapeMatrix(count, bytesFor(count));
  isFilled = false;
  if (isDensePart) fillMatrix();
}

function fill<W>(): void {
  for (let u = 0; u < memberCount; u++) {
    const row = Sets.row<W>(u);
    const start = Lists.open(load<i32>(MEMBERS + 4 * u));
    Machine.spend(LIST_COST + 2 * scan<W>(row, start, listEnd, i32.MAX_VALUE));
    for (let at: usize = 0; at < Sets.bytes<W>(); at += 8) {
      for (let word = load<u64>(row + at); word != 0; word &= word - 1) {
        Sets.add<W>(Sets.row<W>(Sets.least(at, word)), u);
      }
    }
  }
}

function exclude<W>(root: i32, count: i32, rows: i32): i32 {
  const candidates = Sets.count<W>(CANDIDATES);
  for (let i = 0; i < count; i++) {
    const row = Sets.row<W>(memberCount + rows);
    Machine.reserve(row + Sets.bytes<W>());
    const place = load<i32>(BATCH + 4 * i);
    if (isDensePart && place < denseEnd) {
      Sets.copy<W>(row, Sets.row<W>(place));
      Machine.spend(Sets.words<W>());
    } else {
      const start = Lists.open(place);
      Machine.spend(LIST_COST + scan<W>(row, start, listEnd, root));
    }
    const adjacent = Sets.countCommon<W>(row, CANDIDATES);
    if (adjacent == candidates) return -1;
    rows += <i32>(adjacent != 0);
  }
  return rows;
}

/** Starts on a graph. The host then writes the lists that stay resident. */
export function attachGraph(places: i32, residentPlaces: i32, residentEntries: i32): void {
  placeCount = places;
  numbers = Lists.reserve(residentPlaces, residentEntries);
  Machine.placeMatrix(numbers + 2 * places);
  memory.fill(numbers, 0, matrix - numbers);
  isFilled = false;
  isDensePart = false;
  for (let v = 0; v < NARROW; v++) Sets.add<TwoWords>(SINGLETONS + 16 * (v + 1), v);
}

export function setDensePart(end: i32, candidates: i32): void {
  denseEnd = end;
  denseCandidates = candidates;
}

/** Chooses the members, and sets CANDIDATES. */
export function focus(root: i32): void {
  let start = Lists.open(root);
  if (!serves(start, listEnd)) {
    chooseMembers(root, <i32>((listEnd - start) >> 2));
    start = Lists.open(root);
  }
  if (rowBytes == 8) scan<OneWord>(CANDIDATES, start, listEnd, root);
  else scan<ManyWords>(CANDIDATES, start, listEnd, root);
  Machine.spend(ROOT_COST + 4 * memberCount);
}

/** Writes the edges among the members, unless they are there already. */
export function fillMatrix(): void {
  if (isFilled) return;
  if (rowBytes == 8) fill<OneWord>();
  else if (rowBytes == 16) fill<TwoWords>();
  else fill<ManyWords>();
  isFilled = true;
}

/**
 * Adds to the `rows` after the matrix one for each of the BATCH that is behind the root and adjacent
 * to a candidate, and returns their number. Or -1 if one is adjacent to all: nothing is maximal.
 */
export function addExcludedRows(root: i32, length: i32, rows: i32): i32 {
  let count = 0;
  for (let i = 0; i < length; i++) {
    const place = load<i32>(BATCH + 4 * i);
    store<i32>(BATCH + 4 * count, place);
    count += (<i32>(place > root)) & (<i32>(place < placeCount));
  }
  if (rowBytes == 8) return exclude<OneWord>(root, count, rows);
  if (rowBytes == 16) return exclude<TwoWords>(root, count, rows);
  return exclude<ManyWords>(root, count, rows);
}

export function countMembers(): i32 {
  return memberCount;
}

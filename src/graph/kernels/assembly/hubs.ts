// Where each neighbour stands in a long list, so that a small change to a hub does not scan it.
// A table covers a prefix of its list. It is made, and caught up with appends, only when asked for.
// Its cells hold a position + 1, at no more than half load.
import { intAt, setInt } from './board';
import { hashOfKey } from './int-table';
import { HUB_DEGREE, capacityOf, classFor, give, listAt, take } from './pool';

// The words of the line before a hub's list.
const TABLE = 0;
const TABLE_CLASS = 1;
const MASK = 2;
const COVERED = 3;

/** A look-up costs about as much as passing this many list entries. */
const LOOKUP_COST: u64 = 32;

export const NOWHERE: u32 = 0xffffffff;

function hubOf(list: usize): usize {
  return list - 64;
}

export function isLopsided(long: u32, short: u64): bool {
  return long >= HUB_DEGREE && u64(long) > LOOKUP_COST * short;
}

export function isCovered(list: usize, length: u32): bool {
  return intAt(hubOf(list), COVERED) >= length;
}

export function startWithoutTable(list: usize): void {
  v128.store(hubOf(list), i32x4.splat(0));
}

export function dropTable(vertex: u32, list: usize): void {
  give(vertex, intAt(hubOf(list), TABLE), intAt(hubOf(list), TABLE_CLASS));
  startWithoutTable(list);
}

export function handOverTable(list: usize, to: usize): void {
  v128.store(hubOf(to), v128.load(hubOf(list)));
}

/** The neighbour's cell, or the empty one that it would take. */
function cellOf(list: usize, neighbor: u32): usize {
  const table = listAt(intAt(hubOf(list), TABLE));
  const mask = intAt(hubOf(list), MASK);
  let index = hashOfKey(neighbor) & mask;
  while (intAt(table, index) != 0 && intAt(list, intAt(table, index) - 1) != neighbor) {
    index = (index + 1) & mask;
  }
  return table + (usize(index) << 2);
}

/** NOWHERE if the table lacks it. */
export function positionInHub(list: usize, neighbor: u32): u32 {
  return load<u32>(cellOf(list, neighbor)) - 1;
}

/** Makes the table cover `length` entries. False if the memory is full. */
export function cover(vertex: u32, list: usize, length: u32): bool {
  const hub = hubOf(list);
  if (length * 2 > intAt(hub, MASK)) {
    dropTable(vertex, list);
    const sizeClass = classFor(max<u32>(HUB_DEGREE, 2 << (32 - clz(length))));
    const table = take(vertex, sizeClass);
    if (table == 0) return false;
    memory.fill(listAt(table), 0, usize(capacityOf(sizeClass)) << 2);
    v128.store(hub, i32x4(table, sizeClass, capacityOf(sizeClass) - 1, 0));
  }
  for (let position = intAt(hub, COVERED); position < length; position++) {
    store<u32>(cellOf(list, intAt(list, position)), position + 1);
    setInt(hub, COVERED, position + 1);
  }
  return true;
}

/** Call it before the two covered entries trade places. */
export function swapInHub(list: usize, one: u32, other: u32): void {
  const cell = cellOf(list, intAt(list, one));
  store<u32>(cellOf(list, intAt(list, other)), one + 1);
  store<u32>(cell, other + 1);
}

/** Forgets the entries past `length`, which must still be in the list's block. */
export function truncate(list: usize, length: u32): void {
  const hub = hubOf(list);
  const table = listAt(intAt(hub, TABLE));
  const mask = intAt(hub, MASK);
  for (let covered = intAt(hub, COVERED); covered > length; covered--) {
    let hole = u32((cellOf(list, intAt(list, covered - 1)) - table) >> 2);
    for (let index = (hole + 1) & mask; intAt(table, index) != 0; index = (index + 1) & mask) {
      const home = hashOfKey(intAt(list, intAt(table, index) - 1));
      if (((index - home) & mask) < ((index - hole) & mask)) continue;
      setInt(table, hole, intAt(table, index));
      hole = index;
    }
    setInt(table, hole, 0);
    setInt(hub, COVERED, covered - 1);
  }
}

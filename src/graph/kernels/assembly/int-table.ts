// Hash tables of 32-bit keys, each known by its first slot on the board. A cell is a key and its
// value + 1. Linear probing at no more than half load; deleting shifts cells back, so there are no
// tombstones to pile up. A key that is itself a hash may have several cells.
import { Slot, TableSlot } from '../layout';
import { add, arrayAt, get, pairOf, set } from './board';

const GOLDEN_RATIO: u32 = 0x9e3779b1;

export function hashOfKey(key: u32): u32 {
  const mixed = (key ^ get(Slot.Seed)) * GOLDEN_RATIO;
  const hash = (mixed ^ (mixed >> 15)) * GOLDEN_RATIO;
  return hash ^ (hash >> 16);
}

function byteMaskOf(table: u32): usize {
  return (usize(8) << (32 - get(table + TableSlot.Shift))) - 1;
}

export function homeOf(table: u32, key: u32): usize {
  return pairOf(arrayAt(table + TableSlot.Cells), hashOfKey(key) >> get(table + TableSlot.Shift));
}

export function cellAfter(table: u32, cell: usize): usize {
  const cells = arrayAt(table + TableSlot.Cells);
  return cells + ((cell - cells + 8) & byteMaskOf(table));
}

export function isEmpty(cell: usize): bool {
  return load<u32>(cell, 4) == 0;
}

/** -1 in an empty cell. */
export function valueIn(cell: usize): i32 {
  return load<i32>(cell, 4) - 1;
}

/** The first cell from `from` on that has the key, or is empty. */
export function seek(table: u32, key: u32, from: usize): usize {
  let cell = from;
  while (!isEmpty(cell) && load<u32>(cell) != key) cell = cellAfter(table, cell);
  return cell;
}

export function isFull(table: u32): bool {
  return usize(get(table + TableSlot.Size)) << 4 > byteMaskOf(table);
}

export function fill(table: u32, emptyCell: usize, key: u32, value: u32): void {
  store<u32>(emptyCell, key);
  store<u32>(emptyCell, value + 1, 4);
  add(table + TableSlot.Size, 1);
}

export function insert(table: u32, key: u32, value: u32): void {
  let cell = homeOf(table, key);
  while (!isEmpty(cell)) cell = cellAfter(table, cell);
  fill(table, cell, key, value);
}

/** Takes out a cell that is known to be there. */
export function remove(table: u32, key: u32, value: u32): void {
  const mask = byteMaskOf(table);
  let hole = homeOf(table, key);
  while (valueIn(hole) != value) hole = cellAfter(table, hole);
  for (let cell = cellAfter(table, hole); !isEmpty(cell); cell = cellAfter(table, cell)) {
    if (((cell - homeOf(table, load<u32>(cell))) & mask) < ((cell - hole) & mask)) continue;
    store<u64>(hole, load<u64>(cell));
    hole = cell;
  }
  store<u64>(hole, 0);
  add(table + TableSlot.Size, -1);
}

/** Fills an empty table from the run, which is its cells of before. */
export function refillTable(table: u32): void {
  const old = arrayAt(Slot.Run);
  set(table + TableSlot.Size, 0);
  for (let cell = old, end = pairOf(old, get(Slot.RunLength)); cell < end; cell += 8) {
    if (!isEmpty(cell)) insert(table, load<u32>(cell), valueIn(cell));
  }
}

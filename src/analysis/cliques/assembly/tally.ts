// Counts terms. The term (held, pivots) stands for the cliques made of `held` given vertices and
// any subset of `pivots` others. Each term met has a row of f64 counts: column 0 is for all its
// cliques, and, when counting by vertex, column 1 + i is for those that hold member i.
import { MEMBER_BITS } from '../layout';
import { Machine, memberCount } from './machine';

const MAX_TERMS: i32 = 2048;
/** More than one step of the search can add. */
const SPARE_TERMS: i32 = 8;
const SLOTS: u32 = 1 << 14;
/** Odd and over 128, so that the terms of a two-word matrix seldom share a slot. */
const SLOTS_PER_HELD: u32 = 131;

/** Open addressing. A slot is a key, never 0, and the address of its row. */
const TABLE: usize = memory.data(8 * SLOTS, 8);
const USED_SLOTS: usize = memory.data(4 * MAX_TERMS, 4);
const TOTALS: usize = memory.data(8 * MAX_TERMS, 8);

/** Each row's `held << MEMBER_BITS | pivots`. */
export const TERM_KEYS: usize = memory.data(4 * MAX_TERMS, 4);

let rows: usize = TOTALS;
let bytesPerRow: usize = 8;
let terms: i32 = 0;

function addRow(slot: usize, key: u32): usize {
  const row = rows + <usize>terms * bytesPerRow;
  Machine.reserve(row + bytesPerRow);
  for (let at: usize = 0; at < bytesPerRow; at += 8) store<f64>(row + at, 0);
  store<u32>(slot, key);
  store<usize>(slot, row, 4);
  store<u32>(TERM_KEYS + 4 * terms, key);
  store<usize>(USED_SLOTS + 4 * terms, slot);
  terms++;
  if (tallyIsFull()) Machine.pause();
  return row;
}

function probe(index: u32, key: u32): usize {
  while (true) {
    const slot = TABLE + 8 * (index++ & (SLOTS - 1));
    if (load<u32>(slot) == key) return load<usize>(slot, 4);
    if (load<u32>(slot) == 0) return addRow(slot, key);
  }
}

export class Tally {
  /** Rows by vertex go at `scratch`, and must be cleared before the next root. Totals need not. */
  static place(byVertex: bool, scratch: usize): void {
    rows = byVertex ? scratch : TOTALS;
    bytesPerRow = byVertex ? 8 * (1 + memberCount) : 8;
  }

  @inline static row(held: i32, pivots: i32): usize {
    const key = <u32>((held << MEMBER_BITS) | pivots);
    const index = (<u32>held * SLOTS_PER_HELD + <u32>pivots) & (SLOTS - 1);
    if (load<u32>(TABLE + 8 * index) == key) return load<usize>(TABLE + 8 * index, 4);
    return probe(index, key);
  }

  @inline static add(row: usize, column: i32, count: f64): void {
    store<f64>(row + 8 * column, load<f64>(row + 8 * column) + count);
  }
}

export function tallyIsFull(): bool {
  return terms > MAX_TERMS - SPARE_TERMS;
}

export function tallyTerms(): i32 {
  return terms;
}

export function tallyRows(): usize {
  return rows;
}

export function clearTally(): void {
  while (terms > 0) store<u32>(load<usize>(USED_SLOTS + 4 * --terms), 0);
}

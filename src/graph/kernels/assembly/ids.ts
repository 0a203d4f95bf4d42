// Giving out and taking back vertex numbers. A code is a small integer id, or `~k` for the k-th id
// of the staged text. Integers below a bound are found in a plain array, as their vertex + 1.
import { Slot, VACANT } from '../layout';
import { add, arrayAt, get, intAt, setInt, wordOf } from './board';
import { logChange } from './change-log';
import { homeOf, insert, isFull, remove, seek, valueIn } from './int-table';
import { addText, findText, hashOfText, releaseText } from './text-ids';

export function textOf(code: i32): usize {
  return arrayAt(Slot.Text) + intAt(arrayAt(Slot.TextOffsets), ~code);
}

export function lengthOf(code: i32): u32 {
  const offsets = wordOf(arrayAt(Slot.TextOffsets), ~code);
  return load<u32>(offsets, 4) - load<u32>(offsets);
}

/** The id's vertex, or -1. */
export function findInteger(id: u32): i32 {
  if (id < get(Slot.DirectBound)) return intAt(arrayAt(Slot.Direct), id) - 1;
  return valueIn(seek(Slot.SparseTable, id, homeOf(Slot.SparseTable, id)));
}

export function findProbe(length: u32): i32 {
  return findText(arrayAt(Slot.Probe), length, hashOfText(arrayAt(Slot.Probe), length));
}

function indexInteger(id: u32, vertex: u32): void {
  if (id < get(Slot.DirectBound)) setInt(arrayAt(Slot.Direct), id, vertex + 1);
  else insert(Slot.SparseTable, id, vertex);
}

/** Fills the plain array and the sparse table, which must be empty. */
export function indexIntegers(): void {
  const keys = arrayAt(Slot.Keys);
  for (let vertex: u32 = 0; vertex < get(Slot.VertexSlots); vertex++) {
    if (i32(intAt(keys, vertex)) >= 0) indexInteger(intAt(keys, vertex), vertex);
  }
}

function newVertex(): u32 {
  const vertex =
    get(Slot.VacancyCount) > 0
      ? intAt(arrayAt(Slot.Vacancies), add(Slot.VacancyCount, -1) - 1)
      : add(Slot.VertexSlots, 1);
  logChange(Slot.IdLog, vertex);
  return vertex;
}

function internInteger(id: u32): u32 {
  const known = findInteger(id);
  if (known >= 0) return known;
  const vertex = newVertex();
  setInt(arrayAt(Slot.Keys), vertex, id);
  indexInteger(id, vertex);
  return vertex;
}

function internText(start: usize, length: u32): u32 {
  const hash = hashOfText(start, length);
  const known = findText(start, length, hash);
  if (known >= 0) return known;
  const vertex = newVertex();
  addText(start, length, hash, vertex);
  return vertex;
}

/** Replaces the run's missing codes by their vertices. False if a table must grow first. */
export function internMissing(): bool {
  const missing = arrayAt(Slot.Missing);
  for (let word: u32 = 0; word << 5 < get(Slot.RunLength); word++) {
    for (let bits = intAt(missing, word); bits != 0;) {
      const at = wordOf(arrayAt(Slot.Run), (word << 5) + ctz(bits));
      const code = load<i32>(at);
      if (isFull(code < 0 ? Slot.TextTable : Slot.SparseTable)) return false;
      store<u32>(at, code < 0 ? internText(textOf(code), lengthOf(code)) : internInteger(code));
      bits &= bits - 1;
      setInt(missing, word, bits);
    }
  }
  return true;
}

export function releaseId(vertex: u32): void {
  const key: i32 = intAt(arrayAt(Slot.Keys), vertex);
  if (key == VACANT) return;
  if (key < 0) releaseText(~key);
  else if (u32(key) < get(Slot.DirectBound)) setInt(arrayAt(Slot.Direct), key, 0);
  else remove(Slot.SparseTable, key, vertex);
  setInt(arrayAt(Slot.Keys), vertex, VACANT);
  setInt(arrayAt(Slot.Vacancies), add(Slot.VacancyCount, 1), vertex);
  logChange(Slot.IdLog, vertex);
}

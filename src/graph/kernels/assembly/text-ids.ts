// Ids that are not small integers. Each is a TextEntry in one array, found by its hash. A look-up
// costs two cache misses: one in the table and one in the entries.
import { Slot, TextEntry, VACANT } from '../layout';
import { add, arrayAt, get, intAt, set, setInt, wordOf } from './board';
import { cellAfter, homeOf, insert, isEmpty, remove, seek, valueIn } from './int-table';

export function entryAt(entry: u32): usize {
  return wordOf(arrayAt(Slot.TextEntries), entry);
}

export function entryWords(length: u32): u32 {
  return TextEntry.Bytes + ((length + 3) >> 2);
}

function mix(hash: u32, word: u32): u32 {
  const mixed = (hash ^ word) * 0x2c1b3c6d;
  return mixed ^ (mixed >> 15);
}

export function hashOfText(start: usize, length: u32): u32 {
  const end = start + length;
  let hash = mix(get(Slot.Seed), length);
  let at = start;
  for (; at + 4 < end; at += 4) hash = mix(hash, load<u32>(at));
  return at < end ? mix(hash, load<u32>(at) & (u32(-1) >> (32 - 8 * u32(end - at)))) : hash;
}

function hashOfEntry(entry: usize): u32 {
  return hashOfText(wordOf(entry, TextEntry.Bytes), intAt(entry, TextEntry.Length));
}

export function isEntryOf(entry: usize, start: usize, length: u32): bool {
  if (intAt(entry, TextEntry.Length) != length) return false;
  const end = start + length;
  let stored = wordOf(entry, TextEntry.Bytes);
  let at = start;
  for (; at + 16 < end; at += 16, stored += 16) {
    if (v128.any_true(v128.xor(v128.load(at), v128.load(stored)))) return false;
  }
  const differing = i8x16.bitmask(i8x16.ne(v128.load(at), v128.load(stored)));
  return (differing & ((1 << i32(end - at)) - 1)) == 0;
}

/** The id's vertex, or -1. */
export function findText(start: usize, length: u32, hash: u32): i32 {
  let cell = seek(Slot.TextTable, hash, homeOf(Slot.TextTable, hash));
  for (; !isEmpty(cell); cell = seek(Slot.TextTable, hash, cellAfter(Slot.TextTable, cell))) {
    const entry = entryAt(valueIn(cell));
    if (isEntryOf(entry, start, length)) return intAt(entry, TextEntry.Vertex);
  }
  return -1;
}

/** Makes it the vertex's id. */
export function addText(start: usize, length: u32, hash: u32, vertex: u32): void {
  const entry = add(Slot.TextWordsUsed, entryWords(length));
  const address = entryAt(entry);
  setInt(address, TextEntry.Vertex, vertex);
  setInt(address, TextEntry.Length, length);
  const bytes = wordOf(address, TextEntry.Bytes);
  for (let i: usize = 0; i < length; i += 16) v128.store(bytes + i, v128.load(start + i));
  insert(Slot.TextTable, hash, entry);
  setInt(arrayAt(Slot.Keys), vertex, ~entry);
}

export function releaseText(entry: u32): void {
  const address = entryAt(entry);
  remove(Slot.TextTable, hashOfEntry(address), entry);
  setInt(address, TextEntry.Vertex, VACANT);
  add(Slot.TextWordsReleased, entryWords(intAt(address, TextEntry.Length)));
}

/** Closes the gaps that released entries left, and fills the table, which must be empty. */
export function compactTexts(): void {
  let used: u32 = 1;
  for (let entry: u32 = 1, words: u32 = 0; entry < get(Slot.TextWordsUsed); entry += words) {
    const from = entryAt(entry);
    const vertex = intAt(from, TextEntry.Vertex);
    words = entryWords(intAt(from, TextEntry.Length));
    if (vertex == VACANT) continue;
    insert(Slot.TextTable, hashOfEntry(from), used);
    for (let i: u32 = 0; i < words; i++) setInt(entryAt(used), i, intAt(from, i));
    setInt(arrayAt(Slot.Keys), vertex, ~used);
    used += words;
  }
  set(Slot.TextWordsUsed, used);
  set(Slot.TextWordsReleased, 0);
}

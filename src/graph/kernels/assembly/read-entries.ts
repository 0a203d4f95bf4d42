// Reads the staged text as a segment of a checkpoint. write-entries.ts is the mirror of this file.
import { Count, FOLDED_VERTICES, IdTag, ReadEnd, Slot, VACANT } from '../layout';
import { arrayAt, bitOf, get, intAt, pairOf, setInt, wordOf } from './board';
import { isFull } from './int-table';
import { countsOf } from './tallies';
import { addText, hashOfText, releaseText } from './text-ids';
import { joined, numberIn, widthIn } from './varint';

let cursor: usize = 0;
let end: usize = 0;
/** The vertex of the entry before the cursor. */
let previous: u64 = 0;
/** An entry was met that names no vertex, or passes the end. */
let isDamaged = false;

export function beginReading(length: u32): void {
  cursor = arrayAt(Slot.Text);
  end = cursor + length;
  previous = 0;
  isDamaged = false;
}

export function readingEnd(): ReadEnd {
  if (isDamaged || cursor > end) return ReadEnd.Damaged;
  return cursor == end ? ReadEnd.Done : ReadEnd.More;
}

/** The flag of the entry at the cursor. */
export function nextFlag(): u32 {
  return load<u8>(cursor) & 1;
}

function takeNumber(): u64 {
  const word = load<u64>(cursor);
  cursor += widthIn(word);
  return numberIn(word);
}

function stepIn(head: u64): u64 {
  return (head >> 2) ^ -((head >> 1) & 1);
}

function takeVertex(): bool {
  previous += stepIn(takeNumber());
  isDamaged = previous >= get(Slot.VertexSlots);
  return !isDamaged;
}

/** The texts must have room for the whole segment. It stops when their table must grow. */
export function readIds(): void {
  while (cursor < end && !isFull(Slot.TextTable) && takeVertex()) {
    const vertex = u32(previous);
    const old: i32 = intAt(arrayAt(Slot.Keys), vertex);
    if (old < VACANT) releaseText(~old);
    const tag = takeNumber();
    setInt(
      arrayAt(Slot.Keys),
      vertex,
      tag == IdTag.Integer ? i32(takeNumber()) & 0x7fffffff : VACANT,
    );
    if (tag < u64(IdTag.Text)) continue;
    const text = cursor;
    const length = tag - IdTag.Text;
    cursor += usize(length);
    if (cursor <= end) addText(text, u32(length), hashOfText(text, u32(length)), vertex);
  }
}

export function readCounts(): void {
  while (cursor < end && takeVertex()) {
    const counts = countsOf(u32(previous));
    setInt(counts, Count.Degree, u32(takeNumber()));
    store<f64>(counts, f64(i64(takeNumber())));
  }
}

function hasEither(set: usize, u: u32, v: u32): bool {
  return (bitOf(set, u) | bitOf(set, v)) != 0;
}

/** `folded` is 0 where every edge is wanted. */
function isWanted(folded: usize, u: u32, v: u32): bool {
  if (folded == 0) return true;
  if (!hasEither(folded, u & (FOLDED_VERTICES - 1), v & (FOLDED_VERTICES - 1))) return false;
  return hasEither(arrayAt(Slot.Wanted), u, v) && !hasEither(arrayAt(Slot.Unwanted), u, v);
}

/** Reads up to `room` edges for as long as they keep one flag, and returns how many it kept. */
export function readEdges(pairs: u32, room: u32): u32 {
  const slots = u64(get(Slot.VertexSlots));
  const folded = arrayAt(Slot.FoldedWanted);
  const flag = u64(nextFlag());
  const first = wordOf(0, pairs);
  let out = first;
  let at = cursor;
  let u = previous;
  // This is most of a checkpoint, so the cursor is kept in registers.
  for (const last = end, full = pairOf(first, room); at < last && out < full;) {
    const word = load<u64>(at);
    if ((word & 1) != flag) break;
    const headBits = 7 * u64(widthIn(word));
    const both = numberIn(joined(word));
    let v = both >> headBits;
    u += stepIn(both ^ (v << headBits));
    if (widthIn(joined(word)) <= 8) {
      at += widthIn(joined(word));
    } else {
      at += widthIn(word);
      v = numberIn(load<u64>(at));
      at += widthIn(load<u64>(at));
    }
    if (max(u, v) >= slots) {
      isDamaged = true;
      break;
    }
    if (!isWanted(folded, u32(u), u32(v))) continue;
    store<u64>(out, (v << 32) | u);
    out += 8;
  }
  cursor = at;
  previous = u;
  return u32((out - first) >> 3);
}

/** Reads all of a window's records, and returns how many are later than the horizon. */
export function readRecords(pairs: u32, times: u32, horizon: f64): u32 {
  const folded = arrayAt(Slot.FoldedWanted);
  let count: u32 = 0;
  while (cursor < end) {
    const flag = nextFlag();
    if (!takeVertex()) break;
    const other = takeNumber();
    const time = load<f64>(cursor);
    cursor += 8;
    isDamaged = other >= get(Slot.VertexSlots);
    if (isDamaged) break;
    if (!(time > horizon) || !isWanted(folded, u32(previous), u32(other))) continue;
    setInt(wordOf(0, pairs), 2 * count, u32(previous));
    setInt(wordOf(0, pairs), 2 * count + 1, u32(other) ^ -flag);
    store<f64>(pairOf(wordOf(0, times), count++), time);
  }
  return count;
}

// Makes a batch's moves on the lists one at a time, noting what each pair had in common just before,
// and then takes them all back. lists/rehearsal.ts drives it.
import { CORNERS_PER_STRETCH, MOVES_PER_STRETCH, Move, Slot } from '../layout';
import { arrayAt, get, intAt, pairOf, set, setInt, unflagged, wordOf, workspace } from './board';
import { MAX_COMPARED, NEVER, collect, collectByComparing, collectByTable } from './corners';
import { cornersEnd, queueCorners } from './corners';
import { NOWHERE, cover, isLopsided } from './hubs';
import { append, degreeOf, headerOf, listOf, positionByTable } from './lists';
import { mayBeFull, swapOut, tidy } from './lists';
import { beginMarks, endMarks, mark } from './marks';
import { HUB_DEGREE, partitionOf } from './pool';
import { AFTER_NOTES, BLOCK, firstNote, loadItems, loadNoted, note, noteWords } from './prefetch';
import { positionByScan } from './scan';

const MOVES_AHEAD: u32 = BLOCK / 2;

/** Loads the moves' headers, then their lists, and what appending to those needs. */
function loadEnds(first: u32, last: u32): void {
  const from = pairOf(arrayAt(Slot.Moves), first);
  const to = pairOf(arrayAt(Slot.Moves), last);
  const headers = arrayAt(Slot.Headers);
  const classes = arrayAt(Slot.Classes);
  loadItems(headers, 3, u32.MAX_VALUE, from, 2 * (last - first));
  let notes = firstNote();
  for (let at = from; at < to; at += 4) {
    const vertex = unflagged(load<i32>(at));
    const header = pairOf(headers, vertex);
    const degree = degreeOf(header);
    note(notes, classes + vertex);
    notes += usize(mayBeFull(degree)) << 2;
    note(notes, wordOf(listOf(header), degree));
    notes += usize(!mayBeFull(degree)) << 2;
    notes = noteWords(notes, listOf(header), degree);
  }
  loadNoted(notes);
}

function hasNeighbor(vertex: u32, neighbor: u32): bool {
  const header = headerOf(vertex);
  const position =
    degreeOf(header) >= HUB_DEGREE
      ? positionByTable(vertex, neighbor)
      : positionByScan(listOf(header), degreeOf(header), neighbor);
  return position != NOWHERE;
}

/** `anchor` has no fewer neighbours than `other`, which has some. */
function collectCommon(anchor: u32, other: u32): u32 {
  const long = listOf(headerOf(anchor));
  const short = listOf(headerOf(other));
  const longLength = degreeOf(headerOf(anchor));
  const shortLength = degreeOf(headerOf(other));
  if (isLopsided(longLength, shortLength) && cover(anchor, long, longLength)) {
    return collectByTable(long, longLength, short, shortLength);
  }
  if (shortLength <= MAX_COMPARED) return collectByComparing(long, longLength, short, shortLength);
  beginMarks(shortLength);
  mark(short, shortLength);
  return collect(long, longLength);
}

function change(vertex: u32, neighbor: u32, removes: bool): void {
  const header = headerOf(vertex);
  if (!removes) {
    append(header, vertex, neighbor);
    return;
  }
  const last = degreeOf(header) - 1;
  if (intAt(listOf(header), last) == neighbor) store<u32>(header, last, 4);
  else swapOut(vertex, neighbor);
  tidy(vertex);
}

function makeMove(i: u32): void {
  const pair = load<u64>(pairOf(arrayAt(Slot.Moves), i));
  const u = u32(pair);
  const v = unflagged(i32(pair >> 32));
  const removes = i64(pair) < 0;
  const anchor = select(v, u, degreeOf(headerOf(u)) < degreeOf(headerOf(v)));
  const other = u ^ v ^ anchor;
  let flags: u32 = load<u8>(arrayAt(Slot.MoveFlags) + i);
  let common: u32 = 0;
  if (u != v && degreeOf(headerOf(other)) > 0) {
    flags |= u32(hasNeighbor(other, anchor)) * Move.WasThere;
    if (flags & Move.Intersects) common = collectCommon(anchor, other);
  }
  if (u != v && flags & Move.Applies && removes == bool(flags & Move.WasThere)) {
    change(u, v, removes);
    change(v, u, removes);
    flags |= Move.HasChanged;
  }
  store<u8>(arrayAt(Slot.MoveFlags) + i, flags);
  setInt(arrayAt(Slot.Commons), i, common);
}

/** Makes the next stretch of moves. Each depends on the last, so chunk 0 makes them all. */
export function rehearse(chunk: u32): void {
  if (chunk > 0) return;
  const first = get(Slot.NextMove);
  const end = min<u32>(get(Slot.MoveCount), first + MOVES_PER_STRETCH);
  const enough = wordOf(arrayAt(Slot.Corners), CORNERS_PER_STRETCH);
  queueCorners(arrayAt(Slot.Corners), NEVER);
  let i = first;
  for (; i < end && cornersEnd < enough && !get(Slot.IsFull); i++) {
    if ((i - first) % MOVES_AHEAD == 0) loadEnds(i, min(end, i + MOVES_AHEAD));
    makeMove(i);
  }
  endMarks();
  set(Slot.NextMove, i);
}

/** The same for the ends at these places among the moves, but of a list only its last entry. */
function loadTails(places: usize, count: u32): void {
  const moves = arrayAt(Slot.Moves);
  let notes = firstNote();
  for (let i: u32 = 0; i < count; i++) {
    const vertex = unflagged(intAt(moves, intAt(places, i)));
    notes = note(note(notes, headerOf(vertex)), arrayAt(Slot.Classes) + vertex);
  }
  loadNoted(notes);
  notes = firstNote();
  for (let i: u32 = 0; i < count; i++) {
    const header = headerOf(unflagged(intAt(moves, intAt(places, i))));
    notes = note(notes, wordOf(listOf(header), max<u32>(degreeOf(header), 1) - 1));
  }
  loadNoted(notes);
}

/** Takes a share of the partitions' lists back to what they were, from the last move to the first. */
export function takeBack(share: u32): void {
  const moves = arrayAt(Slot.Moves);
  const flags = arrayAt(Slot.MoveFlags);
  const shareMask = get(Slot.Chunks) - 1;
  const chosen = workspace + AFTER_NOTES;
  for (let end = 2 * get(Slot.MoveCount); end > 0 && !get(Slot.IsFull);) {
    let count: u32 = 0;
    for (; end > 0 && count < BLOCK; end--) {
      const isOurs = (partitionOf(unflagged(intAt(moves, end - 1))) & shareMask) == share;
      setInt(chosen, count, end - 1);
      count += u32(isOurs) & u32((load<u8>(flags + ((end - 1) >> 1)) & Move.HasChanged) != 0);
    }
    loadTails(chosen, count);
    for (let i: u32 = 0; i < count; i++) {
      const place = intAt(chosen, i);
      const wasAdded = i32(intAt(moves, place | 1)) >= 0;
      change(unflagged(intAt(moves, place)), unflagged(intAt(moves, place ^ 1)), wasAdded);
    }
  }
}

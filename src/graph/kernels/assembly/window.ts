// A sliding window. It turns records into additions and removals, so that the graph is always what
// the records inside the window would give by themselves. Pairs do not affect each other, so each
// shard needs only its own records, and the window's time as each arrived.
import { INBOX_WORDS, NO_ENTRY, SHARD_BITS, ShardSlot, Slot } from '../layout';
import { add, arrayAt, get, intAt, pairOf, set, unflagged, wordOf } from './board';
import { firstInHeap, firstInLine, heapSize, lineLength, popHeap, popLine } from './expiry-queue';
import { push, upcoming } from './expiry-queue';
import { homeOf, isEmpty, valueIn } from './int-table';
import { BLOCK, firstNote, loadNoted, note } from './prefetch';
import { enterShard, pushPair, shard } from './shard';
import { addressOf, cellOfPair, createStack, dueOf, hashOfPair, highOf } from './window-entries';
import { below, lowOf, popRecord, pushRecord, setDue, timeOf } from './window-entries';

const NOW: usize = 4 * Slot.Now;
const SPAN: usize = 4 * Slot.Span;
const INBOX_BYTES: usize = 4 * INBOX_WORDS;

/** The latest time that has left the window. */
let horizon: f64 = 0;
/** How many places of the line, from its front, `loadLeaving` has seen to. */
let loadedAhead: i32 = 0;

/**
 * Deals the run's records to the shards, the lower vertex first. It closes up those that are not
 * late, and returns how many. A time of Infinity is that of a declared vertex, which is no record.
 */
export function dealRecords(): u32 {
  const records = arrayAt(Slot.Run);
  const times = arrayAt(Slot.Times);
  const horizons = arrayAt(Slot.Horizons);
  const span = load<f64>(SPAN);
  let now = load<f64>(NOW);
  let kept: u32 = 0;
  for (let i: u32 = 0, count = get(Slot.RunLength); i < count; i++) {
    const pair = load<u64>(pairOf(records, i));
    const time = load<f64>(pairOf(times, i));
    const u = u32(pair);
    const v = unflagged(i32(pair >> 32));
    const low: u32 = v + ((u - v) & (i32(u - v) >> 31));
    const high = u ^ v ^ low;
    enterShard(hashOfPair(low, high) >> (32 - SHARD_BITS));
    if (time > now && time < Infinity) now = time;
    if (time <= now - span) {
      // Its vertices have been given ids, which may have to go again.
      pushPair(ShardSlot.Holds, low, high);
      pushPair(ShardSlot.Holds, ~low, high);
      add(Slot.Late, 1);
      continue;
    }
    if (u == v && time < Infinity) add(Slot.SelfLoops, 1);
    const flagged: u32 = u == v ? high : high ^ (i32(pair >> 32) >> 31);
    const item =
      arrayAt(shard + ShardSlot.Inbox) + INBOX_BYTES * add(shard + ShardSlot.InboxCount, 1);
    store<u64>(item, (u64(flagged) << 32) | low);
    v128.store(item + 8, f64x2(time, now - span));
    store<u64>(pairOf(records, kept), pair);
    store<f64>(pairOf(horizons, kept), now - span);
    store<f64>(pairOf(times, kept++), time);
  }
  store<f64>(NOW, now);
  set(Slot.RunLength, kept);
  return kept;
}

function change(low: u32, high: i32): void {
  if (low != unflagged(high)) pushPair(ShardSlot.Changes, low, high);
}

function noteExpiry(low: u32, high: i32, time: f64): void {
  if (!get(Slot.NotesExpiries) || low == unflagged(high)) return;
  const bits = reinterpret<u64>(time);
  pushPair(ShardSlot.Expiries, low, high);
  pushPair(ShardSlot.Expiries, u32(bits), u32(bits >> 32));
}

function schedule(top: u32): void {
  const time = timeOf(top);
  setDue(top, time);
  if (time < Infinity) push(time, top);
}

function remember(low: u32, high: i32, time: f64): void {
  const cell = cellOfPair(low, unflagged(high));
  if (isEmpty(cell)) {
    schedule(createStack(cell, low, high, time));
    pushPair(ShardSlot.Holds, low, unflagged(high));
    return;
  }
  const top = valueIn(cell);
  pushRecord(top, high, time);
  // A refreshed pair leaves a stale place behind. Once those are many it keeps its place instead,
  // and is put back, out of order, when that comes up.
  const hasRoom = lineLength() + heapSize() < get(shard + ShardSlot.EntryCount) * 2;
  if (dueOf(top) > timeOf(top) || (hasRoom && dueOf(top) < timeOf(top))) schedule(top);
}

/** The horizon at the record, of any shard, at which a time left the window. */
function horizonThatPassed(time: f64): f64 {
  const horizons = arrayAt(Slot.Horizons);
  let first: u32 = 0;
  for (let last = get(Slot.RunLength) - 1; first < last;) {
    const middle = (first + last) >> 1;
    if (load<f64>(pairOf(horizons, middle)) < time) first = middle + 1;
    else last = middle;
  }
  return load<f64>(pairOf(horizons, first));
}

function expire(top: u32): void {
  const time = timeOf(top);
  if (time > horizon) return schedule(top);
  // Records that leave together make one change, and those that leave apart make one each.
  const step = below(top) == NO_ENTRY ? horizon : horizonThatPassed(time);
  const low = lowOf(top);
  const before = highOf(top);
  const high = unflagged(before);
  let remains = true;
  while (remains && timeOf(top) <= step) remains = popRecord(top);
  const after: i32 = remains ? highOf(top) : ~high;
  if (after != before) {
    change(low, after);
    noteExpiry(low, after, time);
  }
  if (remains) schedule(top);
  else pushPair(ShardSlot.Holds, ~low, high);
}

function advance(to: f64): void {
  horizon = to;
  while (true) {
    const inLine = firstInLine();
    const isFromLine = inLine <= firstInHeap();
    const due = isFromLine ? inLine : firstInHeap();
    if (due > to) return;
    if (isFromLine && --loadedAhead < 0) loadLeaving();
    const top = isFromLine ? popLine() : popHeap();
    if (dueOf(top) == due) expire(top);
  }
}

function homeOfPair(low: u32, high: i32): usize {
  return homeOf(shard + ShardSlot.Table, hashOfPair(low, unflagged(high)));
}

/** A search runs on for a cell or two. */
function noteCells(notes: usize, home: usize): usize {
  return note(note(notes, home), home + 16);
}

function loadLeaving(): void {
  const count = min(BLOCK, lineLength());
  let notes = firstNote();
  for (let i: u32 = 0; i < count; i++) notes = note(notes, addressOf(upcoming(i)));
  loadNoted(notes);
  notes = firstNote();
  for (let i: u32 = 0; i < count; i++) {
    const entry = upcoming(i);
    notes = noteCells(notes, homeOfPair(lowOf(entry), highOf(entry)));
  }
  loadNoted(notes);
  loadedAhead = count - 1;
}

function loadArriving(first: usize, end: usize): void {
  let notes = firstNote();
  for (let item = first; item < end; item += INBOX_BYTES) {
    notes = noteCells(notes, homeOfPair(intAt(item, 0), intAt(item, 1)));
  }
  loadNoted(notes);
  notes = firstNote();
  for (let item = first; item < end; item += INBOX_BYTES) {
    const hash = hashOfPair(intAt(item, 0), unflagged(intAt(item, 1)));
    const home = homeOf(shard + ShardSlot.Table, hash);
    note(notes, addressOf(intAt(home, 1) - 1));
    notes += usize(load<u32>(home) == hash && !isEmpty(home)) << 2;
  }
  loadNoted(notes);
}

/** Takes in what was dealt to a shard, and brings it up to the window's time. */
export function slideShard(number: u32): void {
  enterShard(number);
  const inbox = arrayAt(shard + ShardSlot.Inbox);
  const end = wordOf(inbox, INBOX_WORDS * get(shard + ShardSlot.InboxCount));
  loadedAhead = 0;
  for (let block = inbox; block < end; block += BLOCK * INBOX_BYTES) {
    const blockEnd = min(end, block + BLOCK * INBOX_BYTES);
    loadArriving(block, blockEnd);
    for (let item = block; item < blockEnd; item += INBOX_BYTES) {
      advance(load<f64>(item, 16));
      remember(intAt(item, 0), intAt(item, 1), load<f64>(item, 8));
      change(intAt(item, 0), intAt(item, 1));
    }
  }
  advance(load<f64>(NOW) - load<f64>(SPAN));
  set(shard + ShardSlot.InboxCount, 0);
}

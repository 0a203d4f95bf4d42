// The records of a window that can still matter, by pair of vertices.
//
// A pair is an edge if its last record inside the window adds it. A record makes the pair's earlier
// ones of no later time irrelevant, so each pair keeps a stack: the last to arrive on top, and times
// rising below it. Only a removal out of time order makes a stack deeper than one. The top entry
// keeps its number while the stack changes.
import { NO_ENTRY, ShardSlot, WindowEntry } from '../layout';
import { add, arrayAt, get, intAt, set, setInt, unflagged } from './board';
import { cellAfter, fill, hashOfKey, homeOf, isEmpty, remove, seek, valueIn } from './int-table';
import { shard } from './shard';

export function addressOf(entry: u32): usize {
  return arrayAt(shard + ShardSlot.Entries) + usize(entry) * (4 * WindowEntry.Words);
}

export function lowOf(entry: u32): u32 {
  return intAt(addressOf(entry), WindowEntry.Low);
}

export function highOf(entry: u32): i32 {
  return intAt(addressOf(entry), WindowEntry.High);
}

export function below(entry: u32): u32 {
  return intAt(addressOf(entry), WindowEntry.Below);
}

export function timeOf(entry: u32): f64 {
  return load<f64>(addressOf(entry) + 4 * WindowEntry.Time);
}

export function dueOf(entry: u32): f64 {
  return load<f64>(addressOf(entry) + 4 * WindowEntry.Due);
}

export function setDue(entry: u32, time: f64): void {
  store<f64>(addressOf(entry) + 4 * WindowEntry.Due, time);
}

export function hashOfPair(low: u32, high: u32): u32 {
  return hashOfKey(low) + high * 0x297a2d39;
}

/** The cell of the pair's top entry, or the empty one that it would take. */
export function cellOfPair(low: u32, high: u32): usize {
  const hash = hashOfPair(low, high);
  let cell = seek(shard + ShardSlot.Table, hash, homeOf(shard + ShardSlot.Table, hash));
  for (
    ;
    !isEmpty(cell);
    cell = seek(shard + ShardSlot.Table, hash, cellAfter(shard + ShardSlot.Table, cell))
  ) {
    if (lowOf(valueIn(cell)) == low && unflagged(highOf(valueIn(cell))) == high) break;
  }
  return cell;
}

function write(entry: u32, low: u32, high: i32, time: f64, under: u32): void {
  const address = addressOf(entry);
  setInt(address, WindowEntry.Low, low);
  setInt(address, WindowEntry.High, high);
  setInt(address, WindowEntry.Below, under);
  store<f64>(address + 4 * WindowEntry.Time, time);
}

function allocate(): u32 {
  let entry = get(shard + ShardSlot.FirstFreeEntry);
  if (entry == NO_ENTRY) entry = add(shard + ShardSlot.EntrySlots, 1) + 1;
  else set(shard + ShardSlot.FirstFreeEntry, below(entry));
  add(shard + ShardSlot.EntryCount, 1);
  setDue(entry, NaN);
  return entry;
}

function release(entry: u32): void {
  setInt(addressOf(entry), WindowEntry.Below, get(shard + ShardSlot.FirstFreeEntry));
  set(shard + ShardSlot.FirstFreeEntry, entry);
  setDue(entry, NaN);
  add(shard + ShardSlot.EntryCount, -1);
}

export function createStack(emptyCell: usize, low: u32, high: i32, time: f64): u32 {
  const top = allocate();
  write(top, low, high, time, NO_ENTRY);
  fill(shard + ShardSlot.Table, emptyCell, hashOfPair(low, unflagged(high)), top);
  return top;
}

export function pushRecord(top: u32, high: i32, time: f64): void {
  while (timeOf(top) <= time && below(top) != NO_ENTRY) popRecord(top);
  const low = lowOf(top);
  if (timeOf(top) <= time) {
    write(top, low, high, time, NO_ENTRY);
  } else if (highOf(top) != high) {
    const covered = allocate();
    write(covered, low, highOf(top), timeOf(top), below(top));
    write(top, low, high, time, covered);
  }
}

/** Drops the top record. Returns false if that was the pair's last. */
export function popRecord(top: u32): bool {
  const under = below(top);
  if (under == NO_ENTRY) {
    remove(shard + ShardSlot.Table, hashOfPair(lowOf(top), unflagged(highOf(top))), top);
    release(top);
    return false;
  }
  write(top, lowOf(under), highOf(under), timeOf(under), below(under));
  release(under);
  return true;
}

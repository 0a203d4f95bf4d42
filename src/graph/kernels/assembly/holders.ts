// For each vertex, how many of a window's pairs name it. At 0 its id is released.
import { ShardSlot, Slot } from '../layout';
import { arrayAt, get, intAt, pairOf, set, setInt, unflagged, wordOf } from './board';
import { releaseId } from './ids';
import { BLOCK, ITEMS_AHEAD, firstNote, loadItems, loadNoted, note } from './prefetch';
import { enterShard, shard } from './shard';

/** Counts a shard's holds. Adds to the run, as first ends, the vertices that may be unheld. */
export function countHolds(number: u32): void {
  enterShard(number);
  const holders = arrayAt(Slot.Holders);
  const holds = arrayAt(shard + ShardSlot.Holds);
  const unheld = arrayAt(Slot.Run);
  let count = get(Slot.RunLength);
  for (let at = holds, end = pairOf(holds, get(shard + ShardSlot.HoldCount)); at < end; at += 8) {
    if (u32(at - holds) % (4 * ITEMS_AHEAD) == 0)
      loadItems(holders, 2, u32.MAX_VALUE, at, u32(end - at) >> 2);
    const pair = load<u64>(at);
    const more = (i32(pair) >> 31) | 1;
    const low = unflagged(i32(pair));
    const high = u32(pair >> 32);
    const ofLow = intAt(holders, low) + more;
    setInt(holders, low, ofLow);
    const ofHigh = intAt(holders, high) + more;
    setInt(holders, high, ofHigh);
    store<u32>(pairOf(unheld, count), low);
    count += u32(ofLow == 0);
    store<u32>(pairOf(unheld, count), high);
    count += u32(ofHigh == 0);
  }
  set(Slot.RunLength, count);
  set(shard + ShardSlot.HoldCount, 0);
}

/** Once all the shards are counted: frees the ids of those in the run that are still unheld. */
export function releaseUnheld(): void {
  const holders = arrayAt(Slot.Holders);
  const keys = arrayAt(Slot.Keys);
  const unheld = arrayAt(Slot.Run);
  let count: u32 = 0;
  for (let i: u32 = 0, end = get(Slot.RunLength); i < end; i++) {
    const vertex = intAt(unheld, 2 * i);
    setInt(unheld, count, vertex);
    count += u32(intAt(holders, vertex) == 0);
  }
  for (let first: u32 = 0; first < count; first += BLOCK) {
    const end = min(count, first + BLOCK);
    let notes = firstNote();
    for (let i = first; i < end; i++) {
      const id = min(intAt(keys, intAt(unheld, i)), get(Slot.DirectBound));
      notes = note(notes, wordOf(arrayAt(Slot.Direct), id));
    }
    loadNoted(notes);
    for (let i = first; i < end; i++) releaseId(intAt(unheld, i));
  }
}

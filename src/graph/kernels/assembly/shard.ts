// The shard of the window that this thread is working on.
import { SHARD_WORDS, Slot } from '../layout';
import { add, arrayAt, pairOf } from './board';

/** Its first slot on the board. */
export let shard: u32 = 0;

export function enterShard(number: u32): void {
  shard = Slot.Shards + SHARD_WORDS * number;
}

/** Adds to one of its lists of pairs. The list's length is in the slot after its address. */
export function pushPair(list: u32, first: u32, second: u32): void {
  const pair = pairOf(arrayAt(shard + list), add(shard + list + 1, 1));
  store<u64>(pair, (u64(second) << 32) | first);
}

// Orienting a batch's edges, and the two halves of one pass of a stable radix sort.
import { MAX_DIGIT_BITS, RANK_BITS, Slot, SortField } from '../layout';
import { arrayAt, chunkStart, get, intAt, pairOf, setInt, unflagged } from './board';
import { wordOf, workspace } from './board';
import { AFTER_NOTES, ITEMS_AHEAD, loadItems } from './prefetch';

const LAST_RANK: u32 = (1 << RANK_BITS) - 1;

function firstPairOf(chunk: u32): usize {
  return pairOf(arrayAt(Slot.Run), chunkStart(chunk, get(Slot.RunLength)));
}

/**
 * Puts each edge's anchor first: the end whose list is of the larger size class, or on a tie the
 * lower number. `u v` and `v u` so become the same pair. A removal keeps its flag, the complement
 * of its second end.
 */
export function orientEdges(chunk: u32): void {
  const classes = arrayAt(Slot.Classes);
  const end = firstPairOf(chunk + 1);
  let selfLoops: u32 = 0;
  for (let at = firstPairOf(chunk), i: u32 = 0; at < end; at += 8, i += 2) {
    if (i % ITEMS_AHEAD == 0) loadItems(classes, 0, u32.MAX_VALUE, at, u32(end - at) >> 2);
    const pair = load<u64>(at);
    const u = i32(pair);
    const flag = i32(pair >> 32) >> 31;
    const v = i32(pair >> 32) ^ flag;
    // Which way an edge turns is a coin toss, so it is chosen without a branch.
    const lead = i32(load<u8>(classes + u32(u))) - i32(load<u8>(classes + u32(v)));
    const swap: u32 = (u ^ v) & ((2 * lead + ((v - u) >> 31)) >> 31);
    store<u64>(at, pair ^ swap ^ (u64(swap) << 32));
    selfLoops += u32(u == v);
  }
  atomic.add<u32>(usize(Slot.SelfLoops) << 2, selfLoops);
}

function histogramOf(chunk: u32): usize {
  return wordOf(arrayAt(Slot.Histograms), chunk << MAX_DIGIT_BITS);
}

function digitOf(pair: u64, field: u32, shift: u32, mask: u32, classes: usize): u32 {
  if (field != SortField.Rank) return (unflagged(i32(pair >> (32 * field))) >> shift) & mask;
  const anchor = u32(pair);
  const isLoop = anchor == unflagged(i32(pair >> 32));
  return isLoop ? LAST_RANK : LAST_RANK - 1 - load<u8>(classes + anchor);
}

export function countDigits(chunk: u32): void {
  const field = get(Slot.SortField);
  const shift = get(Slot.DigitShift);
  const mask = get(Slot.DigitMask);
  const classes = arrayAt(Slot.Classes);
  const counts = histogramOf(chunk);
  const end = firstPairOf(chunk + 1);
  for (let digit: u32 = 0; digit <= mask; digit++) setInt(counts, digit, 0);
  for (let at = firstPairOf(chunk); at < end; at += 8) {
    const digit = digitOf(load<u64>(at), field, shift, mask, classes);
    setInt(counts, digit, intAt(counts, digit) + 1);
  }
}

export function scatterPairs(chunk: u32): void {
  const field = get(Slot.SortField);
  const shift = get(Slot.DigitShift);
  const mask = get(Slot.DigitMask);
  const classes = arrayAt(Slot.Classes);
  const places = workspace + AFTER_NOTES;
  for (let digit: u32 = 0, place: u32 = 0; digit <= mask; digit++) {
    for (let other: u32 = 0; other < get(Slot.Chunks); other++) {
      if (other == chunk) setInt(places, digit, place);
      place += intAt(histogramOf(other), digit);
    }
  }
  const to = arrayAt(Slot.SortedTo);
  const end = firstPairOf(chunk + 1);
  for (let at = firstPairOf(chunk); at < end; at += 8) {
    const digit = digitOf(load<u64>(at), field, shift, mask, classes);
    const place = intAt(places, digit);
    setInt(places, digit, place + 1);
    store<u64>(pairOf(to, place), load<u64>(at));
  }
}

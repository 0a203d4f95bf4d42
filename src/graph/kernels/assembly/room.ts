// Hands out the memory, in lines, to any thread. Arrays get fresh lines, which are zero. Lists first
// use up what outgrown arrays have left behind.
import { Slot } from '../layout';
import { get, intAt, set, setInt } from './board';

/** Lists are given room by slabs of this many lines, so that threads seldom meet here. */
export const SLAB_LINES: u32 = 512;

// A spare stretch starts with these words.
const NEXT_SPARE = 0;
const SPARE_LINES = 1;

function addressOf(line: u32): usize {
  return usize(line) << 6;
}

function lock(): void {
  while (atomic.cmpxchg<u32>(usize(Slot.ClaimLock) << 2, 0, 1) != 0) continue;
}

function unlock(): void {
  atomic.store<u32>(usize(Slot.ClaimLock) << 2, 0);
}

function takeFresh(lines: u32): u32 {
  const first = get(Slot.NextLine);
  if (lines > get(Slot.EndLine) - first) {
    set(Slot.IsFull, 1);
    return 0;
  }
  set(Slot.NextLine, first + lines);
  return first;
}

/** The first of so many lines, or 0 if the memory is full. */
export function claimFresh(lines: u32): u32 {
  lock();
  const first = takeFresh(lines);
  unlock();
  return first;
}

export function giveBack(first: u32, lines: u32): void {
  if (lines < SLAB_LINES) return;
  lock();
  setInt(addressOf(first), NEXT_SPARE, get(Slot.FirstSpare));
  setInt(addressOf(first), SPARE_LINES, lines);
  set(Slot.FirstSpare, first);
  unlock();
}

function takeSpare(lines: u32): u32 {
  for (let link = usize(Slot.FirstSpare) << 2; load<u32>(link) != 0;) {
    const first = load<u32>(link);
    const spare = addressOf(first);
    const size = intAt(spare, SPARE_LINES);
    if (size >= lines) {
      const rest = first + lines;
      const next = intAt(spare, NEXT_SPARE);
      const isUsedUp = size - lines < SLAB_LINES;
      store<u32>(link, isUsedUp ? next : rest);
      if (isUsedUp) return first;
      setInt(addressOf(rest), NEXT_SPARE, next);
      setInt(addressOf(rest), SPARE_LINES, size - lines);
      return first;
    }
    link = spare + 4 * NEXT_SPARE;
  }
  return 0;
}

/** The lines may hold anything. */
export function claimAny(lines: u32): u32 {
  lock();
  const first = takeSpare(lines) || takeFresh(lines);
  unlock();
  return first;
}

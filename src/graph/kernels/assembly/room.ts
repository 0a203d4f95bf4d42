// Hands out the memory, in lines, to any thread. What is given back waits in spare stretches, which
// are linked in rising order and join where they touch. Lists use up the lowest. Large arrays are
// cut from the top of one, so that the two do not mingle.
import { Slot } from '../layout';
import { get, intAt, set, setInt } from './board';

/** Lists are given room by slabs of this many lines, so that threads seldom meet here. */
export const SLAB_LINES: u32 = 512;

// A spare stretch starts with these words, so its address is also that of its link.
const NEXT_SPARE = 0;
const SPARE_LINES = 1;

const FIRST_LINK: usize = 4 * Slot.FirstSpare;
const LOCK: usize = 4 * Slot.ClaimLock;

function addressOf(line: u32): usize {
  return usize(line) << 6;
}

function sizeOf(spare: u32): u32 {
  return intAt(addressOf(spare), SPARE_LINES);
}

function nextOf(spare: u32): u32 {
  return intAt(addressOf(spare), NEXT_SPARE);
}

function putSpare(first: u32, lines: u32, next: u32): void {
  setInt(addressOf(first), NEXT_SPARE, next);
  setInt(addressOf(first), SPARE_LINES, lines);
}

function lock(): void {
  while (atomic.cmpxchg<u32>(LOCK, 0, 1) != 0) continue;
}

function unlock(): void {
  atomic.store<u32>(LOCK, 0);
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

function takeSpare(lines: u32, isFromTop: bool): u32 {
  let link = FIRST_LINK;
  while (load<u32>(link) != 0 && sizeOf(load<u32>(link)) < lines) link = addressOf(load<u32>(link));
  const first = load<u32>(link);
  if (first == 0) return 0;
  const rest = sizeOf(first) - lines;
  if (rest < SLAB_LINES) {
    store<u32>(link, nextOf(first));
    return first;
  }
  const kept = isFromTop ? first : first + lines;
  putSpare(kept, rest, nextOf(first));
  store<u32>(link, kept);
  return isFromTop ? first + rest : first;
}

export function giveBack(first: u32, lines: u32): void {
  if (lines < SLAB_LINES) return;
  lock();
  let before: u32 = 0;
  let after = get(Slot.FirstSpare);
  for (; after != 0 && after < first; after = nextOf(after)) before = after;
  if (after == first + lines) putSpare(first, lines + sizeOf(after), nextOf(after));
  else putSpare(first, lines, after);
  if (before == 0) set(Slot.FirstSpare, first);
  else if (before + sizeOf(before) < first) putSpare(before, sizeOf(before), first);
  else putSpare(before, sizeOf(before) + sizeOf(first), nextOf(first));
  unlock();
}

/** The first of so many lines of zeros, or 0 if the memory is full. */
export function claimForArray(lines: u32, takesSpare: bool): u32 {
  lock();
  const spare = takesSpare ? takeSpare(lines, true) : 0;
  const first = spare || takeFresh(lines);
  unlock();
  if (spare != 0) memory.fill(addressOf(spare), 0, addressOf(lines));
  return first;
}

/** The same, but the lines may hold anything. */
export function claimForLists(lines: u32): u32 {
  lock();
  const first = takeSpare(lines, false) || takeFresh(lines);
  unlock();
  return first;
}

// Sorted lists straight from edges. lists/piles.ts says what a pile is.
import { Slot } from '../layout';
import { arrayAt, chunkStart, get, intAt, pairOf, set, setInt, wordOf, workspace } from './board';
import { WORKSPACE_FREE } from './board';
import { renumber, sortInto } from './copy-lists';

/** Renumbers the run by rank. Chunks end at whole vectors, and the last may overrun by one. */
export function rankEnds(chunk: u32): void {
  const vectors = (get(Slot.RunLength) + 1) >> 1;
  const run = arrayAt(Slot.Run);
  const start = wordOf(run, 4 * chunkStart(chunk, vectors));
  renumber(arrayAt(Slot.Ranks), start, wordOf(run, 4 * chunkStart(chunk + 1, vectors)));
}

function pile(cursors: usize, vertex: u32, neighbor: u32, step: i32, bits: u32): void {
  const cursor = pairOf(cursors, vertex >> bits);
  const place = load<u32>(cursor);
  if (place == load<u32>(cursor, 4)) return set(Slot.PilesDisagree, 1);
  store<u32>(cursor, place + step);
  setInt(arrayAt(Slot.Piles), place, ((vertex << (31 - bits)) & 0x7fffffff) | neighbor);
}

/** The run's first half fills each pile upwards and its second half downwards, so they need no lock. */
export function pileEnds(half: u32): void {
  const bits = get(Slot.PileBits);
  const cursors = arrayAt(Slot.UpwardCursors + half);
  const step: i32 = 1 - 2 * half;
  const run = arrayAt(Slot.Run);
  const end = pairOf(run, chunkStart(half + 1, get(Slot.RunLength)));
  for (let at = pairOf(run, chunkStart(half, get(Slot.RunLength))); at < end; at += 8) {
    const pair = load<u64>(at);
    pile(cursors, u32(pair), u32(pair >> 32), step, bits);
    pile(cursors, u32(pair >> 32), u32(pair), step, bits);
  }
}

/** Takes the owner's mark off each entry. False unless all were this owner's, and distinct. */
function unmark(list: usize, length: u32, mark: u32, neighborMask: u32): bool {
  let strays: u32 = 0;
  let last: i32 = -1;
  for (let at = list, end = wordOf(list, length); at < end; at += 4) {
    const neighbor = load<u32>(at) ^ mark;
    strays |= (neighbor & ~neighborMask) | u32(i32(neighbor) <= last);
    store<u32>(at, (last = neighbor));
  }
  return strays == 0;
}

/** Stages the lists of a stretch of whole piles, as `copyLists` does. */
export function sortPiles(chunk: u32): void {
  const cut = pairOf(arrayAt(Slot.Cuts), chunk);
  const to = intAt(cut, 2);
  const offsets = arrayAt(Slot.PileOffsets);
  const bits = get(Slot.PileBits);
  const neighborBits = 31 - bits;
  let out = wordOf(arrayAt(Slot.Staged), intAt(cut, 1));
  for (let first = intAt(cut, 0); first < to; first += 1 << bits) {
    const end = min<u32>(first + (1 << bits), to);
    const start = intAt(offsets, first);
    const pile = wordOf(arrayAt(Slot.Piles), start);
    sortInto(out, pile, intAt(offsets, end) - start, workspace + WORKSPACE_FREE);
    for (let v = first; v < end; v++) {
      const degree = intAt(offsets, v + 1) - intAt(offsets, v);
      if (!unmark(out, degree, (v - first) << neighborBits, (1 << neighborBits) - 1))
        set(Slot.PilesDisagree, 1);
      out = wordOf(out, degree);
    }
  }
}

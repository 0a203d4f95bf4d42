// The triangles that a batch has found at each vertex, until they are settled. Each thread has a
// byte a vertex, so that its tallies stay in the cache. A touched vertex's is never 0: the lowest
// bit is there for that, and the others count.
import { Count, Slot, TALLY_FLAG_SHIFT } from '../layout';
import { arrayAt, get, wordOf } from './board';

export function countsOf(vertex: u32): usize {
  return wordOf(arrayAt(Slot.Counts), Count.Words * vertex);
}

export function tally(tallies: usize, vertex: u32, found: u32): void {
  let after = (u32(load<u8>(tallies + vertex)) + 2 * found) | 1;
  if (after > 0xff) {
    atomic.add<u32>(wordOf(countsOf(vertex), Count.Carry), after >> 1);
    after = 1;
  }
  store<u8>(tallies + vertex, after);
}

/** Tells settling where to look for the tallies of these vertices. */
export function flag(flags: usize, vertices: usize, end: usize): void {
  if (get(Slot.SettlesAll)) return;
  for (let at = vertices; at < end; at += 4)
    store<u8>(flags + (load<u32>(at) >> TALLY_FLAG_SHIFT), 1);
}

// Threads that write to a log at once must be in different pages.
import { LogSlot, PAGE_SHIFT } from '../layout';
import { arrayAt, pairOf } from './board';

/** Times a word, this makes one for each of the log's two readers. */
const FOR_BOTH: u64 = 0x100000001;

function logWord(log: u32, first: u32, bits: u32): void {
  const words = pairOf(arrayAt(log + LogSlot.Words), first >> 5);
  store<u64>(words, load<u64>(words) | (FOR_BOTH * bits));
  store<u8>(arrayAt(log + LogSlot.Pages) + (first >> PAGE_SHIFT), 0xff);
}

export function logChange(log: u32, vertex: u32): void {
  logWord(log, vertex, 1 << vertex);
}

/** A bit for each of the 64 vertices from `first`, a multiple of 64. */
export function logChanges(log: u32, first: u32, bits: u64): void {
  logWord(log, first, u32(bits));
  logWord(log, first + 32, u32(bits >> 32));
}

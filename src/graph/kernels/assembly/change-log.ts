// Threads that use a log at once must be in different pages.
import { LogSlot, PAGE_SHIFT } from '../layout';
import { arrayAt, pairOf, wordOf } from './board';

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

/** 1 if the page has changes for the reader, who must then take each of its words. */
export function takePage(log: u32, reader: u32, page: u32): u32 {
  const at = arrayAt(log + LogSlot.Pages) + page;
  const readers: u32 = load<u8>(at);
  store<u8>(at, readers & ~(1 << reader));
  return (readers >> reader) & 1;
}

/** A bit for each of the 32 vertices from `first` that has changed. The reader forgets them. */
export function takeWord(log: u32, reader: u32, first: u32): u32 {
  const at = wordOf(pairOf(arrayAt(log + LogSlot.Words), first >> 5), reader);
  const bits = load<u32>(at);
  store<u32>(at, 0);
  return bits;
}

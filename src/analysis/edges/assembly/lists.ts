// Neighbour lists that also name their edges, and shrink as those are peeled.
import { add, arrayAt, get, intAt } from '../../../graph/kernels/assembly/board';
import { pairOf, setInt, wordOf, workspace } from '../../../graph/kernels/assembly/board';
import { AFTER_NOTES, BLOCK, firstNote } from '../../../graph/kernels/assembly/prefetch';
import { loadNoted, note } from '../../../graph/kernels/assembly/prefetch';
import { EdgeSlot, Header } from '../layout';
import { firstOf } from './ranges';

/** A list is swept when this share of it is litter, so each entry is moved a few times in all. */
const LITTER_SHIFT: u32 = 2;
const LEAST_LITTER: u32 = 8;

export function headerOf(vertex: u32): usize {
  return arrayAt(EdgeSlot.Headers) + usize(vertex) * 4 * Header.Words;
}

export function lengthOf(header: usize): u32 {
  return intAt(header, Header.Length);
}

export function neighborsOf(header: usize): usize {
  return pairOf(arrayAt(EdgeSlot.Lists), intAt(header, Header.Start));
}

export function edgesOf(header: usize): usize {
  return wordOf(neighborsOf(header), intAt(header, Header.Room));
}

/** Makes room for the edges from `first` to `end`. */
export function measureLists(first: u32, end: u32): void {
  const ends = arrayAt(EdgeSlot.Ends);
  for (let i: u32 = 2 * first; i < 2 * end; i++) {
    const header = headerOf(intAt(ends, i));
    setInt(header, Header.Room, intAt(header, Header.Room) + 1);
  }
}

export function layOutLists(): void {
  for (let vertex: u32 = 0, start: u32 = 0; vertex < get(EdgeSlot.VertexCount); vertex++) {
    setInt(headerOf(vertex), Header.Start, start);
    start += intAt(headerOf(vertex), Header.Room);
  }
}

/** Edges are in id order, so the lists come out ascending. */
export function fillLists(first: u32, end: u32): void {
  const ends = arrayAt(EdgeSlot.Ends);
  const places = workspace + AFTER_NOTES;
  for (let block: u32 = 2 * first; block < 2 * end; block += 2 * BLOCK) {
    const blockEnd = min<u32>(block + 2 * BLOCK, 2 * end);
    for (let i = block, place = places; i < blockEnd; i++, place += 16) {
      const header = headerOf(intAt(ends, i));
      const length = lengthOf(header);
      setInt(header, Header.Length, length + 1);
      store<usize>(place, wordOf(neighborsOf(header), length));
      store<usize>(place, wordOf(edgesOf(header), length), 8);
    }
    let notes = firstNote();
    for (let i = block, place = places; i < blockEnd; i++, place += 16) {
      notes = note(note(notes, load<usize>(place)), load<usize>(place, 8));
    }
    loadNoted(notes);
    for (let i = block, place = places; i < blockEnd; i++, place += 16) {
      store<u32>(load<usize>(place), intAt(ends, i ^ 1));
      store<u32>(load<usize>(place, 8), i >> 1);
    }
  }
}

/** Notes that one of the vertex's edges is being peeled. */
export function addLitter(vertex: u32): void {
  const header = headerOf(vertex);
  const litter = intAt(header, Header.Litter) + 1;
  setInt(header, Header.Litter, litter);
  if (litter != LEAST_LITTER + (lengthOf(header) >> LITTER_SHIFT)) return;
  setInt(arrayAt(EdgeSlot.Littered), add(EdgeSlot.LitteredCount, 1), vertex);
}

/** Takes the peeled edges out of the littered lists. */
export function sweepLists(chunk: u32): void {
  const counts = arrayAt(EdgeSlot.Counts);
  for (let i = firstOf(chunk), end = firstOf(chunk + 1); i < end; i++) {
    const header = headerOf(intAt(arrayAt(EdgeSlot.Littered), i));
    const neighbors = neighborsOf(header);
    const edges = edgesOf(header);
    let kept: u32 = 0;
    for (let block: u32 = 0, length = lengthOf(header); block < length; block += 64) {
      let standing: u64 = 0;
      for (let k = min<u32>(block + 64, length); k-- > block;) {
        standing = (standing << 1) | u64(i32(intAt(counts, intAt(edges, k))) >= 0);
      }
      for (; standing != 0; standing &= standing - 1, kept++) {
        const k = block + u32(ctz(standing));
        setInt(neighbors, kept, intAt(neighbors, k));
        setInt(edges, kept, intAt(edges, k));
      }
    }
    setInt(header, Header.Length, kept);
    setInt(header, Header.Litter, 0);
  }
}

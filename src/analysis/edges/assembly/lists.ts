// Neighbour lists that also name their edges.
import { arrayAt, chunkStart, get, intAt } from '../../../graph/kernels/assembly/board';
import { pairOf, setInt, wordOf, workspace } from '../../../graph/kernels/assembly/board';
import { AFTER_NOTES, BLOCK, firstNote } from '../../../graph/kernels/assembly/prefetch';
import { loadNoted, note, noteWords } from '../../../graph/kernels/assembly/prefetch';
import { EdgeSlot, Header } from '../layout';

/** The first thing of this chunk, which is also the end of the one before. */
export function firstOf(chunk: u32): u32 {
  return get(EdgeSlot.First) + chunkStart(chunk, get(EdgeSlot.End) - get(EdgeSlot.First));
}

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

/** Brings the lists of up to 2 * BLOCK vertices into the cache. */
export function loadLists(vertices: usize, count: u32): void {
  let notes = firstNote();
  for (let i: u32 = 0; i < count; i++) notes = note(notes, headerOf(intAt(vertices, i)));
  loadNoted(notes);
  notes = firstNote();
  for (let i: u32 = 0; i < count; i++) {
    const header = headerOf(intAt(vertices, i));
    notes = noteWords(notes, neighborsOf(header), intAt(header, Header.Room) + lengthOf(header));
  }
  loadNoted(notes);
}

/** Puts each edge's end of lesser degree first. Until the lists are laid out, a start is a degree. */
export function orientEdges(chunk: u32): void {
  const ends = arrayAt(EdgeSlot.Ends);
  for (let at = pairOf(ends, firstOf(chunk)), end = pairOf(ends, firstOf(chunk + 1)); at < end;) {
    const pair = load<u64>(at);
    const degreeU = intAt(headerOf(u32(pair)), Header.Start);
    const degreeV = intAt(headerOf(u32(pair >> 32)), Header.Start);
    store<u64>(at, rotl<u64>(pair, u64(degreeV < degreeU) << 5));
    at += 8;
  }
}

/** Counts the job's edges into the lists of their first ends (a stride of 2), or of both (1). */
export function measureLists(stride: u32): void {
  const ends = arrayAt(EdgeSlot.Ends);
  for (
    let i: u32 = 2 * get(EdgeSlot.First), end: u32 = 2 * get(EdgeSlot.End);
    i < end;
    i += stride
  ) {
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

/** Appends what `measureLists` counted. Edges are in id order, so the lists come out ascending. */
export function fillLists(stride: u32): void {
  const ends = arrayAt(EdgeSlot.Ends);
  const places = workspace + AFTER_NOTES;
  const end: u32 = 2 * get(EdgeSlot.End);
  for (let block: u32 = 2 * get(EdgeSlot.First); block < end; block += 2 * BLOCK) {
    const blockEnd = min<u32>(block + 2 * BLOCK, end);
    let notes = firstNote();
    for (let i = block, place = places; i < blockEnd; i += stride, place += 16) {
      const header = headerOf(intAt(ends, i));
      const length = lengthOf(header);
      setInt(header, Header.Length, length + 1);
      store<usize>(place, wordOf(neighborsOf(header), length));
      store<usize>(place, wordOf(edgesOf(header), length), 8);
      notes = note(note(notes, load<usize>(place)), load<usize>(place, 8));
    }
    loadNoted(notes);
    for (let i = block, place = places; i < blockEnd; i += stride, place += 16) {
      const neighbor = intAt(ends, i ^ 1);
      const edgePlace = load<usize>(place, 8);
      store<u32>(load<usize>(place), neighbor);
      store<u32>(edgePlace, i >> 1);
    }
  }
}

/** A list is swept when this share of it is litter, so each entry is moved a few times in all. */
const LITTER_SHIFT: u32 = 2;
const LEAST_LITTER: u32 = 4;

/** Notes that one of the vertex's edges has been peeled. */
export function addLitter(vertex: u32): void {
  const header = headerOf(vertex);
  const due = LEAST_LITTER + (lengthOf(header) >> LITTER_SHIFT);
  if (due >= lengthOf(header) || atomic.add<u32>(wordOf(header, Header.Litter), 1) != due) return;
  setInt(arrayAt(EdgeSlot.Littered), atomic.add<u32>(4 * EdgeSlot.LitteredCount, 1), vertex);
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

// Counts each edge's triangles: the end with the longer list is marked in a bitmap, once for all its
// edges, and the other's list is scanned. So an edge costs its lesser degree, and has one writer.
import { arrayAt, get, intAt, setInt, thread } from '../../../graph/kernels/assembly/board';
import { bitOf, wordOf, workspace } from '../../../graph/kernels/assembly/board';
import { AFTER_NOTES, BLOCK, firstNote } from '../../../graph/kernels/assembly/prefetch';
import { loadNoted, note, noteWords } from '../../../graph/kernels/assembly/prefetch';
import { EdgeSlot } from '../layout';
import { firstOf, placeOf } from './ranges';

const NOBODY = u32(-1);

/** The vertex whose list is in this thread's bitmap. It stays there from chunk to chunk. */
let marked: u32 = NOBODY;

function degreeOf(vertex: u32): u32 {
  const offset = wordOf(arrayAt(EdgeSlot.Offsets), vertex);
  return load<u32>(offset, 4) - load<u32>(offset);
}

function listOf(vertex: u32): usize {
  return wordOf(arrayAt(EdgeSlot.Neighbors), intAt(arrayAt(EdgeSlot.Offsets), vertex));
}

function flipBits(bitmap: usize, vertex: u32): void {
  for (let at = listOf(vertex), end = wordOf(at, degreeOf(vertex)); at < end; at += 4) {
    const w = load<u32>(at);
    setInt(bitmap, w >> 5, intAt(bitmap, w >> 5) ^ (1 << w));
  }
}

function countMarked(bitmap: usize, list: usize, length: u32): u32 {
  let count: u32 = 0;
  let at = list;
  for (const end = wordOf(list, length & ~3); at < end; at += 16) {
    count += bitOf(bitmap, load<u32>(at)) + bitOf(bitmap, load<u32>(at, 4));
    count += bitOf(bitmap, load<u32>(at, 8)) + bitOf(bitmap, load<u32>(at, 12));
  }
  for (const end = wordOf(list, length); at < end; at += 4) count += bitOf(bitmap, load<u32>(at));
  return count;
}

/** The number of the edge from `u` to the later vertex that has this place in its list. */
function edgeAt(u: u32, place: u32): u32 {
  return intAt(arrayAt(EdgeSlot.FirstEdges), u + 1) - degreeOf(u) + place;
}

function countEdge(bitmap: usize, u: u32, entry: u32): void {
  if (u != marked) {
    if (marked != NOBODY) flipBits(bitmap, marked);
    flipBits(bitmap, (marked = u));
  }
  const v = intAt(arrayAt(EdgeSlot.Neighbors), entry);
  const count = countMarked(bitmap, listOf(v), degreeOf(v));
  if (count == 0) return;
  const edge =
    u < v
      ? edgeAt(u, entry - intAt(arrayAt(EdgeSlot.Offsets), u))
      : edgeAt(v, placeOf(u, listOf(v), degreeOf(v)));
  setInt(arrayAt(EdgeSlot.Triangles), edge, count);
}

/** The job's things are the lists' entries, end to end. */
export function countTriangles(chunk: u32): void {
  const offsets = arrayAt(EdgeSlot.Offsets);
  const neighbors = arrayAt(EdgeSlot.Neighbors);
  const bitmap = arrayAt(EdgeSlot.Bitmaps) + 4 * usize(thread) * get(EdgeSlot.BitmapWords);
  const chosen = workspace + AFTER_NOTES;
  const end = firstOf(chunk + 1);
  let u = placeOf(firstOf(chunk), offsets, get(EdgeSlot.VertexCount));
  for (let block = firstOf(chunk); block < end; block += 2 * BLOCK) {
    const blockEnd = min<u32>(block + 2 * BLOCK, end);
    let notes = firstNote();
    for (let entry = block; entry < blockEnd; entry++) {
      notes = note(notes, wordOf(offsets, intAt(neighbors, entry)));
    }
    loadNoted(notes);

    let chosenEnd = chosen;
    for (let entry = block; entry < blockEnd; entry++) {
      while (intAt(offsets, u + 1) <= entry) u++;
      const v = intAt(neighbors, entry);
      store<u64>(chosenEnd, (u64(u) << 32) | entry);
      chosenEnd += usize(degreeOf(v) < degreeOf(u) + u32(u < v)) << 3;
    }
    notes = firstNote();
    for (let at = chosen; at < chosenEnd; at += 8) {
      const v = intAt(neighbors, load<u32>(at));
      notes = note(notes, wordOf(arrayAt(EdgeSlot.FirstEdges), v + 1));
      notes = noteWords(notes, listOf(v), degreeOf(v));
    }
    loadNoted(notes);
    for (let at = chosen; at < chosenEnd; at += 8)
      countEdge(bitmap, load<u32>(at, 4), load<u32>(at));
  }
}

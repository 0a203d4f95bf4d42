// Counts each edge's triangles. An edge is only in the list of its end of lesser degree, so a
// triangle is met once: as two edges out of one vertex, and a third between their far ends.
import { arrayAt, get, intAt, wordOf, workspace } from '../../../graph/kernels/assembly/board';
import { AFTER_NOTES, BLOCK } from '../../../graph/kernels/assembly/prefetch';
import { EdgeSlot, Header } from '../layout';
import { STRETCH, lookIn, markList, matchStretch } from './intersect';
import { edgesOf, firstOf, headerOf, lengthOf, loadLists, neighborsOf } from './lists';

/** The last vertex whose list starts at or before this entry. */
function ownerOf(entry: u32): u32 {
  let vertex: u32 = 0;
  for (let length = get(EdgeSlot.VertexCount); length > 1; length -= length >> 1) {
    if (intAt(headerOf(vertex + (length >> 1)), Header.Start) <= entry) vertex += length >> 1;
  }
  return vertex;
}

/** Tallies the triangles on the edge that has this place in the marked list. */
function countAt(header: usize, place: u32): void {
  const counts = arrayAt(EdgeSlot.Counts);
  const matches = workspace + AFTER_NOTES + 4 * BLOCK;
  const far = headerOf(intAt(neighborsOf(header), place));
  let triangles: u32 = 0;
  for (let first: u32 = 0; first < lengthOf(far); first += STRETCH) {
    const end = matchStretch(far, first, matches);
    triangles += u32(end - matches) >> 3;
    for (let at = matches; at < end; at += 4) atomic.add<u32>(wordOf(counts, load<u32>(at)), 1);
  }
  if (triangles > 0) atomic.add<u32>(wordOf(counts, intAt(edgesOf(header), place)), triangles);
}

/** The job's things are the lists' entries, end to end. */
export function countTriangles(chunk: u32): void {
  const farEnds = workspace + AFTER_NOTES;
  const end = firstOf(chunk + 1);
  let marked: usize = 0;
  for (let block = firstOf(chunk), header = headerOf(ownerOf(block)); block < end; block += BLOCK) {
    const count = min<u32>(end - block, BLOCK);
    for (let i: u32 = 0, owner = header; i < count; i++) {
      owner = ownerFrom(owner, block + i);
      store<u32>(
        wordOf(farEnds, i),
        intAt(neighborsOf(owner), block + i - intAt(owner, Header.Start)),
      );
    }
    loadLists(farEnds, count);
    for (let entry = block; entry < block + count; entry++) {
      header = ownerFrom(header, entry);
      if (header != marked) lookIn((marked = header));
      markList();
      countAt(header, entry - intAt(header, Header.Start));
    }
  }
}

/** Steps on from a header to the one whose list has this entry. */
function ownerFrom(header: usize, entry: u32): usize {
  while (intAt(header, Header.Start) + lengthOf(header) <= entry) header += 4 * Header.Words;
  return header;
}

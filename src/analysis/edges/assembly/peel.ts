// Peels edges: each triangle that still stands on one is taken from its other two edges.
//
// Before a job, each of its edges has had its count replaced by its complemented turn. A triangle
// falls with the edge of earliest turn, so it is taken once however threads share the edges.
import { arrayAt, get, intAt, pairOf } from '../../../graph/kernels/assembly/board';
import { wordOf, workspace } from '../../../graph/kernels/assembly/board';
import { EdgeSlot } from '../layout';
import { STRETCH, lookIn, markList, matchStretch } from './intersect';
import { addLitter, firstOf, headerOf, lengthOf, loadLists } from './lists';
import { AFTER_GATHERED, enqueue, flushQueue } from './queue';

const BLOCK_EDGES: u32 = 32;

/** A list this many times longer than the other is searched rather than marked. */
const SEARCH_RATIO: u32 = 32;

function weaken(counts: usize, edge: u32, count: i32, level: i32): void {
  if (count > level && atomic.sub<i32>(wordOf(counts, edge), 1) == level + 1) enqueue(edge);
}

/** Takes the triangles between the target and this list, unless they fell before this turn. */
function fell(header: usize, turn: u32): void {
  const counts = arrayAt(EdgeSlot.Counts);
  const level = i32(get(EdgeSlot.Level));
  const matches = workspace + AFTER_GATHERED + 8 * BLOCK_EDGES;
  for (let first: u32 = 0; first < lengthOf(header); first += STRETCH) {
    const end = matchStretch(header, first, matches);
    for (let at = matches; at < end; at += 8) {
      const countA = intAt(counts, load<u32>(at));
      const countB = intAt(counts, load<u32>(at, 4));
      // Unsigned, both a count and a later turn are below this turn.
      if (max(countA, countB) > ~turn) continue;
      weaken(counts, load<u32>(at), countA, level);
      weaken(counts, load<u32>(at, 4), countB, level);
    }
  }
}

/** The job's things are turns. */
export function peelEdges(chunk: u32): void {
  const queue = arrayAt(EdgeSlot.Queue);
  const ends = workspace + AFTER_GATHERED;
  const end = firstOf(chunk + 1);
  let target = u32(-1);
  for (let block = firstOf(chunk); block < end; block += BLOCK_EDGES) {
    const count = min<u32>(end - block, BLOCK_EDGES);
    for (let i: u32 = 0; i < count; i++) {
      store<u64>(
        pairOf(ends, i),
        load<u64>(pairOf(arrayAt(EdgeSlot.Ends), intAt(queue, block + i))),
      );
    }
    loadLists(ends, 2 * count);
    for (let i: u32 = 0; i < count; i++) {
      const u = intAt(ends, 2 * i);
      const v = intAt(ends, 2 * i + 1);
      const longer = lengthOf(headerOf(u)) > lengthOf(headerOf(v)) ? u : v;
      if (target != longer) lookIn(headerOf((target = longer)));
      const other = headerOf(u ^ v ^ target);
      if (lengthOf(headerOf(target)) / SEARCH_RATIO < lengthOf(other)) markList();
      fell(other, block + i);
      addLitter(u);
      addLitter(v);
    }
  }
  flushQueue();
}

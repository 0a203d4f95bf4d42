// Tallies, for each vertex, the triangles that a run's edges close.
//
// Each edge sees only the graph before it, so a triangle is met exactly once: at its last edge.
// The edges of one anchor are a group. It marks the anchor's neighbours once, and each of its edges
// scans the other end's list for marks.
import { Slot, ThreadSlot } from '../layout';
import { arrayAt, chunkStart, get, pairOf, threadArrayAt, wordOf, workspace } from './board';
import { MAX_COMPARED, collect, collectByComparing, collectByTable } from './corners';
import { queueCorners, tallyCorners } from './corners';
import { isCovered, isLopsided } from './hubs';
import { headerOf, listOf } from './lists';
import { beginMarks, endMarks, mark } from './marks';
import { listAt } from './pool';
import { AFTER_NOTES, BLOCK, firstNote, loadNoted, note, noteWords } from './prefetch';
import { flag, tally } from './tallies';

/** Marking an entry costs about as much as testing this many. */
const MARK_COST: u64 = 2;

// The workspace: the starts of a block's lists, its edges' triangles, then third corners.
const STARTS: usize = AFTER_NOTES;
const FOUND: usize = STARTS + 8 * BLOCK;
const CORNERS: usize = FOUND + 8 * BLOCK;
/** Corners wait, so that tallying them is a tight loop whose misses overlap. */
const CORNERS_FLUSHED_AT: usize = CORNERS + 4 * 1024;

export function tallyTriangles(chunk: u32): void {
  const edges = arrayAt(Slot.Run);
  const lengths = arrayAt(Slot.Lengths);
  const from = chunkStart(chunk, get(Slot.RunLength));
  const to = chunkStart(chunk + 1, get(Slot.RunLength));
  queueCorners(workspace + CORNERS, workspace + CORNERS_FLUSHED_AT);

  let groupEnd = from;
  let isHubGroup = false;
  let marksAnchor = false;
  let marked: u32 = 0;

  for (let block = from; block < to; block += BLOCK) {
    const count = min<u32>(to - block, BLOCK);
    loadEnds(pairOf(edges, block), pairOf(lengths, block), count);
    loadLists(pairOf(edges, block), pairOf(lengths, block), count);

    for (let i = block; i < block + count; i++) {
      const inBlock = pairOf(workspace, i - block);
      const starts = load<u64>(inBlock, STARTS);
      const anchorList = listAt(u32(starts));
      const list = listAt(u32(starts >> 32));
      const both = load<u64>(pairOf(lengths, i));
      const lengthU = u32(both);
      const lengthV = u32(both >> 32);
      if (i == groupEnd) {
        const anchor = load<u32>(pairOf(edges, i));
        let toScan = u64(lengthV);
        for (
          groupEnd++;
          groupEnd < to && load<u32>(pairOf(edges, groupEnd)) == anchor;
          groupEnd++
        ) {
          toScan += load<u32>(pairOf(lengths, groupEnd), 4);
        }
        const longest = lengthU + groupEnd - i - 1;
        isHubGroup = isLopsided(longest, toScan) && isCovered(listOf(headerOf(anchor)), longest);
        // With only an edge or two, it is cheaper to mark the short lists and scan the anchor's.
        marksAnchor =
          toScan > MAX_COMPARED &&
          MARK_COST * longest + toScan < u64(groupEnd - i) * longest + MARK_COST * toScan;
        if (marksAnchor) beginMarks(longest);
        marked = 0;
      }

      let found: u32 = 0;
      if (lengthU == 0 || lengthV == 0) {
        // No neighbour, no triangle.
      } else if (isHubGroup) {
        found = collectByTable(anchorList, lengthU, list, lengthV);
      } else if (isLopsided(lengthV, lengthU) && isCovered(list, lengthV)) {
        found = collectByTable(list, lengthV, anchorList, lengthU);
      } else if (!marksAnchor && lengthV <= MAX_COMPARED) {
        found = collectByComparing(anchorList, lengthU, list, lengthV);
      } else {
        if (!marksAnchor) beginMarks(lengthV);
        mark(
          marksAnchor ? wordOf(anchorList, marked) : list,
          marksAnchor ? lengthU - marked : lengthV,
        );
        marked = lengthU;
        found = collect(marksAnchor ? list : anchorList, marksAnchor ? lengthV : lengthU);
      }
      store<u32>(inBlock, found, FOUND);
    }
    tallyEnds(pairOf(edges, block), count);
  }
  endMarks();
  tallyCorners();
}

/** All ones or all zeros. Other edges close no triangle, so their lists are not needed. */
function ifBothHaveNeighbors(lengths: u64): u64 {
  return -u64(u64(u32(lengths)) * (lengths >> 32) != 0);
}

/** Loads the ends' headers, and their tallies for `tallyEnds`. */
function loadEnds(edges: usize, lengths: usize, count: u32): void {
  const headers = arrayAt(Slot.Headers);
  const tallies = threadArrayAt(workspace, ThreadSlot.Tallies);
  let notes = firstNote();
  for (let i: usize = 0, bytes = usize(count) << 3; i < bytes; i += 8) {
    const ends = load<u64>(edges + i);
    const needed = ends & ifBothHaveNeighbors(load<u64>(lengths + i));
    notes = note(note(notes, pairOf(headers, u32(needed))), pairOf(headers, u32(needed >> 32)));
    notes = note(note(notes, tallies + u32(ends)), tallies + usize(ends >> 32));
  }
  loadNoted(notes);
}

function loadLists(edges: usize, lengths: usize, count: u32): void {
  const headers = arrayAt(Slot.Headers);
  const starts = workspace + STARTS;
  const bytes = usize(count) << 3;
  for (let i: usize = 0; i < bytes; i += 8) {
    const ends = load<u64>(edges + i) & ifBothHaveNeighbors(load<u64>(lengths + i));
    const startU = u64(load<u32>(pairOf(headers, u32(ends))));
    store<u64>(starts + i, startU | (u64(load<u32>(pairOf(headers, u32(ends >> 32)))) << 32));
  }
  let notes = firstNote();
  for (let i: usize = 0, previous: u32 = 0; i < bytes; i += 8) {
    const two = load<u64>(starts + i);
    const both = load<u64>(lengths + i) & ifBothHaveNeighbors(load<u64>(lengths + i));
    notes = noteWords(notes, listAt(u32(two)), u32(both) * u32(u32(two) != previous));
    notes = noteWords(notes, listAt(u32(two >> 32)), u32(both >> 32));
    previous = u32(two);
  }
  loadNoted(notes);
}

/** An end without a triangle is touched too, as its degree has changed. */
function tallyEnds(edges: usize, count: u32): void {
  const tallies = threadArrayAt(workspace, ThreadSlot.Tallies);
  const founds = workspace + FOUND;
  for (let i: u32 = 0; i < count; i++) {
    const ends = load<u64>(pairOf(edges, i));
    const found = load<u32>(pairOf(founds, i));
    tally(tallies, u32(ends), found);
    tally(tallies, u32(ends >> 32), found);
  }
  flag(threadArrayAt(workspace, ThreadSlot.TallyFlags), edges, pairOf(edges, count));
}

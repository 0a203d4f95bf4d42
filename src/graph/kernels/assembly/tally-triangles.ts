import { mark, markedAmong, unmark } from './marks';
import { BLOCK, LINES_BYTES, headerOf, intAt, loadLines, noteLines } from './memory';

// As in ../tally-triangles.ts and hub-index.ts.
const TOUCHED: usize = 0;
const DEFERRED: usize = 4;
const HUB_DEGREE: u32 = 512;
const LOOKUP_COST: u64 = 32;

/** Marking and unmarking an entry costs about as much as testing this many. */
const MARK_COST: u64 = 3;

// The workspace after the lines: the block's list addresses, its edges' tallies, then corners.
const LISTS: usize = LINES_BYTES;
const FOUND: usize = LISTS + 8 * BLOCK;
const CORNERS: usize = FOUND + 8 * BLOCK;
const CORNERS_FLUSHED_AT: usize = 4 * 1024;

let triangles: usize = 0;
/** 0 where the job does not list touched vertices. */
let touched: usize = 0;
let sizes: usize = 0;
let corners: usize = 0;
let cornersEnd: usize = 0;

function isLopsided(long: u32, short: u64): bool {
  return long >= HUB_DEGREE && u64(long) > LOOKUP_COST * short;
}

export function tallyTriangles(
  headers: usize,
  edges: usize,
  lengths: usize,
  from: u32,
  to: u32,
  marks: usize,
  workspace: usize,
  tallyTriangles: usize,
  tallyTouched: usize,
  deferred: usize,
  tallySizes: usize,
): void {
  triangles = tallyTriangles;
  touched = tallyTouched;
  sizes = tallySizes;
  corners = cornersEnd = workspace + CORNERS;

  let groupEnd: u32 = 2 * from;
  let isHubGroup = false;
  let marksAnchor = false;
  let anchorList: usize = 0;
  let markedEnd: usize = 0;

  for (let block: u32 = 2 * from; block < 2 * to; block += 2 * BLOCK) {
    const blockEnd = min<u32>(2 * to, block + 2 * BLOCK);
    loadLists(headers, edges, lengths, block, blockEnd, workspace);

    for (let i = block; i < blockEnd; i += 2) {
      const inBlock = workspace + ((i - block) << 2);
      if (i == groupEnd) {
        if (markedEnd > anchorList) unmark(marks, anchorList, markedEnd);
        anchorList = markedEnd = load<u32>(inBlock, LISTS);
        let toScan: u64 = 0;
        do {
          toScan += intAt(lengths, groupEnd + 1);
          groupEnd += 2;
        } while (groupEnd < 2 * to && intAt(edges, groupEnd) == intAt(edges, i));
        const anchorLength = intAt(lengths, groupEnd - 2);
        isHubGroup = isLopsided(anchorLength, toScan);
        // With only an edge or two, it is cheaper to mark the short lists and scan the anchor's.
        const scanningAnchor = u64((groupEnd - i) >> 1) * anchorLength + MARK_COST * toScan;
        marksAnchor = MARK_COST * anchorLength + toScan < scanningAnchor;
      }

      const lengthU = intAt(lengths, i);
      const lengthV = intAt(lengths, i + 1);
      const anchorEnd = anchorList + (lengthU << 2);
      const list: usize = load<u32>(inBlock, LISTS + 4);
      const listEnd = list + (lengthV << 2);
      let found: u32 = 0;
      if (lengthU == 0 || lengthV == 0) {
        // No neighbour, no triangle.
      } else if (isHubGroup || isLopsided(lengthV, lengthU)) {
        push(deferred, DEFERRED, i);
      } else if (marksAnchor) {
        mark(marks, markedEnd, anchorEnd);
        markedEnd = anchorEnd;
        found = collect(marks, list, listEnd);
      } else {
        mark(marks, list, listEnd);
        found = collect(marks, anchorList, anchorEnd);
        unmark(marks, list, listEnd);
      }
      store<u32>(inBlock, found, FOUND);
    }
    addEnds(edges + (block << 2), workspace + FOUND, (blockEnd - block) << 2, workspace);
  }
  if (markedEnd > anchorList) unmark(marks, anchorList, markedEnd);
  addCorners();
}

function loadLists(
  headers: usize,
  edges: usize,
  lengths: usize,
  from: u32,
  to: u32,
  workspace: usize,
): void {
  const lists = workspace + LISTS;
  for (let i = from, at = lists; i < to; i += 2, at += 8) {
    const listU = load<u32>(headerOf(headers, intAt(edges, i))) << 2;
    const listV = load<u32>(headerOf(headers, intAt(edges, i + 1))) << 2;
    store<u32>(at, listU);
    store<u32>(at, listV, 4);
  }
  let notes = workspace;
  for (let i = from, at = lists, previous: u32 = 0; i < to; i += 2, at += 8) {
    const anchorList = load<u32>(at);
    notes = noteLines(notes, anchorList, intAt(lengths, i) * u32(anchorList != previous));
    notes = noteLines(notes, load<u32>(at, 4), intAt(lengths, i + 1));
    previous = anchorList;
  }
  loadLines(workspace, notes);
}

/** Queues the list's marked entries as corners, and returns how many there are. */
function collect(marks: usize, list: usize, end: usize): u32 {
  let found: u32 = 0;
  for (let at = list; at < end; at += 256) {
    let marked = markedAmong(marks, at, at + min<usize>(end - at, 256));
    if (marked == 0) continue;
    found += u32(popcnt(marked));
    let queued = cornersEnd;
    for (; marked != 0; marked &= marked - 1, queued += 4) {
      store<u32>(queued, intAt(at, u32(ctz(marked))));
    }
    cornersEnd = queued;
    if (queued - corners >= CORNERS_FLUSHED_AT) addCorners();
  }
  return found;
}

function add(vertex: u32, found: u32): u32 {
  const before = intAt(triangles, vertex);
  store<u32>(triangles + (vertex << 2), before + found);
  return before;
}

function addCorners(): void {
  const end = cornersEnd;
  let at = corners;
  for (; touched == 0 && at + 16 <= end; at += 16) {
    const four = v128.load(at);
    add(i32x4.extract_lane(four, 0), 1);
    add(i32x4.extract_lane(four, 1), 1);
    add(i32x4.extract_lane(four, 2), 1);
    add(i32x4.extract_lane(four, 3), 1);
  }
  for (; at < end; at += 4) {
    if (add(load<u32>(at), 1) == 0 && touched != 0) push(touched, TOUCHED, load<u32>(at));
  }
  cornersEnd = corners;
}

/** The ends need no listing: their degrees changed, so they are settled anyway. */
function addEnds(edges: usize, found: usize, bytes: usize, workspace: usize): void {
  let closing = workspace;
  for (let i: usize = 0; i < bytes; i += 8) {
    store<u32>(closing, u32(i));
    closing += usize(load<u32>(found + i) != 0) << 2;
  }
  for (let at = workspace; at < closing; at += 4) {
    const i = load<u32>(at);
    const u = load<u32>(edges + i);
    const v = load<u32>(edges + i, 4);
    const count = load<u32>(found + i);
    add(u, count);
    add(v, count);
  }
}

function push(list: usize, size: usize, value: u32): void {
  const length = load<u32>(sizes + size);
  store<u32>(list + (length << 2), value);
  store<u32>(sizes + size, length + 1);
}

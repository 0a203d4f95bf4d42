// Finds the other two edges of each triangle on a round's edges, by marking the target's list and
// scanning the other's. A vertex's cell in the thread's table is given by its low bits, and holds its
// place in the marked list, counted from a base that rises with each list. So nothing is cleared.
import { arrayAt, intAt, pairOf, setInt } from '../../../graph/kernels/assembly/board';
import { wordOf, workspaceEnd } from '../../../graph/kernels/assembly/board';
import { firstNote, loadNoted, noteWords } from '../../../graph/kernels/assembly/prefetch';
import { MARK_TABLE_BITS } from '../../../graph/kernels/layout';
import { EdgeSlot, Task } from '../layout';
import { edgesOf, headerOf, lengthOf, neighborsOf } from './lists';
import { firstOf, placeOf } from './ranges';
import { taskAt } from './round';

const CELL_MASK: u32 = (1 << MARK_TABLE_BITS) - 1;
const MOST_BASE: u32 = 1 << 30;

/** Entries that are looked at together: a bit for each. */
const STRETCH: u32 = 64;
const BLOCK_TASKS: u32 = 32;

/** A search of the target costs about as much as marking this many of its entries. */
const SEARCH_COST: u32 = 32;

let base: u32 = 1;
let nextBase: u32 = 1;

// The same in each lane. V8 would make a vector anew in each turn of a loop, but not load it.
let cellMasks = i32x4(0, 0, 0, 0);
let tableStarts = i32x4(0, 0, 0, 0);

/** The table ends the workspace, where addresses fit 32 bits. */
function tableStart(): u32 {
  return u32(workspaceEnd()) - (4 << MARK_TABLE_BITS);
}

function cellsOf(vertices: usize): v128 {
  return i32x4.add(i32x4.shl(v128.and(v128.load(vertices), cellMasks), 2), tableStarts);
}

function markList(list: usize, length: u32): void {
  if (nextBase > MOST_BASE) {
    for (let cell: u32 = 0; cell <= CELL_MASK; cell++) setInt(tableStart(), cell, 0);
    nextBase = 1;
  }
  let mark = (base = nextBase);
  nextBase += length;
  let at = list;
  for (const end = wordOf(list, length & ~3); at < end; at += 16, mark += 4) {
    const cells = cellsOf(at);
    store<u32>(u32(i32x4.extract_lane(cells, 0)), mark);
    store<u32>(u32(i32x4.extract_lane(cells, 1)), mark + 1);
    store<u32>(u32(i32x4.extract_lane(cells, 2)), mark + 2);
    store<u32>(u32(i32x4.extract_lane(cells, 3)), mark + 3);
  }
  for (const end = wordOf(list, length); at < end; at += 4, mark++) {
    setInt(tableStart(), load<u32>(at) & CELL_MASK, mark);
  }
}

/** A bit for each vertex whose cell is marked, and for up to three past the end. */
function maybeMarked(vertices: usize, count: u32): u64 {
  const stale = i32x4.splat(base - 1);
  let found: u64 = 0;
  for (let i: u32 = 0; i < count; i += 4) {
    const cells = cellsOf(wordOf(vertices, i));
    let marks = v128.load32_zero(u32(i32x4.extract_lane(cells, 0)));
    marks = v128.load32_lane(u32(i32x4.extract_lane(cells, 1)), marks, 1);
    marks = v128.load32_lane(u32(i32x4.extract_lane(cells, 2)), marks, 2);
    marks = v128.load32_lane(u32(i32x4.extract_lane(cells, 3)), marks, 3);
    found |= u64(i32x4.bitmask(i32x4.gt_s(marks, stale))) << u64(i);
  }
  return found;
}

/** Appends a pair at `out` for each neighbour that the lists share. Returns the new end. */
function intersect(target: usize, isMarked: bool, other: usize, out: usize): usize {
  const table = tableStart();
  const targets = neighborsOf(target);
  const targetEdges = edgesOf(target);
  for (let first: u32 = 0; first < lengthOf(other); first += STRETCH) {
    const vertices = wordOf(neighborsOf(other), first);
    const edges = wordOf(edgesOf(other), first);
    const count = min<u32>(lengthOf(other) - first, STRETCH);
    let doubtful = u64(-1) >> u64(STRETCH - count);
    if (isMarked) {
      doubtful &= maybeMarked(vertices, count);
      for (let maybe = doubtful; maybe != 0; maybe &= maybe - 1) {
        const i = u32(ctz(maybe));
        const place = intAt(table, intAt(vertices, i) & CELL_MASK) - base;
        // Another vertex has the cell, but this one may be in the list too.
        if (intAt(targets, place) != intAt(vertices, i)) continue;
        doubtful ^= maybe & -maybe;
        store<u64>(out, (u64(intAt(edges, i)) << 32) | intAt(targetEdges, place));
        out += 8;
      }
    }
    for (; doubtful != 0; doubtful &= doubtful - 1) {
      const i = u32(ctz(doubtful));
      const place = placeOf(intAt(vertices, i), targets, lengthOf(target));
      if (intAt(targets, place) != intAt(vertices, i)) continue;
      store<u64>(out, (u64(intAt(edges, i)) << 32) | intAt(targetEdges, place));
      out += 8;
    }
  }
  return out;
}

function noteList(notes: usize, header: usize): usize {
  notes = noteWords(notes, neighborsOf(header), lengthOf(header));
  return noteWords(notes, edgesOf(header), lengthOf(header));
}

function loadLists(first: u32, end: u32): void {
  let notes = firstNote();
  for (let i = first, last = u32(-1); i < end; i++) {
    const target = intAt(taskAt(i), Task.Target);
    if (target != last) notes = noteList(notes, headerOf((last = target)));
    notes = noteList(notes, headerOf(intAt(taskAt(i), Task.Other)));
  }
  loadNoted(notes);
}

/** The job's things are the tasks. */
export function findTriangles(chunk: u32): void {
  cellMasks = i32x4.splat(CELL_MASK);
  tableStarts = i32x4.splat(tableStart());
  const first = firstOf(chunk);
  const end = firstOf(chunk + 1);
  let last: usize = 0;
  let isMarked = false;
  let searches: u32 = 0;
  for (let i = first; i < end; i++) {
    if ((i - first) % BLOCK_TASKS == 0) loadLists(i, min(i + BLOCK_TASKS, end));
    const task = taskAt(i);
    const target = headerOf(intAt(task, Task.Target));
    const other = headerOf(intAt(task, Task.Other));
    if (target != last) {
      last = target;
      isMarked = false;
      searches = 0;
    }
    searches += lengthOf(other);
    if (!isMarked && searches > lengthOf(target) / SEARCH_COST) {
      markList(neighborsOf(target), lengthOf(target));
      isMarked = true;
    }
    const pairs = pairOf(arrayAt(EdgeSlot.Pairs), intAt(task, Task.FirstPair));
    setInt(task, Task.PairCount, u32((intersect(target, isMarked, other, pairs) - pairs) >> 3));
  }
}

// Finds the two other edges of each triangle on an edge, by marking one end's list and scanning the
// other's. A vertex's cell in the thread's table is given by its low bits, and holds its place in the
// marked list, counted from a base that rises with each list. So nothing is cleared.
import { intAt, setInt, wordOf, workspaceEnd } from '../../../graph/kernels/assembly/board';
import { MARK_TABLE_BITS } from '../../../graph/kernels/layout';
import { edgesOf, lengthOf, neighborsOf } from './lists';

/** The table is so much larger than the list that few vertices share a cell. */
const SPARSENESS_BITS: u32 = 5;
const LEAST_TABLE_BITS: u32 = 10;
const MOST_BASE: u32 = 1 << 30;

/** One call looks at this many entries: a bit for each. */
export const STRETCH: u32 = 64;

let base: u32 = 0;
let cellMask: u32 = 0;

/** The list that `matchStretch` looks in, and whether it is in the table. */
let target: usize = 0;
let targetEdges: usize = 0;
let targetLength: u32 = 0;
let isMarked = false;

function tableStart(): u32 {
  return u32(workspaceEnd()) - (4 << MARK_TABLE_BITS);
}

function cellsOf(vertices: v128, masks: v128, starts: v128): v128 {
  return i32x4.add(i32x4.shl(v128.and(vertices, masks), 2), starts);
}

/** Makes this list the one to look in, by binary search until it is marked. */
export function lookIn(header: usize): void {
  if (isMarked) base += targetLength + 4;
  target = neighborsOf(header);
  targetEdges = edgesOf(header);
  targetLength = lengthOf(header);
  isMarked = false;
}

export function markList(): void {
  if (isMarked) return;
  isMarked = true;
  if (base == 0 || base > MOST_BASE) {
    if (base > 0) memory.fill(tableStart(), 0, 4 << MARK_TABLE_BITS);
    base = 1;
  }
  const bits = max<u32>(LEAST_TABLE_BITS, 32 - clz(targetLength) + SPARSENESS_BITS);
  cellMask = (1 << min<u32>(MARK_TABLE_BITS, bits)) - 1;
  const masks = i32x4.splat(cellMask);
  const starts = i32x4.splat(tableStart());
  const quadsEnd = wordOf(target, targetLength & ~3);
  let at = target;
  let mark = base;
  for (; at < quadsEnd; at += 16, mark += 4) {
    const cells = cellsOf(v128.load(at), masks, starts);
    store<u32>(u32(i32x4.extract_lane(cells, 0)), mark);
    store<u32>(u32(i32x4.extract_lane(cells, 1)), mark + 1);
    store<u32>(u32(i32x4.extract_lane(cells, 2)), mark + 2);
    store<u32>(u32(i32x4.extract_lane(cells, 3)), mark + 3);
  }
  for (const end = wordOf(target, targetLength); at < end; at += 4, mark++) {
    setInt(tableStart(), load<u32>(at) & cellMask, mark);
  }
}

/** A bit for each of 1 to STRETCH vertices whose cell is marked. */
function maybeMarked(vertices: usize, count: u32): u64 {
  const masks = i32x4.splat(cellMask);
  const starts = i32x4.splat(tableStart());
  const stale = i32x4.splat(base - 1);
  let found: u64 = 0;
  for (let i: u32 = 0; i < count; i += 4) {
    const cells = cellsOf(v128.load(wordOf(vertices, i)), masks, starts);
    let marks = v128.load32_zero(u32(i32x4.extract_lane(cells, 0)));
    marks = v128.load32_lane(u32(i32x4.extract_lane(cells, 1)), marks, 1);
    marks = v128.load32_lane(u32(i32x4.extract_lane(cells, 2)), marks, 2);
    marks = v128.load32_lane(u32(i32x4.extract_lane(cells, 3)), marks, 3);
    found |= u64(i32x4.bitmask(i32x4.gt_s(marks, stale))) << u64(i);
  }
  return found & (u64(-1) >> u64(STRETCH - count));
}

/** The vertex's place in the target, if it is there. The target is not empty. */
function searchFor(vertex: u32): u32 {
  let place: u32 = 0;
  for (let length = targetLength; length > 1; length -= length >> 1) {
    const half = length >> 1;
    place += half & -u32(intAt(target, place + half) <= vertex);
  }
  return place;
}

/**
 * Appends a pair of edges at `out` for each neighbour that the target shares with a stretch of this
 * list: the target's edge first. Returns the new end.
 */
export function matchStretch(header: usize, first: u32, out: usize): usize {
  const vertices = wordOf(neighborsOf(header), first);
  const edges = wordOf(edgesOf(header), first);
  const count = min<u32>(lengthOf(header) - first, STRETCH);
  const table = tableStart();
  let maybe = isMarked ? maybeMarked(vertices, count) : u64(-1) >> u64(STRETCH - count);
  for (; maybe != 0; maybe &= maybe - 1) {
    const i = u32(ctz(maybe));
    const vertex = intAt(vertices, i);
    let place = isMarked ? intAt(table, vertex & cellMask) - base : 0;
    if (intAt(target, place) != vertex) {
      place = searchFor(vertex);
      if (intAt(target, place) != vertex) continue;
    }
    store<u64>(out, (u64(intAt(edges, i)) << 32) | intAt(targetEdges, place));
    out += 8;
  }
  return out;
}

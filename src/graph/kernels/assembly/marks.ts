// A set of vertices that is quick to fill, to test and to forget, however large the graph is.
//
// A vertex's cell in the thread's table is given by its low bits, and holds `vertex ^ stamp`. A new
// stamp empties the set. Where two vertices want one cell, it becomes SHARED, and they are looked
// up among the sharers: in their list while that is short, else in a bitmap of all vertices. The
// table is many times the size of the set, so that is rare.
import { MARK_TABLE_BITS, ThreadSlot } from '../layout';
import { intAt, setInt, threadArrayAt, wordOf, workspace, workspaceEnd } from './board';
import { contains } from './scan';

/** Stamps are below 2^12, and no table is smaller: so a cell's place and content tell its stamp. */
const STAMP_BITS: u32 = 12;
const STAMP_MASK: u32 = (1 << STAMP_BITS) - 1;
const SPARSENESS_BITS: u32 = 6;
const SHARED: u32 = 0x80000000;
/** Searching so many costs less than a cache miss in the bitmap. */
const FEW_SHARERS: u32 = 64;

/** The table ends the workspace, where addresses fit 32 bits. */
let table: u32 = 0;
let cellMask: u32 = 0;
let stamp: u32 = 0;
/** The cells that have held a stamp since they were last wiped. */
let usedMask: u32 = 0;
/** The cells that have ever been wiped. */
let readyMask: u32 = 0;
let sharers: u32 = 0;

// The same in each lane. V8 would make a vector anew in each turn of a loop, but not load it.
let tableStarts = i32x4(0, 0, 0, 0);
let cellMasks = i32x4(0, 0, 0, 0);
let stampsNow = i32x4(0, 0, 0, 0);

function bitmapWordOf(vertex: u32): usize {
  return wordOf(threadArrayAt(workspace, ThreadSlot.SharerBitmap), vertex >> 5);
}

function sharerList(): usize {
  return threadArrayAt(workspace, ThreadSlot.Sharers);
}

function forgetSharers(): void {
  for (const areMany = sharers > FEW_SHARERS; sharers > 0; sharers--) {
    const vertex = intAt(sharerList(), sharers - 1);
    if (areMany) store<u32>(bitmapWordOf(vertex), 0);
    setInt(table, vertex & cellMask, vertex & cellMask);
  }
}

/** Gives the cells stamp 0, which no set has. */
function wipe(): void {
  table = u32(workspaceEnd()) - (4 << MARK_TABLE_BITS);
  const last = cellMask > readyMask ? cellMask : usedMask;
  for (let cell: u32 = 0; cell < last; cell += 4) {
    v128.store(wordOf(table, cell), i32x4.add(i32x4.splat(cell), i32x4(0, 1, 2, 3)));
  }
  readyMask |= cellMask;
  usedMask = stamp = 0;
}

/** Call it before a kernel returns, as the arrays may move. */
export function endMarks(): void {
  if (sharers > 0) forgetSharers();
}

/** Empties the set, which is about to get up to `size` vertices. */
export function beginMarks(size: u32): void {
  endMarks();
  const bits = min<u32>(MARK_TABLE_BITS, max<u32>(STAMP_BITS, 32 - clz(size) + SPARSENESS_BITS));
  cellMask = (1 << bits) - 1;
  if (stamp == STAMP_MASK || cellMask > readyMask) wipe();
  usedMask |= cellMask;
  stamp++;
  tableStarts = i32x4.splat(table);
  cellMasks = i32x4.splat(cellMask);
  stampsNow = i32x4.splat(stamp);
}

function addSharer(vertex: u32): void {
  setInt(sharerList(), sharers++, vertex);
  if (sharers <= FEW_SHARERS) return;
  for (let i: u32 = sharers == FEW_SHARERS + 1 ? 0 : sharers - 1; i < sharers; i++) {
    const sharer = intAt(sharerList(), i);
    store<u32>(bitmapWordOf(sharer), load<u32>(bitmapWordOf(sharer)) | (1 << sharer));
  }
}

function isSharer(vertex: u32): bool {
  if (sharers <= FEW_SHARERS) return contains(sharerList(), sharers, vertex);
  return ((load<u32>(bitmapWordOf(vertex)) >> (vertex & 31)) & 1) != 0;
}

function markEach(list: usize, count: u32): void {
  for (let i: u32 = 0; i < count; i++) {
    const vertex = intAt(list, i);
    const held = intAt(table, vertex & cellMask);
    const isTaken = ((held ^ stamp ^ vertex) & STAMP_MASK) == 0;
    setInt(table, vertex & cellMask, isTaken ? held | SHARED : vertex ^ stamp);
    if (isTaken) addSharer(vertex);
    if (isTaken && !(held & SHARED)) addSharer(held ^ stamp);
  }
}

function cellsOf(vertices: v128, masks: v128, tables: v128): v128 {
  return i32x4.add(i32x4.shl(v128.and(vertices, masks), 2), tables);
}

function gather(cells: v128): v128 {
  const first: u64 = i64x2.extract_lane(cells, 0);
  const second: u64 = i64x2.extract_lane(cells, 1);
  const two = v128.load32_lane(usize(first >> 32), v128.load32_zero(u32(first)), 1);
  return v128.load32_lane(usize(second >> 32), v128.load32_lane(u32(second), two, 2), 3);
}

function scatter(cells: v128, four: v128): void {
  const first: u64 = i64x2.extract_lane(cells, 0);
  const second: u64 = i64x2.extract_lane(cells, 1);
  v128.store32_lane(u32(first), four, 0);
  v128.store32_lane(usize(first >> 32), four, 1);
  v128.store32_lane(u32(second), four, 2);
  v128.store32_lane(usize(second >> 32), four, 3);
}

/** Adds vertices that are not in the set yet. */
export function mark(list: usize, length: u32): void {
  const masks = cellMasks;
  const tables = tableStarts;
  const stamps = stampsNow;
  const end = wordOf(list, length & ~3);
  for (let at = list; at < end; at += 16) {
    const vertices = v128.load(at);
    const cells = cellsOf(vertices, masks, tables);
    const tags = v128.xor(vertices, stamps);
    // A lane of any of these is zero if its cell is taken, or is wanted by another lane.
    const taken = i32x4.shl(v128.xor(gather(cells), tags), 32 - STAMP_BITS);
    const next = v128.xor(cells, v128.shuffle<i32>(cells, cells, 1, 2, 3, 0));
    const across = v128.xor(cells, v128.shuffle<i32>(cells, cells, 2, 3, 0, 1));
    if (i32x4.all_true(i32x4.min_u(taken, i32x4.min_u(next, across)))) scatter(cells, tags);
    else markEach(at, 4);
  }
  markEach(end, length & 3);
}

/** A bit for each marked one of 1 to 64 entries. It stores nothing, so its loads run freely. */
export function markedAmong(list: usize, count: u32): u64 {
  const masks = cellMasks;
  const tables = tableStarts;
  const stamps = stampsNow;
  let marked: u64 = 0;
  let shared: u64 = 0;
  // From the end, so that each quad's bits are shifted in at the bottom.
  for (let at = wordOf(list, (count - 1) & ~3); at >= list; at -= 16) {
    const vertices = v128.load(at);
    const held = gather(cellsOf(vertices, masks, tables));
    marked = (marked << 4) | u32(i32x4.bitmask(i32x4.eq(v128.xor(held, stamps), vertices)));
    shared = (shared << 4) | u32(i32x4.bitmask(held));
  }
  const real = u64(-1) >> (64 - count);
  for (shared &= real; shared != 0; shared &= shared - 1) {
    marked |= u64(isSharer(intAt(list, u32(ctz(shared))))) << ctz(shared);
  }
  return marked & real;
}

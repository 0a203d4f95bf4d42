// Folds the threads' tallies into the vertices' counts and the graph's sums. It follows the flags,
// so its cost is that of the touched vertices. Each chunk is a range of pages.
import { CLUSTERING_HALF_BITS, Count, PAGE_SHIFT, Slot, Sum } from '../layout';
import { TALLY_FLAG_SHIFT, ThreadSlot } from '../layout';
import { arrayAt, chunkStart, get, intAt, pairOf, setInt, threadArrayAt } from './board';
import { wordOf, workspace, workspaceOf } from './board';
import { logChanges } from './change-log';
import { AFTER_NOTES, firstNote, loadNoted } from './prefetch';
import { countsOf } from './tallies';

/** On a page's largest degree: a vertex that had it has lost a neighbour. */
const STALE: u32 = 0x80000000;

// The workspace: the triangles of 64 vertices, then the touched vertices that wait to be settled.
const GAINS: usize = AFTER_NOTES;
const TOUCHED: usize = GAINS + 2 * 64;
const TOUCHED_SETTLED_AT: usize = TOUCHED + 8 * 256;

const SPLIT: f64 = f64(1 << CLUSTERING_HALF_BITS);

function addToSum(sum: u32, amount: i64): void {
  const address = pairOf(wordOf(workspace, ThreadSlot.Sums), sum);
  store<i64>(address, load<i64>(address) + amount);
}

function wedgesOf(degree: u32): i64 {
  return (i64(degree) * (i64(degree) - 1)) >> 1;
}

/**
 * Two clustering coefficients, times SPLIT. The sums take a coefficient's whole part and SPLIT times
 * its fraction, as integers, so they are the same whatever order their terms came and went in.
 */
function scaledClustering(degrees: v128, triangles: v128): v128 {
  const one = f64x2.splat(1);
  const degree = f64x2.convert_low_i32x4_s(degrees);
  const wedges = f64x2.mul(f64x2.mul(degree, f64x2.sub(degree, one)), f64x2.splat(0.5));
  return f64x2.mul(f64x2.div(triangles, f64x2.pmax(wedges, one)), f64x2.splat(SPLIT));
}

function lowPartOf(scaled: v128): v128 {
  return f64x2.floor(f64x2.mul(f64x2.sub(scaled, f64x2.floor(scaled)), f64x2.splat(SPLIT)));
}

/** Lane 0 has the terms that leave the sums, and lane 1 those that join. */
function addClustering(high: v128, low: v128): void {
  addToSum(Sum.ClusteringHigh, i64(f64x2.extract_lane(high, 1) - f64x2.extract_lane(high, 0)));
  addToSum(Sum.ClusteringLow, i64(f64x2.extract_lane(low, 1) - f64x2.extract_lane(low, 0)));
}

/** Touched vertices are `triangles << 32 | vertex`. */
function settleTouched(end: usize): void {
  const allCounts = arrayAt(Slot.Counts);
  const headers = arrayAt(Slot.Headers);
  const pageDegrees = arrayAt(Slot.PageDegrees);
  const sign: i64 = get(Slot.Removes) ? -1 : 1;
  let notes = firstNote();
  for (let at = workspace + TOUCHED; at < end; at += 8, notes += 8) {
    const vertex = load<u32>(at);
    const countsLine = wordOf(allCounts, Count.Words * vertex) >> 6;
    store<u64>(notes, countsLine | ((pairOf(headers, vertex) >> 6) << 32));
  }
  loadNoted(notes);

  let corners: i64 = 0;
  let wedges: i64 = 0;
  let high = f64x2.splat(0);
  let low = high;
  for (let at = workspace + TOUCHED; at < end; at += 8) {
    const touched = load<u64>(at);
    const vertex = u32(touched);
    const counts = wordOf(allCounts, Count.Words * vertex);
    const before = v128.load(counts);
    const oldDegree: u32 = i32x4.extract_lane(before, u8(Count.Degree));
    const degree = load<u32>(pairOf(headers, vertex), 4);
    const gained = sign * (u32(touched >> 32) + u32(i32x4.extract_lane(before, u8(Count.Carry))));
    const triangles = f64x2.splat(f64x2.extract_lane(before, 0) + f64(gained));
    v128.store(counts, i64x2.replace_lane(triangles, 1, degree));

    const degrees = i32x4.replace_lane(i32x4.splat(oldDegree), 1, degree);
    const scaled = scaledClustering(degrees, v128.shuffle<i64>(before, triangles, 0, 2));
    high = f64x2.add(high, f64x2.floor(scaled));
    low = f64x2.add(low, lowPartOf(scaled));
    corners += gained;
    wedges += wedgesOf(degree) - wedgesOf(oldDegree);

    const largest = intAt(pageDegrees, vertex >> PAGE_SHIFT);
    if (max(degree, oldDegree) < largest) continue;
    setInt(pageDegrees, vertex >> PAGE_SHIFT, degree >= largest ? degree : STALE);
  }
  addToSum(Sum.Corners, corners);
  addToSum(Sum.Wedges, wedges);
  addClustering(high, low);
}

/** Takes the tallies of the 64 vertices from `first` on. Returns the new end of the touched. */
function takeTallies(first: u32, touchedEnd: usize): usize {
  const zero = i8x16.splat(0);
  const gains = workspace + GAINS;
  let touched: u64 = 0;
  for (let thread: u32 = 0; thread < get(Slot.Threads); thread++) {
    const line = threadArrayAt(workspaceOf(thread), ThreadSlot.Tallies) + first;
    for (let part: u32 = 0; part < 64; part += 16) {
      const tallies = v128.load(line + part);
      const found = i8x16.shr_u(tallies, 1);
      const sums = gains + 2 * part;
      const low = i16x8.extend_low_i8x16_u(found);
      const high = i16x8.extend_high_i8x16_u(found);
      v128.store(sums, thread == 0 ? low : i16x8.add(low, v128.load(sums)));
      v128.store(sums + 16, thread == 0 ? high : i16x8.add(high, v128.load(sums + 16)));
      v128.store(line + part, zero);
      touched |= u64(i8x16.bitmask(i8x16.ne(tallies, zero))) << part;
    }
  }
  if (touched != 0) logChanges(Slot.CountLog, first, touched);
  let end = touchedEnd;
  for (; touched != 0; touched &= touched - 1, end += 8) {
    const offset = ctz(touched);
    store<u64>(end, (first + offset) | (u64(load<u16>(gains + 2 * usize(offset))) << 32));
  }
  return end;
}

/** A bit for each line of 64 tallies, among those of a flag, that any thread has touched. */
function touchedLines(first: u32): u32 {
  let lines: u32 = 0;
  for (let thread: u32 = 0; thread < get(Slot.Threads); thread++) {
    const tallies = threadArrayAt(workspaceOf(thread), ThreadSlot.Tallies) + first;
    for (let line: u32 = 0; line < 1 << (TALLY_FLAG_SHIFT - 6); line++) {
      const at = tallies + (line << 6);
      const low = v128.or(v128.load(at), v128.load(at + 16));
      const high = v128.or(v128.load(at + 32), v128.load(at + 48));
      lines |= u32(v128.any_true(v128.or(low, high))) << line;
    }
  }
  return lines;
}

/** Clears the page's 16 flags, and returns a bit for each that any thread had set. */
function takeFlags(page: u32): u32 {
  if (get(Slot.SettlesAll)) return 0xffff;
  let any = i8x16.splat(0);
  for (let thread: u32 = 0; thread < get(Slot.Threads); thread++) {
    const at = threadArrayAt(workspaceOf(thread), ThreadSlot.TallyFlags) + (usize(page) << 4);
    const flags = v128.load(at);
    if (v128.any_true(flags)) v128.store(at, i8x16.splat(0));
    any = v128.or(any, flags);
  }
  return i8x16.bitmask(i8x16.ne(any, i8x16.splat(0)));
}

function pageCount(): u32 {
  return (get(Slot.VertexSlots) + (1 << PAGE_SHIFT) - 1) >> PAGE_SHIFT;
}

function pageEnd(page: u32): u32 {
  return min<u32>((page + 1) << PAGE_SHIFT, get(Slot.VertexSlots));
}

function findLargestDegree(page: u32): void {
  let largest: u32 = 0;
  for (let vertex = page << PAGE_SHIFT, end = pageEnd(page); vertex < end; vertex++) {
    largest = max(largest, intAt(countsOf(vertex), Count.Degree));
  }
  setInt(arrayAt(Slot.PageDegrees), page, largest);
}

export function settleCounts(chunk: u32): void {
  const from = chunkStart(chunk, pageCount());
  const to = chunkStart(chunk + 1, pageCount());
  let end = workspace + TOUCHED;
  for (let page = from; page < to; page++) {
    for (let flags = takeFlags(page); flags != 0; flags &= flags - 1) {
      const first = (page << PAGE_SHIFT) + (ctz(flags) << TALLY_FLAG_SHIFT);
      for (let lines = touchedLines(first); lines != 0; lines &= lines - 1) {
        end = takeTallies(first + (ctz(lines) << 6), end);
      }
      if (end < workspace + TOUCHED_SETTLED_AT) continue;
      settleTouched(end);
      end = workspace + TOUCHED;
    }
  }
  settleTouched(end);
  for (let page = from; get(Slot.Removes) && page < to; page++) {
    if (intAt(arrayAt(Slot.PageDegrees), page) == STALE) findLargestDegree(page);
  }
}

/** Adds every vertex's terms to the sums, for counts that came from elsewhere. */
export function sumCounts(chunk: u32): void {
  for (
    let page = chunkStart(chunk, pageCount());
    page < chunkStart(chunk + 1, pageCount());
    page++
  ) {
    let high = f64x2.splat(0);
    let low = high;
    for (let vertex = page << PAGE_SHIFT, end = pageEnd(page); vertex < end; vertex++) {
      const degree = intAt(countsOf(vertex), Count.Degree);
      const triangles = load<f64>(countsOf(vertex));
      const scaled = scaledClustering(i32x4.splat(degree), f64x2(0, triangles));
      high = f64x2.add(high, f64x2.floor(scaled));
      low = f64x2.add(low, lowPartOf(scaled));
      addToSum(Sum.Corners, i64(triangles));
      addToSum(Sum.Wedges, wedgesOf(degree));
    }
    addClustering(high, low);
    findLargestDegree(page);
  }
}

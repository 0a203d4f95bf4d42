// Counts a root's cliques by pivoting (Jain and Seshadhri's Pivoter). A clique among the candidates
// either holds a non-neighbour of the pivot, and is counted under the first such, or lies among the
// pivot's neighbours, where the pivot itself is optional. So each clique is in exactly one term.
import { MAX_MEMBERS } from '../layout';
import { CANDIDATES, Machine, PATH, memberCount, rowBytes } from './machine';
import { ManyWords, OneWord, Sets, TwoWords, UNIVERSAL, degreeSum } from './sets';
import { Tally } from './tally';

/** With three vertices left to choose among this many, counting triangles beats more pivoting. */
const MAX_TRIANGLE_SET: i32 = 128;
const STEP_COST: i32 = 16;

/** The optional members, as PATH has the held ones. */
const PIVOT_PATH: usize = memory.data(4 * MAX_MEMBERS, 4);

// There is a frame for each held vertex: these fields, the candidates, then the branches left.
const PIVOTS: usize = 0;
const PIVOT: usize = 4;
const SETS: usize = 8;

let minSize: i32 = 0;
let maxSize: i32 = 0;
let byVertex: bool = false;
let frames: usize = 0;
let depth: i32 = 0;

function creditPath(row: usize, held: i32, pivots: i32, size: i32, count: f64): void {
  for (let i = 1; i < held; i++) Tally.add(row, 1 + load<i32>(PATH + 4 * i), count);
  if (pivots == 0 || size == maxSize) return;
  // Among the cliques that hold a pivot, that pivot is no longer optional.
  const pivotRow = Tally.row(size + 1, pivots - 1);
  for (let i = 0; i < pivots; i++) Tally.add(pivotRow, 1 + load<i32>(PIVOT_PATH + 4 * i), count);
  Machine.spend(held + pivots);
}

/** Credits each candidate with itself and with its edges. */
function creditCandidates<W>(set: usize, held: i32, pivots: i32): void {
  for (let at: usize = 0; at < Sets.bytes<W>(); at += 8) {
    for (let word = load<u64>(set + at); word != 0; word &= word - 1) {
      const v = Sets.least(at, word);
      Tally.add(Tally.row(held + 1, pivots), 1 + v, 1);
      if (held + 2 > maxSize) continue;
      Tally.add(Tally.row(held + 2, pivots), 1 + v, Sets.countCommon<W>(set, Sets.row<W>(v)));
    }
  }
}

/** Counts the edges and the triangles in a set, which it empties. `common` is scratch. */
function creditTriangles<W>(set: usize, common: usize, held: i32, pivots: i32): void {
  let edges = 0;
  let triangles = 0;
  for (let u = Sets.take<W>(set); u >= 0; u = Sets.take<W>(set)) {
    Sets.intersect<W>(common, set, Sets.row<W>(u));
    edges += Sets.count<W>(common);
    if (sizeof<W>() <= 2) {
      // The hottest loop for a single size, so its set stays in registers.
      let low = load<u64>(common);
      let high = sizeof<W>() == 2 ? load<u64>(common, 8) : 0;
      while (low != 0) {
        const row = Sets.row<W>(<i32>ctz(low));
        low &= low - 1;
        triangles += <i32>popcnt(low & load<u64>(row));
        if (sizeof<W>() == 2) triangles += <i32>popcnt(high & load<u64>(row, 8));
      }
      while (high != 0) {
        const row = Sets.row<W>(64 + <i32>ctz(high));
        high &= high - 1;
        triangles += <i32>popcnt(high & load<u64>(row, 8));
      }
    } else {
      for (let v = Sets.take<W>(common); v >= 0; v = Sets.take<W>(common)) {
        triangles += Sets.countCommon<W>(common, Sets.row<W>(v));
      }
    }
  }
  Machine.spend(edges * Sets.words<W>());
  Count.credit(held, pivots, 2, edges);
  Count.credit(held, pivots, 3, triangles);
}

class Count {
  /** Notes `count` ways to add `extra` candidates to the held vertices. */
  @inline static credit(held: i32, pivots: i32, extra: i32, count: f64): void {
    const size = held + extra;
    if (size > maxSize || size + pivots < minSize) return;
    const row = Tally.row(size, pivots);
    Tally.add(row, 0, count);
    if (byVertex) creditPath(row, held, pivots, size, count);
  }

  @inline static frameBytes<W>(): usize {
    return SETS + 2 * Sets.bytes<W>();
  }

  /** Counts the frame's candidates outright, or else picks its pivot and returns true. */
  @inline static open<W>(frame: usize, held: i32, pivots: i32): bool {
    const set = frame + SETS;
    const branches = set + Sets.bytes<W>();
    const size = Sets.count<W>(set);
    const left = maxSize - held;
    Machine.spend(STEP_COST + size * Sets.words<W>());
    if (held + pivots + size < minSize) return false;

    if (left == 3 && size <= MAX_TRIANGLE_SET && !byVertex) {
      Count.credit(held, pivots, 0, 1);
      Count.credit(held, pivots, 1, size);
      creditTriangles<W>(set, branches, held, pivots);
      return false;
    }

    const pivot = <i32>(Sets.survey<W>(set, size) & 0xffff);
    const universal = Sets.count<W>(UNIVERSAL);
    if (universal < size && (left <= 2 || degreeSum == 0)) {
      Count.credit(held, pivots, 0, 1);
      Count.credit(held, pivots, 1, size);
      Count.credit(held, pivots, 2, degreeSum >> 1);
      if (byVertex && left > 0) creditCandidates<W>(set, held, pivots);
      return false;
    }

    // Candidates adjacent to all the others are optional in every clique here.
    if (byVertex) Sets.list<W>(PIVOT_PATH + 4 * pivots, UNIVERSAL);
    if (universal == size) {
      Count.credit(held, pivots + universal, 0, 1);
      return false;
    }
    Sets.subtract<W>(set, set, UNIVERSAL);
    Sets.remove<W>(set, pivot);
    Sets.subtract<W>(branches, set, Sets.row<W>(pivot));
    store<i32>(frame, pivots + universal, PIVOTS);
    store<i32>(frame, pivot, PIVOT);
    return true;
  }
}

function search<W>(): bool {
  const frameBytes = Count.frameBytes<W>();
  let held = depth;
  let frame = frames + <usize>held * frameBytes;
  while (held > 0 && !Machine.mustPause()) {
    const set = frame + SETS;
    let pivots = load<i32>(frame, PIVOTS);
    const v = Sets.take<W>(set + Sets.bytes<W>());
    if (v >= 0) {
      store<i32>(PATH + 4 * held++, v);
      frame += frameBytes;
      Sets.intersect<W>(frame + SETS, set, Sets.row<W>(v));
      Sets.remove<W>(set, v);
    } else {
      // Only the pivot's neighbours are left, and they take over this frame.
      store<i32>(PIVOT_PATH + 4 * pivots++, load<i32>(frame, PIVOT));
    }
    if (!Count.open<W>(frame, held, pivots)) {
      held--;
      frame -= frameBytes;
    }
  }
  depth = held;
  return held == 0;
}

export function configureCount(least: i32, most: i32, perVertex: bool): void {
  minSize = least;
  maxSize = most;
  byVertex = perVertex;
}

export function beginCount(): void {
  const frameBytes = Count.frameBytes<ManyWords>();
  frames = Machine.matrixEnd();
  const end = frames + <usize>(memberCount + 2) * frameBytes;
  Machine.reserve(end);
  Tally.place(byVertex, end);
  Sets.copy<ManyWords>(frames + frameBytes + SETS, CANDIDATES);
  depth = 0;
  if (rowBytes == 8) depth = <i32>Count.open<OneWord>(frames + frameBytes, 1, 0);
  else depth = <i32>Count.open<ManyWords>(frames + frameBytes, 1, 0);
}

/** True once the root is done. */
export function resumeCount(): bool {
  if (rowBytes == 8) return search<OneWord>();
  return rowBytes == 16 ? search<TwoWords>() : search<ManyWords>();
}

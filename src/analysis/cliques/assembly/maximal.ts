// Finds a root's maximal cliques: Bron-Kerbosch with Tomita's pivot. The excluded vertices are a
// list of row addresses, since a hub has far more of them than candidates.
import { MAX_MEMBERS } from '../layout';
import { CANDIDATES, Machine, PATH, memberCount, rowBytes } from './machine';
import { ManyWords, OneWord, Sets, TwoWords, UNIVERSAL } from './sets';

const STEP_COST: i32 = 16;

/** The search pauses when this many i32s of cliques wait for the host. */
const LIST_LENGTH: i32 = 1 << 14;

/** When listing: each clique's size, then its members without the root. */
export const FOUND: usize = memory.data(4 * (LIST_LENGTH + MAX_MEMBERS + 1), 4);

/** When counting: an i32 for each size. The host empties it at every pause. */
export const SIZE_COUNTS: usize = memory.data(4 * (MAX_MEMBERS + 2), 4);

// A frame is these fields, the candidates, the branches left, then the excluded rows.
const PARENT: usize = 0;
const SIZE: usize = 4;
const EXCLUDED_END: usize = 8;
const SETS: usize = 16;

let minSize: i32 = 0;
let listing: bool = false;
let foundLength: i32 = 0;
let top: usize = 0;

function list(size: i32): void {
  const to = FOUND + 4 * foundLength;
  store<i32>(to, size);
  for (let i = 1; i < size; i++) store<i32>(to + 4 * i, load<i32>(PATH + 4 * i));
  foundLength += size;
  if (foundLength >= LIST_LENGTH) Machine.pause();
}

class Maximal {
  @inline static excluded<W>(frame: usize): usize {
    return frame + SETS + 2 * Sets.bytes<W>();
  }

  /** Orders rows by the candidates they are adjacent to. 0 stands for no row. */
  @inline static pivotKey(adjacent: i32, row: usize): u64 {
    return ((<u64>adjacent) << 32) | (<u64>row);
  }

  /** Keeps the excluded rows that hold all `count` members of UNIVERSAL. Returns the best key. */
  @inline static keepCovering<W>(frame: usize, count: i32): u64 {
    const end = load<usize>(frame, EXCLUDED_END);
    let to = Maximal.excluded<W>(frame);
    let best: u64 = 0;
    for (let from = to; from < end; from += 4) {
      const row = load<usize>(from);
      const keep = <i32>(Sets.countCommon<W>(row, UNIVERSAL) == count);
      const key = Maximal.pivotKey(Sets.countCommon<W>(row, frame + SETS), row);
      best = max(best, key & -(<u64>keep));
      store<usize>(to, row);
      to += keep << 2;
    }
    store<usize>(frame, to, EXCLUDED_END);
    return best;
  }

  /**
   * Reports the frame's only clique, or else picks its branches and returns true. `best` is the
   * best key among its excluded rows, none of which is adjacent to all `count` candidates.
   */
  @inline static open<W>(frame: usize, size: i32, count: i32, best: u64): bool {
    const set = frame + SETS;
    const inner = Sets.survey<W>(set, count);
    // Candidates adjacent to all the others are in every maximal clique here.
    const universal = Sets.count<W>(UNIVERSAL);
    if (listing) Sets.list<W>(PATH + 4 * size, UNIVERSAL);
    size += universal;
    if (universal == count) {
      if (listing) list(size);
      else store<i32>(SIZE_COUNTS + 4 * size, load<i32>(SIZE_COUNTS + 4 * size) + 1);
      return false;
    }
    if (universal > 0) {
      Sets.subtract<W>(set, set, UNIVERSAL);
      best = Maximal.keepCovering<W>(frame, universal);
    }
    const innerKey = Maximal.pivotKey(<i32>(inner >> 16) - universal, Sets.row<W>(inner & 0xffff));
    Sets.subtract<W>(set + Sets.bytes<W>(), set, <usize>max(best, innerKey));
    store<i32>(frame, size, SIZE);
    return true;
  }
}

function search<W>(): bool {
  let frame = top;
  while (frame != 0 && !Machine.mustPause()) {
    const set = frame + SETS;
    const v = Sets.take<W>(set + Sets.bytes<W>());
    if (v < 0) {
      frame = load<usize>(frame, PARENT);
      continue;
    }
    const start = Maximal.excluded<W>(frame);
    const end = load<usize>(frame, EXCLUDED_END);
    const child = end + 4;
    let to = Maximal.excluded<W>(child);
    Machine.reserve(to + (child - start));

    Sets.remove<W>(set, v);
    Sets.intersect<W>(child + SETS, set, Sets.row<W>(v));
    const count = Sets.count<W>(child + SETS);

    // From here on v is excluded in this frame, which matters only to its neighbours.
    store<usize>(end, Sets.row<W>(v));
    store<usize>(frame, select<usize>(child, end, count > 0), EXCLUDED_END);

    const size = load<i32>(frame, SIZE) + 1;
    Machine.spend(STEP_COST + (count + <i32>((end - start) >> 2)) * Sets.words<W>());
    if (size + count < minSize) continue;

    // A row with no candidate left is dropped: the next vertex would drop it anyway.
    let best: u64 = 0;
    for (let from = start; from < end; from += 4) {
      const row = load<usize>(from);
      const keep = Sets.has<W>(row, v);
      if (sizeof<W>() > 2 && !keep) continue;
      const adjacent = Sets.countCommon<W>(row, child + SETS);
      best = max(best, Maximal.pivotKey(adjacent, row) & -(<u64>keep));
      store<usize>(to, row);
      to += (keep & (<i32>(adjacent != 0))) << 2;
    }
    if (best > Maximal.pivotKey(count, 0)) continue;

    store<i32>(PATH + 4 * (size - 1), v);
    store<usize>(child, frame, PARENT);
    store<usize>(child, to, EXCLUDED_END);
    if (Maximal.open<W>(child, size, count, best)) frame = child;
  }
  top = frame;
  return frame == 0;
}

export function configureMaximal(least: i32, listed: bool): void {
  minSize = least;
  listing = listed;
}

/** `excluded` more rows follow the matrix. None holds all the candidates. */
export function beginMaximal(excluded: i32): void {
  const frame = Sets.row<ManyWords>(memberCount + excluded);
  const rows = Maximal.excluded<ManyWords>(frame);
  Machine.reserve(rows + 4 * excluded);
  let best: u64 = 0;
  for (let i = 0; i < excluded; i++) {
    const row = Sets.row<ManyWords>(memberCount + i);
    store<usize>(rows + 4 * i, row);
    best = max(best, Maximal.pivotKey(Sets.countCommon<ManyWords>(row, CANDIDATES), row));
  }
  store<usize>(frame, 0, PARENT);
  store<usize>(frame, rows + 4 * excluded, EXCLUDED_END);
  Sets.copy<ManyWords>(frame + SETS, CANDIDATES);
  const count = Sets.count<ManyWords>(CANDIDATES);
  Machine.spend(STEP_COST + count * Sets.words<ManyWords>());
  top = Maximal.open<ManyWords>(frame, 1, count, best) ? frame : 0;
}

/** True once the root is done. */
export function resumeMaximal(): bool {
  if (rowBytes == 8) return search<OneWord>();
  return rowBytes == 16 ? search<TwoWords>() : search<ManyWords>();
}

/** The length of FOUND, which then starts again. */
export function takeFound(): i32 {
  const length = foundLength;
  foundLength = 0;
  return length;
}

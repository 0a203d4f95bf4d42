// Looks for a root's largest clique by branch and bound: a clique has at most one vertex of each
// colour of a greedy colouring (Tomita's bound, on bit sets as in San Segundo's BBMC). The order of
// the branches never depends on `wanted`, so neither does which largest clique is met first.
import { MAX_MEMBERS } from '../layout';
import { CANDIDATES, Machine, PATH, rowBytes } from './machine';
import { ManyWords, OneWord, Sets, TwoWords, UNIVERSAL } from './sets';

const STEP_COST: i32 = 16;

/** Below this many candidates, going down a near-clique one vertex at a time is cheap enough. */
const MIN_SURVEYED: i32 = 32;

const UNCOLORED: usize = memory.data((MAX_MEMBERS + 1) / 8, 8);
const ALLOWED: usize = memory.data((MAX_MEMBERS + 1) / 8, 8);

// A frame is these fields, the candidates, then the branches left as `colour << 16 | member`.
const PARENT: usize = 0;
const SIZE: usize = 4;
const BRANCHES_END: usize = 8;
const SET: usize = 16;

let wanted: i32 = 0;
let found: i32 = 0;
let top: usize = 0;

/** Lists as branches the candidates from colour `least` up. Returns the number of colours. */
function color<W>(frame: usize, count: i32, least: i32): i32 {
  let to = frame + SET + Sets.bytes<W>();
  Machine.reserve(to + 4 * (count + 1));
  Machine.spend(STEP_COST + 2 * count * Sets.words<W>());
  Sets.copy<W>(UNCOLORED, frame + SET);
  let colors = 0;
  while (count > 0) {
    colors++;
    Sets.copy<W>(ALLOWED, UNCOLORED);
    for (let v = Sets.take<W>(ALLOWED); v >= 0; v = Sets.take<W>(ALLOWED)) {
      Sets.subtract<W>(ALLOWED, ALLOWED, Sets.row<W>(v));
      Sets.remove<W>(UNCOLORED, v);
      store<u32>(to, (colors << 16) | v);
      to += (<usize>(colors >= least)) << 2;
      count--;
    }
  }
  store<usize>(frame, to, BRANCHES_END);
  return colors;
}

/** Returns true if the frame has branches to try. A find pauses the search, and is in PATH. */
function open<W>(frame: usize, size: i32): bool {
  const set = frame + SET;
  const count = Sets.count<W>(set);
  if (size + count < wanted) return false;
  const colors = color<W>(frame, count, wanted - size);
  if (size + colors < wanted) return false;

  if (colors == count) {
    Sets.list<W>(PATH + 4 * size, set);
    found = size + count;
    wanted = found + 1;
    Machine.pause();
    return false;
  }
  if (count >= MIN_SURVEYED && 2 * colors > count) {
    // Nearly a clique: take at once the candidates that are adjacent to all the others.
    Sets.survey<W>(set, count);
    const universal = Sets.count<W>(UNIVERSAL);
    Sets.list<W>(PATH + 4 * size, UNIVERSAL);
    Sets.subtract<W>(set, set, UNIVERSAL);
    size += universal;
    if (universal > 0) color<W>(frame, count - universal, wanted - size);
  }
  store<i32>(frame, size, SIZE);
  return true;
}

function search<W>(): bool {
  let frame = top;
  while (frame != 0 && !Machine.mustPause()) {
    const size = load<i32>(frame, SIZE);
    const last = load<usize>(frame, BRANCHES_END) - 4;
    const branch = load<u32>(last);
    if (last < frame + SET + Sets.bytes<W>() || size + <i32>(branch >> 16) < wanted) {
      frame = load<usize>(frame, PARENT);
      continue;
    }
    const v = <i32>(branch & 0xffff);
    store<usize>(frame, last, BRANCHES_END);
    store<i32>(PATH + 4 * size, v);
    Sets.remove<W>(frame + SET, v);

    const child = last;
    Machine.reserve(child + SET + Sets.bytes<W>());
    store<usize>(child, frame, PARENT);
    Sets.intersect<W>(child + SET, frame + SET, Sets.row<W>(v));
    if (open<W>(child, size + 1)) frame = child;
  }
  top = frame;
  return frame == 0;
}

/** Only cliques of `size` vertices or more are of interest. */
export function beginLargest(size: i32): void {
  wanted = size;
  const frame = Machine.matrixEnd();
  Machine.reserve(frame + SET + rowBytes);
  store<usize>(frame, 0, PARENT);
  Sets.copy<ManyWords>(frame + SET, CANDIDATES);
  top = open<ManyWords>(frame, 1) ? frame : 0;
}

/** True once the root is done. */
export function resumeLargest(size: i32): bool {
  wanted = max(wanted, size);
  if (rowBytes == 8) return search<OneWord>();
  return rowBytes == 16 ? search<TwoWords>() : search<ManyWords>();
}

/** The size of the clique that was found since the last call, or 0. */
export function takeLargest(): i32 {
  const size = found;
  found = 0;
  return size;
}

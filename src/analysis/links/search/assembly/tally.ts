// Adds up units by vertex over the selected stretches, and catches the few whose sums reach a bar.
// Cells are not cleared: each tally counts from a base above all earlier sums.
import { arrayAt, get, intAt, setInt } from '../../../../graph/kernels/assembly/board';
import { wordOf, workspace } from '../../../../graph/kernels/assembly/board';
import { CAUGHT, OwnSlot, WalkSlot } from '../layout';
import { own } from './lists';
import { FULL, beginScreen, fill, pourAll, wouldFill } from './screen';

/** The cells of so many vertices stay in the nearer caches, and of so many in the furthest. */
const MOST_CLOSE_CELLS: u32 = 1 << 16;
const MOST_CACHED_CELLS: u32 = 1 << 20;
/** Among more lists, many vertices are on several, and so pass a screen. */
const FEW_LISTS: u32 = 48;
/** A screen that lets one entry in so many be caught is of no use, nor to the next so many vertices. */
const USELESS_RATIO: u32 = 16;
const REST_TALLIES: u32 = 32;

let base: u32 = 0;
let nextBase: u32 = 0;
let caughtCount: u32 = 0;
/** The tallies that are still to go without the screen. */
let unscreened: u32 = 0;

function begin(most: u32): void {
  const cells = own(OwnSlot.Cells);
  for (let i: u32 = 0; i < caughtCount; i++) setInt(cells, intAt(own(OwnSlot.Caught), i), 0);
  caughtCount = 0;
  if (nextBase + most >= u32(CAUGHT)) {
    for (let v: u32 = 0; v < get(WalkSlot.VertexCount); v += 4)
      v128.store(wordOf(cells, v), i32x4.splat(0));
    nextBase = 0;
  }
  base = nextBase;
  nextBase += most;
}

/** Catches the vertex if it had `enough` before. */
function addToCell(cells: usize, vertex: u32, units: u32, enough: u32): void {
  const before = max<i32>(intAt(cells, vertex), base);
  setInt(cells, vertex, before + units);
  // One unsigned comparison for "has enough, and was not caught before".
  if (u32(before - base - enough) >= u32(CAUGHT - base - enough)) return;
  setInt(cells, vertex, before + units + CAUGHT);
  setInt(own(OwnSlot.Caught), caughtCount++, vertex);
}

function addAll(at: usize, end: usize, units: u32, enough: u32): void {
  const cells = own(OwnSlot.Cells);
  for (; at + 16 <= end; at += 16) {
    const low = load<u64>(at);
    const high = load<u64>(at, 8);
    addToCell(cells, u32(low), units, enough);
    addToCell(cells, u32(low >> 32), units, enough);
    addToCell(cells, u32(high), units, enough);
    addToCell(cells, u32(high >> 32), units, enough);
  }
  for (; at < end; at += 4) addToCell(cells, load<u32>(at), units, enough);
}

/** Adds those whose byte is full with this share, and leaves it so. Returns whether there were any. */
function addScreened(at: usize, end: usize, share: u32, units: u32, enough: u32): bool {
  const cells = own(OwnSlot.Cells);
  let hasAdded = false;
  for (; at < end; at += 4 * 16) {
    for (let found = wouldFill(at, end, share); found != 0; found &= found - 1) {
      const vertex = intAt(at, ctz(found));
      fill(vertex);
      addToCell(cells, vertex, units, enough);
      hasAdded = true;
    }
  }
  return hasAdded;
}

function startOf(k: u32): usize {
  return wordOf(arrayAt(WalkSlot.Entries), intAt(own(OwnSlot.Froms), k));
}

function endOf(k: u32): usize {
  return wordOf(arrayAt(WalkSlot.Entries), intAt(own(OwnSlot.Tos), k));
}

function unitsOf(k: u32): u32 {
  return intAt(own(OwnSlot.Units), k);
}

/** What a vertex must have before stretch k, to be caught on it. */
function enoughFor(k: u32, bar: i32, leastLists: u32): u32 {
  return max<i32>(bar - unitsOf(k), leastLists - 1);
}

/** Rounded up. It fills a byte by itself only if one list can be enough. */
function shareOf(k: u32, sharePerUnit: f64, leastLists: u32): u32 {
  const share = i64(f64(i32(unitsOf(k))) * sharePerUnit) + 1;
  return u32(min<i64>(share, FULL + 1 - leastLists));
}

function isWorthScreening(count: u32, areTwoEnough: bool): bool {
  const vertexCount = get(WalkSlot.VertexCount);
  if (count <= FEW_LISTS) return vertexCount > MOST_CLOSE_CELLS;
  return vertexCount > MOST_CACHED_CELLS && !areTwoEnough;
}

/** The longest stretch is not poured but only looked at, once the others are in the screen. */
function addThroughScreen(count: u32, longest: u32, bar: i32, leastLists: u32): void {
  const sharePerUnit = f64(FULL) / f64(max(bar, 1));
  let isAnyFull = false;
  for (let k: u32 = 0; k < count; k++) {
    if (k != longest && pourAll(startOf(k), endOf(k), shareOf(k, sharePerUnit, leastLists)))
      isAnyFull = true;
  }
  const share = shareOf(longest, sharePerUnit, leastLists);
  const enough = enoughFor(longest, bar, leastLists);
  if (!addScreened(startOf(longest), endOf(longest), share, unitsOf(longest), enough) && !isAnyFull)
    return;
  for (let k: u32 = 0; k < count; k++) {
    if (k != longest)
      addScreened(startOf(k), endOf(k), 0, unitsOf(k), enoughFor(k, bar, leastLists));
  }
}

/**
 * Each stretch gives its vertices its list's weight times `scale`, rounded up: so 1 if that is 0.
 * Catches those whose sum is at least `bar`, and that are on at least `leastLists` (1 or 2) of the
 * stretches. Returns how many.
 */
export function tally(count: u32, scale: f64, bar: i32, leastLists: u32): u32 {
  const units = own(OwnSlot.Units);
  let most: u32 = 0;
  let volume: u32 = 0;
  let longest: u64 = 0;
  for (let k: u32 = 0; k < count; k++) {
    const weight = load<f32>(wordOf(own(OwnSlot.Weights), intAt(own(OwnSlot.Selected), k)));
    const length = u32((endOf(k) - startOf(k)) >> 2);
    setInt(units, k, u32(i32(f64(weight) * scale)) + 1);
    most += intAt(units, k);
    volume += length;
    longest = max(longest, (u64(length) << 32) | k);
  }
  setInt(workspace, OwnSlot.Volume, volume);
  begin(most);
  if (i32(most) < bar || count < leastLists) return 0;

  if (unscreened == 0 && isWorthScreening(count, bar <= i32(2 * (most / count)))) {
    beginScreen(volume);
    addThroughScreen(count, u32(longest), bar, leastLists);
    if (leastLists == 2 && caughtCount > REST_TALLIES + volume / USELESS_RATIO)
      unscreened = REST_TALLIES;
  } else {
    unscreened -= u32(unscreened > 0);
    for (let k: u32 = 0; k < count; k++)
      addAll(startOf(k), endOf(k), unitsOf(k), enoughFor(k, bar, leastLists));
  }
  for (let i: u32 = 0; i < caughtCount; i++) {
    const cell = intAt(own(OwnSlot.Cells), intAt(own(OwnSlot.Caught), i));
    setInt(own(OwnSlot.Sums), i, cell - CAUGHT - base);
  }
  return caughtCount;
}

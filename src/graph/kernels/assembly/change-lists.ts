// Applies a run of edges to the lists. Each chunk of a job is a share of the partitions, and takes
// the ends that lie in it, in the run's order. lists/adjacency.ts says why the steps are these.
import { Count, EDGES_PER_CHUNK, Slot } from '../layout';
import { add, arrayAt, get, intAt, pairOf, setInt, unflagged, wordOf, workspace } from './board';
import { NOWHERE, cover, isLopsided } from './hubs';
import { append, degreeOf, headerOf, isTooRoomy, listOf, mayBeFull } from './lists';
import { mayNeedTidying, positionByTable, reserve, swapOut, tidy } from './lists';
import { HUB_DEGREE, PARTITION_SHIFT, listAt, partitionOf } from './pool';
import { AFTER_NOTES, BLOCK, firstNote, loadNoted, note, noteWords } from './prefetch';
import { contains } from './scan';

// Which of 32 ends in a row a step takes. The untidy are told by the lengths that they came down to.
const ANCHORS: u32 = 0x55555555;
const OTHER_ENDS: u32 = 0xaaaaaaaa;
const BOTH_ENDS: u32 = 0xffffffff;
const UNTIDY_ENDS: u32 = 0;

/** The first end that `choose` has not looked at. */
let nextEnd: u32 = 0;

function firstChosen(): usize {
  return workspace + AFTER_NOTES;
}

/** A bit for each of 1 to 32 ends that lies in the share. There are a power of two of shares. */
function endsIn(share: u32, ends: usize, count: u32): u32 {
  const bits = i32x4.splat((get(Slot.Chunks) - 1) << PARTITION_SHIFT);
  const wanted = i32x4.splat(share << PARTITION_SHIFT);
  let found: u32 = 0;
  for (let i: u32 = 0; i < count; i += 4) {
    const four = v128.load(wordOf(ends, i));
    const vertices = v128.xor(four, i32x4.shr_s(four, 31));
    found |= i32x4.bitmask(i32x4.eq(v128.and(vertices, bits), wanted)) << i;
  }
  return found & (BOTH_ENDS >> (32 - count));
}

/** A bit for each of 1 to 32 lengths that a list may need tidying for having come down to. */
function untidyAmong(lengths: usize, count: u32): u32 {
  let found: u32 = 0;
  for (let i: u32 = 0; i < count; i += 4) found |= mayNeedTidying(wordOf(lengths, i)) << i;
  return found;
}

/**
 * Lists the next block of the share's ends, each as `place in the run << 32 | vertex`, and loads
 * their headers. Returns where the list ends.
 */
function choose(share: u32, sides: u32): usize {
  const edges = arrayAt(Slot.Run);
  const headers = arrayAt(Slot.Headers);
  const count: u32 = 2 * get(Slot.RunLength);
  let end = firstChosen();
  let notes = firstNote();
  let next = nextEnd;
  for (const full = end + 12 * BLOCK; next < count && end < full; next += 32) {
    const some = min<u32>(count - next, 32);
    let ours = endsIn(share, wordOf(edges, next), some);
    ours &= sides == UNTIDY_ENDS ? untidyAmong(wordOf(arrayAt(Slot.Lengths), next), some) : sides;
    for (; ours != 0; ours &= ours - 1, end += 8) {
      const place = next + ctz(ours);
      const vertex = unflagged(intAt(edges, place));
      store<u64>(end, (u64(place) << 32) | vertex);
      notes = note(notes, pairOf(headers, vertex));
    }
  }
  nextEnd = next;
  loadNoted(notes);
  return end;
}

/** Loads the chosen lists whole if they are to be searched, or else as far as appending needs. */
function loadLists(end: usize, areSearched: bool): void {
  const headers = arrayAt(Slot.Headers);
  const classes = arrayAt(Slot.Classes);
  const removes = get(Slot.Removes);
  let notes = firstNote();
  for (let at = firstChosen(); at < end; at += 8) {
    const vertex = load<u32>(at);
    const header = load<u64>(pairOf(headers, vertex));
    const degree = u32(header >> 32);
    const mayMove = u32(mayBeFull(degree));
    const first = degree & ((mayMove | u32(areSearched)) - 1);
    note(notes, classes + vertex);
    notes += (mayMove | removes) << 2;
    notes = noteWords(notes, wordOf(listAt(u32(header)), first), degree - first + 1 - mayMove);
  }
  loadNoted(notes);
}

function hasAnchor(vertex: u32, header: usize, anchor: u32): bool {
  const degree = degreeOf(header);
  // A list that was short when the batch was oriented may have grown far past its anchor's.
  if (degree >= HUB_DEGREE && isLopsided(degree, degreeOf(headerOf(anchor))))
    return positionByTable(vertex, anchor) != NOWHERE;
  return inline.always(contains(listOf(header), degree, anchor));
}

/** A bit for each of up to 64 chosen ends whose list lacks its anchor. No branch waits for that. */
function lackingAmong(first: usize, end: usize): u64 {
  const edges = arrayAt(Slot.Run);
  const headers = arrayAt(Slot.Headers);
  let lacking: u64 = 0;
  for (let at = end - 8; at >= first; at -= 8) {
    const vertex = load<u32>(at);
    const anchor = intAt(edges, load<u32>(at, 4) - 1);
    lacking =
      (lacking << 1) | u64(!inline.always(hasAnchor(vertex, pairOf(headers, vertex), anchor)));
  }
  return lacking;
}

function endsWith(header: usize, neighbor: u32): bool {
  const hasAny = u32(degreeOf(header) > 0);
  return (hasAny & u32(intAt(listOf(header), degreeOf(header) - hasAny) == neighbor)) != 0;
}

function appendNew(first: usize, end: usize, outcomes: usize): void {
  const edges = arrayAt(Slot.Run);
  const headers = arrayAt(Slot.Headers);
  for (let at = first; at < end; at += 8) setInt(outcomes, load<u32>(at, 4) >> 1, NOWHERE);
  for (let lacking = lackingAmong(first, end); lacking != 0; lacking &= lacking - 1) {
    const chosen = load<u64>(pairOf(first, u32(ctz(lacking))));
    const edge = u32(chosen >> 33);
    const anchor = load<u32>(pairOf(edges, edge));
    const header = pairOf(headers, u32(chosen));
    // The run is sorted by anchor, so a repeat among these same ends is the list's last entry.
    if (!endsWith(header, anchor)) setInt(outcomes, edge, append(header, u32(chosen), anchor));
  }
}

function swapOutAnchors(first: usize, end: usize, outcomes: usize): void {
  const edges = arrayAt(Slot.Run);
  for (let at = first; at < end; at += 8) {
    const edge = load<u32>(at, 4) >> 1;
    setInt(outcomes, edge, swapOut(load<u32>(at), load<u32>(pairOf(edges, edge))));
  }
}

/** Each share has its own, so that no two threads write to one line. */
function outcomesOf(share: u32): usize {
  return arrayAt(Slot.Outcomes) + 4 * usize(share) * get(Slot.RunLength);
}

/** Changes each edge's other end, if the edge changes anything. */
export function changeOtherEnds(share: u32): void {
  const outcomes = outcomesOf(share);
  for (nextEnd = 0; nextEnd < 2 * get(Slot.RunLength);) {
    const end = choose(share, OTHER_ENDS);
    loadLists(end, true);
    if (get(Slot.Removes)) swapOutAnchors(firstChosen(), end, outcomes);
    else
      for (let at = firstChosen(); at < end; at += 8 * 64)
        appendNew(at, min(end, at + 8 * 64), outcomes);
  }
}

/**
 * Closes up the edges that changed something, and returns how many. It counts each edge's first
 * record, which was a removal if the edge is flagged.
 */
export function keepChanged(): u32 {
  const edges = arrayAt(Slot.Run);
  const lengths = arrayAt(Slot.Lengths);
  const outcomes = outcomesOf(0);
  const count = get(Slot.RunLength);
  const shareMask = get(Slot.Chunks) - 1;
  const removes = get(Slot.Removes);
  let kept: u32 = 0;
  let there: u32 = 0;
  let flagged: u32 = 0;
  let removed: u32 = 0;
  for (let i: u32 = 0; i < count; i++) {
    const pair = load<u64>(pairOf(edges, i));
    const end = u32(pair >> 32);
    const share = partitionOf(unflagged(end)) & shareMask;
    const length = load<u32>(outcomes + 4 * (usize(share) * count + i));
    store<u64>(pairOf(edges, kept), (u64(unflagged(end)) << 32) | u32(pair));
    store<u32>(pairOf(lengths, kept), length, 4);
    const hasChanged = u32(length != NOWHERE);
    const wasThere = u32(hasChanged == removes);
    kept += hasChanged;
    there += wasThere;
    flagged += end >> 31;
    removed += wasThere & (end >> 31);
  }
  add(Slot.Duplicates, there - removed);
  add(Slot.Removed, removed);
  add(Slot.Absent, flagged - removed);
  return kept;
}

/** Readies a hub's table if counting the group that ends at edge `last` will be better for it. */
function coverIfLopsided(edges: usize, lengths: usize, last: u32): void {
  const hub = intAt(edges, 2 * last);
  if (last + 1 < get(Slot.RunLength) && intAt(edges, 2 * last + 2) == hub) return;
  let toScan: u64 = 0;
  for (let k: u32 = 0; k <= min<u32>(last, EDGES_PER_CHUNK); k++) {
    if (intAt(edges, 2 * (last - k)) != hub) break;
    toScan += intAt(lengths, 2 * (last - k) + 1);
  }
  const degree = degreeOf(headerOf(hub));
  if (toScan > 0 && isLopsided(degree, toScan)) cover(hub, listOf(headerOf(hub)), degree);
}

function changeEnds(share: u32, sides: u32, willCount: bool): void {
  const headers = arrayAt(Slot.Headers);
  const edges = arrayAt(Slot.Run);
  const lengths = arrayAt(Slot.Lengths);
  const removes = get(Slot.Removes) != 0;
  for (nextEnd = 0; nextEnd < 2 * get(Slot.RunLength);) {
    const end = choose(share, sides);
    loadLists(end, removes);
    for (let at = firstChosen(); at < end; at += 8) {
      const vertex = u32(load<u64>(at));
      const i = u32(load<u64>(at) >> 32);
      const neighbor = intAt(edges, i ^ 1);
      const length = removes
        ? swapOut(vertex, neighbor)
        : append(pairOf(headers, vertex), vertex, neighbor);
      if (!willCount) continue;
      setInt(lengths, i, length);
      if (length >= HUB_DEGREE) coverIfLopsided(edges, lengths, i >> 1);
    }
  }
}

export function changeAnchors(share: u32): void {
  changeEnds(share, ANCHORS, true);
}

export function restoreFirstEnds(share: u32): void {
  changeEnds(share, ANCHORS, false);
}

export function restoreSecondEnds(share: u32): void {
  changeEnds(share, OTHER_ENDS, false);
}

function reversePairs(pairs: usize, count: u32): void {
  for (let low = pairs, end = pairOf(pairs, count); low + 8 < end; low += 8, end -= 8) {
    const pair = load<u64>(low);
    store<u64>(low, load<u64>(end - 8));
    store<u64>(end - 8, pair);
  }
}

/** Makes a run of removals look like the additions that would undo it. */
export function reverseRun(): void {
  reversePairs(arrayAt(Slot.Run), get(Slot.RunLength));
  reversePairs(arrayAt(Slot.Lengths), get(Slot.RunLength));
}

export function tidyLists(share: u32): void {
  for (nextEnd = 0; nextEnd < 2 * get(Slot.RunLength);) {
    const end = choose(share, get(Slot.TidiesAll) ? BOTH_ENDS : UNTIDY_ENDS);
    let notes = firstNote();
    for (let at = firstChosen(); at < end; at += 8) {
      const vertex = load<u32>(at);
      if (isTooRoomy(vertex)) notes = note(notes, listOf(headerOf(vertex)));
    }
    loadNoted(notes);
    for (let at = firstChosen(); at < end; at += 8) tidy(load<u32>(at));
  }
}

/** Gives each of the share's lists, all empty so far, room for the degree in its counts. */
export function reserveLists(share: u32): void {
  const counts = arrayAt(Slot.Counts);
  const shareMask = get(Slot.Chunks) - 1;
  for (let vertex: u32 = 0; vertex < get(Slot.VertexSlots); vertex++) {
    if ((partitionOf(vertex) & shareMask) != share) continue;
    const degree = intAt(counts, Count.Words * vertex + Count.Degree);
    if (degree == 0) continue;
    if (!reserve(vertex, degree)) return;
    // A page that is read before it is first written costs two faults, and stops every thread.
    for (let i: u32 = 0; i < degree; i += 1024) setInt(listOf(headerOf(vertex)), i, 0);
  }
}

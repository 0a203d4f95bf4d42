import { BLOCK, LINES_BYTES, headerOf, intAt, loadLines, noteLines } from './memory';

// The pool's ledger, as in list-pool.ts: two shared figures, then an account for each partition.
const USED: usize = 0;
const END: usize = 4;
const ACCOUNT_BYTES: usize = 256;
const FREE: usize = 0;
const FIRST_FREE: usize = 4;
const BLOCKS_PER_CLAIM: u32 = 16;
const MAX_SMALL_BLOCK: u32 = 32;
const PARTITION_SHIFT: u32 = 6;
const PARTITION_MASK: u32 = 7;

/**
 * Appends those of the first `count` ends whose partition is `share` modulo `shares`, a power of two.
 * Returns `count`, or the end that it stopped at because the pool was full.
 */
export function appendEdges(
  headers: usize,
  classes: usize,
  capacities: usize,
  ledger: usize,
  edges: usize,
  lengths: usize,
  count: u32,
  share: u32,
  shares: u32,
  workspace: usize,
): u32 {
  const chosen = workspace + LINES_BYTES;
  for (let next: u32 = 0; next < count;) {
    let chosenEnd = chosen;
    for (; next < count && chosenEnd < chosen + 6 * BLOCK; next += 32) {
      let ours = endsIn(share, shares, edges + (next << 2), min<u32>(count - next, 32));
      for (; ours != 0; ours &= ours - 1, chosenEnd += 4) store<u32>(chosenEnd, next + ctz(ours));
    }
    loadListEnds(headers, classes, capacities, edges, chosen, chosenEnd, workspace);

    for (let at = chosen; at < chosenEnd; at += 4) {
      const i = load<u32>(at);
      const u = intAt(edges, i);
      const v = intAt(edges, i ^ 1);
      const header = headerOf(headers, u);
      const degree = load<u32>(header, 4);
      const sizeClass = u32(load<u8>(classes + u));
      if (degree == intAt(capacities, sizeClass)) {
        const account = ledger + ACCOUNT_BYTES * (1 + ((u >> PARTITION_SHIFT) & PARTITION_MASK));
        const block = take(ledger, account, sizeClass + 1, intAt(capacities, sizeClass + 1));
        if (block == 0) return i;
        move(header, block, account, sizeClass);
        store<u8>(classes + u, sizeClass + 1);
      }
      store<u32>((load<u32>(header) + degree) << 2, v);
      store<u32>(header, degree + 1, 4);
      if (lengths != 0) store<u32>(lengths + (i << 2), degree);
    }
  }
  return count;
}

/** A bit for each of 1 to 32 ends that lies in the share. */
function endsIn(share: u32, shares: u32, ends: usize, count: u32): u32 {
  const all = u32(-1) >> (32 - count);
  if (shares == 1) return all;
  const bits = i32x4.splat((shares - 1) << PARTITION_SHIFT);
  const wanted = i32x4.splat(share << PARTITION_SHIFT);
  let found: u32 = 0;
  for (let i: u32 = 0; i < count; i += 8) {
    const first = i32x4.eq(v128.and(v128.load(ends + (i << 2)), bits), wanted);
    const second = i32x4.eq(v128.and(v128.load(ends + (i << 2), 16), bits), wanted);
    found |= i16x8.bitmask(i16x8.narrow_i32x4_s(first, second)) << i;
  }
  return found & all;
}

function loadListEnds(
  headers: usize,
  classes: usize,
  capacities: usize,
  edges: usize,
  chosen: usize,
  chosenEnd: usize,
  workspace: usize,
): void {
  let notes = workspace;
  for (let at = chosen; at < chosenEnd; at += 4, notes += 8) {
    const u = intAt(edges, load<u32>(at));
    store<u32>(notes, u32(headerOf(headers, u)));
    store<u32>(notes, u32(classes + u), 4);
  }
  loadLines(workspace, notes);

  notes = workspace;
  for (let at = chosen; at < chosenEnd; at += 4) {
    const u = intAt(edges, load<u32>(at));
    const list = load<u32>(headerOf(headers, u)) << 2;
    const degree = load<u32>(headerOf(headers, u), 4);
    if (degree == intAt(capacities, load<u8>(classes + u))) {
      // A full list is about to be copied whole.
      notes = noteLines(notes, list, degree);
    } else {
      store<u32>(notes, list + (degree << 2));
      notes += 4;
    }
  }
  loadLines(workspace, notes);
}

/** Fresh slots from the pool that all partitions share, or 0 if it is full. */
function claim(ledger: usize, slots: u32): u32 {
  const start = atomic.add<u32>(ledger + USED, slots);
  return start + slots <= load<u32>(ledger + END) ? start : 0;
}

function take(ledger: usize, account: usize, sizeClass: u32, capacity: u32): u32 {
  const firstFree = account + FIRST_FREE + (sizeClass << 2);
  let block = load<u32>(firstFree);
  if (block != 0) {
    store<u32>(firstFree, load<u32>(block << 2));
    store<u32>(account + FREE, load<u32>(account + FREE) - capacity);
    return block;
  }
  const blocks: u32 = capacity > MAX_SMALL_BLOCK ? 1 : BLOCKS_PER_CLAIM;
  block = claim(ledger, blocks * capacity);
  if (block == 0) return 0;
  for (let k = blocks - 1; k > 0; k--) give(account, block + k * capacity, sizeClass, capacity);
  return block;
}

function give(account: usize, block: u32, sizeClass: u32, capacity: u32): void {
  const firstFree = account + FIRST_FREE + (sizeClass << 2);
  store<u32>(block << 2, load<u32>(firstFree));
  store<u32>(firstFree, block);
  store<u32>(account + FREE, load<u32>(account + FREE) + capacity);
}

/** Copies a full list to `block`, and frees its old one. */
function move(header: usize, block: u32, account: usize, oldClass: u32): void {
  const old = load<u32>(header);
  const degree = load<u32>(header, 4);
  store<u32>(header, block);
  if (oldClass == 0) return;
  for (let i: u32 = 0; i < degree; i += 4) v128.store((block + i) << 2, v128.load((old + i) << 2));
  give(account, old, oldClass, degree);
}

import { BLOCK, headerOf, intAt, loadLines, noteLines } from './memory';

// The pool's ledger, as in list-pool.ts.
const USED: usize = 0;
const FREE: usize = 4;
const END: usize = 8;
const FIRST_FREE: usize = 12;

/** `from` and the result count ends, two an edge. It stops early where the pool must grow. */
export function appendEdges(
  headers: usize,
  classes: usize,
  capacities: usize,
  ledger: usize,
  edges: usize,
  lengths: usize,
  from: u32,
  to: u32,
  workspace: usize,
): u32 {
  for (let block = from; block < to; block += 2 * BLOCK) {
    const blockEnd = min<u32>(to, block + 2 * BLOCK);
    loadListEnds(headers, classes, capacities, edges, block, blockEnd, workspace);
    for (let i = block; i < blockEnd; i++) {
      const u = intAt(edges, i);
      const header = headerOf(headers, u);
      const degree = load<u32>(header, 4);
      const sizeClass = u32(load<u8>(classes + u));
      const v = intAt(edges, i ^ 1);
      if (degree == intAt(capacities, sizeClass)) {
        if (!enlarge(header, sizeClass, intAt(capacities, sizeClass + 1), ledger)) return i;
        store<u8>(classes + u, sizeClass + 1);
      }
      store<u32>((load<u32>(header) + degree) << 2, v);
      store<u32>(header, degree + 1, 4);
      store<u32>(lengths + (i << 2), degree);
    }
  }
  return to;
}

function loadListEnds(
  headers: usize,
  classes: usize,
  capacities: usize,
  edges: usize,
  from: u32,
  to: u32,
  workspace: usize,
): void {
  let notes = workspace;
  for (let i = from; i < to; i++, notes += 8) {
    const u = intAt(edges, i);
    store<u32>(notes, u32(headerOf(headers, u)));
    store<u32>(notes, u32(classes + u), 4);
  }
  loadLines(workspace, notes);

  notes = workspace;
  for (let i = from; i < to; i++) {
    const u = intAt(edges, i);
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

/** Moves a full list to a block of the next class. False if there is none to be had. */
function enlarge(header: usize, sizeClass: u32, capacity: u32, ledger: usize): bool {
  const old = load<u32>(header);
  const degree = load<u32>(header, 4);
  const firstFree = ledger + FIRST_FREE + (sizeClass << 2);
  let block = load<u32>(firstFree, 4);
  if (block != 0) {
    store<u32>(firstFree, load<u32>(block << 2), 4);
    store<u32>(ledger + FREE, load<u32>(ledger + FREE) - capacity);
  } else {
    block = load<u32>(ledger + USED);
    if (block + capacity > load<u32>(ledger + END)) return false;
    store<u32>(ledger + USED, block + capacity);
  }
  store<u32>(header, block);
  if (sizeClass == 0) return true;
  for (let i: u32 = 0; i < degree; i += 4) v128.store((block + i) << 2, v128.load((old + i) << 2));
  store<u32>(old << 2, load<u32>(firstFree));
  store<u32>(firstFree, old);
  store<u32>(ledger + FREE, load<u32>(ledger + FREE) + degree);
  return true;
}

// The blocks that lists lie in. A block is known by its start, in quads; 0 is the empty list. Only
// the thread that has a vertex's partition takes or gives blocks for it.
import { ACCOUNT_WORDS, Account, PARTITIONS, QUAD, Slot } from '../layout';
import { add, get, set } from './board';
import { SLAB_LINES, claimForLists } from './room';

/** Partitions are runs of 64 vertices, so that two share no cache line of headers or classes. */
export const PARTITION_SHIFT: u32 = 6;

/** A block for at least this many entries has a line before its start, for hubs.ts. */
export const HUB_DEGREE: u32 = 1024;

const LINE_QUADS: u32 = 4;
/** A larger block would leave too much of a slab unused. */
const MAX_QUADS_FROM_SLAB: u32 = (SLAB_LINES * LINE_QUADS) / 16;

export function partitionOf(vertex: u32): u32 {
  return (vertex >> PARTITION_SHIFT) & (PARTITIONS - 1);
}

export function listAt(start: u32): usize {
  return usize(start) << 4;
}

export function capacityOf(sizeClass: u32): u32 {
  return get(Slot.Capacities + sizeClass);
}

export function classFor(length: u32): u32 {
  // Two classes a doubling, so this is at most four short.
  let sizeClass = max<i32>(0, 2 * (29 - clz(length)) - 2);
  while (capacityOf(sizeClass) < length) sizeClass++;
  return sizeClass;
}

function accountOf(vertex: u32): u32 {
  return Slot.Accounts + ACCOUNT_WORDS * partitionOf(vertex);
}

/** Whole lines, or 0. */
function claimQuads(account: u32, quads: u32): u32 {
  add(account + Account.Claimed, quads);
  if (quads > MAX_QUADS_FROM_SLAB) return LINE_QUADS * claimForLists(quads / LINE_QUADS);
  if (get(account + Account.SlabNext) + quads > get(account + Account.SlabEnd)) {
    const slab = LINE_QUADS * claimForLists(SLAB_LINES);
    if (slab == 0) return 0;
    set(account + Account.SlabNext, slab);
    set(account + Account.SlabEnd, slab + LINE_QUADS * SLAB_LINES);
  }
  return add(account + Account.SlabNext, quads);
}

function takeNew(vertex: u32, sizeClass: u32): u32 {
  const quads = capacityOf(sizeClass) / QUAD;
  const lead = capacityOf(sizeClass) < HUB_DEGREE ? 0 : LINE_QUADS;
  const first = claimQuads(accountOf(vertex), lead + max(quads, LINE_QUADS));
  if (first == 0) return 0;
  for (let rest = quads; rest < LINE_QUADS; rest += quads) give(vertex, first + rest, sizeClass);
  return first + lead;
}

/** A block of a class above 0, or 0 if the memory is full. */
export function take(vertex: u32, sizeClass: u32): u32 {
  const account = accountOf(vertex);
  const block = get(account + Account.FirstFree + sizeClass);
  if (block == 0) return takeNew(vertex, sizeClass);
  set(account + Account.FirstFree + sizeClass, load<u32>(listAt(block)));
  add(account + Account.Free, -(capacityOf(sizeClass) / QUAD));
  return block;
}

export function give(vertex: u32, block: u32, sizeClass: u32): void {
  if (sizeClass == 0) return;
  const account = accountOf(vertex);
  store<u32>(listAt(block), get(account + Account.FirstFree + sizeClass));
  set(account + Account.FirstFree + sizeClass, block);
  add(account + Account.Free, capacityOf(sizeClass) / QUAD);
}

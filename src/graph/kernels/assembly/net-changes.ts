import { Slot } from '../layout';
import { add, arrayAt, get, pairOf, set, unflagged } from './board';

/**
 * Reduces each edge's records, side by side and in order, to their last. Those that end in a
 * removal go to the spare array, and their number is returned; the others stay in the run.
 * An edge keeps the flag of its first record: only the lists can tell what that one did.
 */
export function netChanges(): u32 {
  const edges = arrayAt(Slot.Run);
  const gone = arrayAt(Slot.Spare);
  const end = pairOf(edges, get(Slot.RunLength));
  let added: u32 = 0;
  let removed: u32 = 0;
  for (let at = edges; at < end;) {
    const first = load<u64>(at);
    const u = load<u32>(at);
    const v = unflagged(load<i32>(at, 4));
    let isGone = load<u32>(at, 4) >> 31;
    for (at += 8; at < end && load<u32>(at) == u && unflagged(load<i32>(at, 4)) == v; at += 8) {
      const removes = load<u32>(at, 4) >> 31;
      if (!isGone) add(removes ? Slot.Removed : Slot.Duplicates, 1);
      else add(Slot.Absent, removes);
      isGone = removes;
    }
    store<u64>(pairOf(edges, added), first);
    store<u64>(pairOf(gone, removed), first);
    added += isGone ^ 1;
    removed += isGone;
  }
  set(Slot.RunLength, added);
  return removed;
}

// V8 does not count shared memory towards a collection, so the server does.
import { collectGarbage } from '../graph/memory/budget.js';
import type { Snapshot } from '../graph/snapshot.js';

export const MAX_GARBAGE_BYTES = 64 * 2 ** 20;

let garbage = 0;

export function bytesOf({ offsets, neighbors, triangles, degrees, ids }: Snapshot): number {
  const arrays = [offsets, neighbors, triangles, degrees, ids.integers, ids.text, ids.textOffsets];
  return arrays.reduce((bytes, array) => bytes + (array?.byteLength ?? 0), 0);
}

/** This thread is about to let go of it. */
export function discard(snapshot: Snapshot): void {
  garbage += bytesOf(snapshot);
}

/** Before another copy is made. */
export function sweep(): void {
  if (garbage <= MAX_GARBAGE_BYTES) return;
  collectGarbage();
  garbage = 0;
}

// Merges the partitions' entries by time, the lower partition first on a tie. It goes on only while
// the next entry of each is known, so the order of a backlog follows from the messages alone.
import type { ChunkBuilder } from '../../chunk-builder.js';
import type { BadLine } from '../../faults.js';
import type { PartitionPosition } from '../../position.js';
import type { Partition } from './partition.js';

const ENTRIES_A_CHUNK = 2 ** 16;

const timeOf = ({ entries, at }: Partition): number => entries!.times[at];

const isBefore = (one: Partition, other: Partition): boolean =>
  timeOf(one) < timeOf(other) || (timeOf(one) === timeOf(other) && one.index < other.index);

function sinkFirst(heap: Partition[]): void {
  const [sinking] = heap;
  let at = 0;
  for (let child = 1; child < heap.length; at = child, child = 2 * at + 1) {
    if (child + 1 < heap.length && isBefore(heap[child + 1], heap[child])) child++;
    if (isBefore(sinking, heap[child])) break;
    heap[at] = heap[child];
  }
  if (sinking) heap[at] = sinking;
}

export interface Merging {
  readonly out: ChunkBuilder;
  /** Whether the partition has a next entry at hand. */
  load(partition: Partition): boolean;
  /** Unless it returns true, merging halts ahead of that line. */
  skips(partition: Partition, line: number, bad: BadLine): boolean;
}

/** Fills `out`, and returns where the partitions stood after any number of its entries. */
export function merge(
  partitions: readonly Partition[],
  { out, load, skips }: Merging,
): (entries: number) => PartitionPosition[] {
  const heap = partitions.filter(load).sort((one, other) => (isBefore(one, other) ? -1 : 1));
  const before = partitions.map(({ position }) => position);
  /** For each entry: its partition, and that one's offset and pass after it. */
  const steps: number[] = [];
  if (partitions.some(({ isAwaited }) => isAwaited)) heap.length = 0;

  while (heap.length > 0 && steps.length < 3 * ENTRIES_A_CHUNK) {
    const first = heap[0];
    const time = timeOf(first);
    if (time > -Infinity) out.addFrom(first.entries!.records, first.recordAt, time);
    else {
      const { line, bad } = first.entries!.badLines.get(first.at)!;
      if (!skips(first, line, bad)) break;
      out.skippedAt.push(out.count);
    }
    first.advance();
    steps.push(first.index, first.offset, first.pass);
    if (!first.entries && !load(first)) {
      if (first.isAwaited) break;
      heap[0] = heap[heap.length - 1];
      heap.pop();
    }
    sinkFirst(heap);
  }

  return (entries) => {
    const positions = [...before];
    for (let at = 0; at < 3 * entries; at += 3) {
      const { end } = before[steps[at]];
      positions[steps[at]] = {
        offset: steps[at + 1],
        ...(steps[at + 2] > 0 && { pass: steps[at + 2] }),
        end,
      };
    }
    return positions;
  };
}

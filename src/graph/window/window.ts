// A sliding window. assembly/window.ts does its work; here records are handed to it in runs.
import type { Ids } from '../ids/ids.js';
import type { Crew } from '../kernels/binding.js';
import { SHARD_BITS, Slot, SortField } from '../kernels/layout.js';
import type { BatchEdges } from '../lists/batch-edges.js';
import type { Arena } from '../memory/arena.js';
import { Region } from '../memory/region.js';
import { type RecordVisitor, Shard } from './shard.js';
import type { WindowSize } from './size.js';

/** Short, so that the room kept ready for a run is small. */
const RECORDS_PER_RUN = 2 ** 14;
/** Fewer are done sooner than other threads could join in. */
const MIN_SHARED_RECORDS = 2 ** 9;

export class Window {
  readonly isTimed: boolean;
  /** For the checkpoint: told of the records that are taken in, and a time for each. */
  onRecords: ((records: Int32Array, times: Float64Array) => void) | undefined;
  private readonly doubles: Float64Array;
  private readonly times: Region<Float64Array>;
  private readonly holders: Region<Int32Array>;
  private readonly shards: readonly Shard[];

  constructor(
    readonly size: WindowSize,
    private readonly arena: Arena,
    private readonly ids: Ids,
  ) {
    this.isTimed = typeof size !== 'number';
    this.doubles = new Float64Array(arena.buffer, 0, Slot.Capacities / 2);
    this.doubles[Slot.Span / 2] = typeof size === 'number' ? size : size.milliseconds;
    this.now = -Infinity;
    this.times = new Region(arena, Float64Array, Slot.Times);
    this.times.replace(RECORDS_PER_RUN);
    new Region(arena, Float64Array, Slot.Horizons).replace(RECORDS_PER_RUN);
    this.holders = new Region(arena, Int32Array, Slot.Holders);
    this.shards = Array.from({ length: 2 ** SHARD_BITS }, (_, number) => new Shard(arena, number));
  }

  /** The greatest time read so far. In a window of records, a record's time is its number. */
  get now(): number {
    return this.doubles[Slot.Now / 2];
  }

  set now(time: number) {
    this.doubles[Slot.Now / 2] = time;
  }

  get span(): number {
    return this.doubles[Slot.Span / 2];
  }

  /** The latest time that has left the window. */
  get horizon(): number {
    return this.now - this.span;
  }

  get recordCount(): number {
    return this.shards.reduce((count, shard) => count + shard.recordCount, 0);
  }

  /**
   * Takes in pairs of vertices that lie in the arena, the second complemented for a removal. `times`
   * may be the first one's number. A vertex paired with itself at Infinity stays for good.
   * `onExpiry` is told, in no order, of each change that a time made by leaving the window.
   */
  admit(
    crew: Crew,
    records: Int32Array,
    times: Float64Array | number,
    onExpiry?: RecordVisitor,
  ): void {
    const { arena, shards, onRecords } = this;
    arena.board[Slot.NotesExpiries] = Number(onExpiry !== undefined);
    const staged = this.times.items;
    for (let first = 0; 2 * first < records.length; first += RECORDS_PER_RUN) {
      const run = records.subarray(2 * first, 2 * (first + RECORDS_PER_RUN));
      const count = run.length / 2;
      if (typeof times !== 'number') staged.set(times.subarray(first, first + count));
      else for (let i = 0; i < count; i++) staged[i] = times + first + i;
      for (const shard of shards) shard.makeRoomFor(count);
      arena.setRun(run);
      const admitted = run.subarray(0, 2 * arena.kernels.dealRecords());
      const workers = count < MIN_SHARED_RECORDS ? arena : crew;
      workers.run('slideShard', shards.length, () => onRecords?.(admitted, staged));
      if (onExpiry) for (const shard of shards) shard.takeExpiries(onExpiry);
    }
  }

  /**
   * Takes back stored records that are inside the window, once `now` has been restored. Puts what
   * they do to the graph in `pairs`, as `takeChanges` does. The ids come from the checkpoint too.
   */
  restore(crew: Crew, pairs: Region<Int32Array>, times: Float64Array): number {
    this.admit(crew, pairs.items.subarray(0, 2 * times.length), times);
    this.countHolds(pairs);
    return this.gatherChanges(pairs);
  }

  /**
   * Ends a batch. Puts what its records did to the graph in its pairs, and returns how many changes
   * that is. The ids that no record names any more are freed.
   */
  takeChanges(crew: Crew, batch: BatchEdges): number {
    // Numbers that are freed in order are given out again in order, which spares most cache misses.
    this.ids.releaseUnheld(batch.groupBy(crew, this.countHolds(batch.pairs), SortField.First));
    return this.gatherChanges(batch.pairs);
  }

  /** Visits records that would rebuild this window if restored in the same order. */
  forEachRecord(visit: RecordVisitor): void {
    for (const shard of this.shards) shard.forEachRecord(visit);
  }

  private gatherChanges(pairs: Region<Int32Array>): number {
    let length = 0;
    for (const shard of this.shards) {
      const changes = shard.takeChanges();
      pairs.fit(length + changes.length, length).set(changes, length);
      length += changes.length;
    }
    return length / 2;
  }

  /** Puts the vertices that may be unheld in `pairs`, as first ends, and returns how many. */
  private countHolds(pairs: Region<Int32Array>): number {
    const { arena, shards } = this;
    this.holders.extend(this.ids.slots);
    arena.board[Slot.RunLength] = 0;
    for (const [number, { holdCount }] of shards.entries()) {
      const found = arena.board[Slot.RunLength];
      arena.point(Slot.Run, pairs.fit(2 * (found + 2 * holdCount), 2 * found));
      arena.kernels.countHolds(number);
    }
    return arena.board[Slot.RunLength];
  }
}

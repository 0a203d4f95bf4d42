// Gathers chunks of records into batches: as large as is efficient, but ending exactly where a
// report or checkpoint is due, and never keeping a slow input waiting.
import type { InputPosition } from '../input/position.js';
import { hasPosition, positionAfter } from '../input/placed-chunks.js';
import type { RecordChunk } from '../input/records.js';
import type { Interval, Occasion, Step } from './batch.js';
import type { StepClock } from './step-clock.js';

/** Records `from` to `to` of a chunk. */
export interface Slice {
  readonly chunk: RecordChunk;
  readonly from: number;
  readonly to: number;
  /** Its share of the chunk's declared vertices. */
  readonly declared: Int32Array | undefined;
  /** Bad lines skipped among its records. */
  readonly skipped: number;
  readonly position: (() => InputPosition) | undefined;
}

export interface BatchSink {
  /** Records so far. */
  records(): number;
  /** The most records that a batch should hold. */
  size(): number;
  /** No slices make a batch that only marks an occasion. */
  take(slices: Slice[], occasion?: Occasion, step?: Step): void;
  /** It stops the batcher. */
  fail(error: Error): void;
}

/** A steady but slow input is still taken in this often. */
const MAX_WAIT_MILLISECONDS = 1000;

/** Long enough not to take a writer's hiccup for a pause, short enough to act within a second. */
const IDLE_MILLISECONDS = 400;

export class Batcher {
  readonly clocks: StepClock[] = [];
  private slices: Slice[] = [];
  private gathered = 0;
  private readonly counts: number[] = [];
  private maxWait = MAX_WAIT_MILLISECONDS;
  private flushTimer: NodeJS.Timeout | undefined;
  private idleTimer: NodeJS.Timeout | undefined;
  private isStopped = false;

  constructor(private readonly sink: BatchSink) {}

  cutEvery(interval: Interval): void {
    if (typeof interval === 'number') this.counts.push(interval);
    else this.maxWait = Math.min(this.maxWait, interval.milliseconds);
  }

  /** Pauses after each batch that ends inside the chunk. */
  *add(chunk: RecordChunk): Generator<void> {
    clearTimeout(this.idleTimer);
    if (chunk.provisional) {
      this.flush();
      this.sink.take([], 'before-provisional');
    }
    const { skippedAt = [], declaredAt } = chunk;
    for (let from = 0, skipsTaken = 0, declaredTaken = 0; !this.isStopped;) {
      if (this.clocks.length > 0 && from < chunk.count) {
        yield* this.tellSteps(chunk, from, skipsTaken);
        if (this.isStopped) return;
      }
      const room = this.room(chunk, from);
      const isCut = from + room <= chunk.count;
      const to = isCut ? from + room : chunk.count;
      const skipsBefore = skipsTaken;
      while (skipsTaken < skippedAt.length && (!isCut || skippedAt[skipsTaken] < to)) skipsTaken++;
      const later = isCut ? (declaredAt?.findIndex((at) => at >= to) ?? -1) : -1;
      const declared = chunk.declared?.subarray(declaredTaken, later < 0 ? undefined : later);
      declaredTaken += declared?.length ?? 0;
      const after = (): InputPosition =>
        isCut && !chunk.provisional ? positionAfter(chunk, to) : chunk.position!;
      const position = hasPosition(chunk) ? after : undefined;
      this.slices.push({ chunk, from, to, declared, skipped: skipsTaken - skipsBefore, position });
      this.gathered += to - from;
      if (!isCut) break;
      this.flush();
      from = to;
      yield;
    }
    if (chunk.paused) this.flush();
    if (this.isStopped) return;
    if (!chunk.paused) this.flushTimer ??= setTimeout(() => this.flush(), this.maxWait);
    else this.idleTimer = setTimeout(() => this.sink.take([], 'idle'), IDLE_MILLISECONDS);
  }

  flush(): void {
    clearTimeout(this.flushTimer);
    this.flushTimer = undefined;
    const { slices } = this;
    this.slices = [];
    this.gathered = 0;
    if (slices.length > 0) this.sink.take(slices);
  }

  stop(): void {
    this.isStopped = true;
    this.slices = [];
    clearTimeout(this.flushTimer);
    clearTimeout(this.idleTimer);
  }

  /** Of the multiples that record `at` reaches. */
  private *tellSteps(chunk: RecordChunk, at: number, skipsTaken: number): Generator<void> {
    let skipped = 0;
    while (chunk.skippedAt?.[skipsTaken + skipped] === at) skipped++;
    for (const clock of this.clocks) {
      const fault = clock.faultOf(chunk, at);
      if (fault) {
        this.flush();
        return this.sink.fail(fault);
      }
      for (const time of clock.reachedBy(chunk.times![at])) {
        this.flush();
        yield;
        if (this.isStopped) return;
        this.sink.take([], 'step', { milliseconds: clock.milliseconds, time, skipped });
      }
    }
  }

  /** Records that still fit before the next cut. */
  private room({ times, count: length }: RecordChunk, from: number): number {
    const records = this.sink.records() + this.gathered;
    let room = this.sink.size() - this.gathered;
    for (const count of this.counts) room = Math.min(room, count - (records % count));
    for (const clock of from < length ? this.clocks : []) {
      room = Math.min(room, clock.countBeforeNext(times!.subarray(from, from + room)));
    }
    return room;
  }
}

// Tells when the records' own time reaches each multiple of a step.
import { InputError, UsageError } from '../errors.js';
import { describeWindow } from '../graph/window/size.js';
import type { RecordChunk } from '../input/records.js';
import { dateOf } from './date.js';

/** A record further ahead than this has a wrong time, and its reports would fill a disk. */
const MAX_STEPS_AT_ONCE = 1e6;

export class StepClock {
  /** Which multiple comes next. The first record only sets it. */
  private next: number | undefined;

  constructor(
    readonly milliseconds: number,
    latestTime: number,
  ) {
    if (latestTime > -Infinity) this.next = this.multipleAfter(latestTime);
  }

  /** Why record `at` cannot be taken in, if so. */
  faultOf({ times, lines, inputName }: RecordChunk, at: number): Error | undefined {
    if (!times) {
      return new UsageError(
        'a step needs a time on each record: give each pair one, or read with needsTimes',
      );
    }
    if (this.multipleAfter(times[at]) - (this.next ?? Infinity) <= MAX_STEPS_AT_ONCE)
      return undefined;
    return new InputError(
      inputName ?? 'the pairs',
      lines?.[at] || undefined,
      `its time, ${dateOf(times[at])}, is over a million steps of ${describeWindow(this)} ahead ` +
        'of the records before it. Correct it, or lengthen --step',
    );
  }

  /** The times of the multiples that a record of this time is the first to reach. */
  *reachedBy(time: number): Generator<number> {
    const after = this.multipleAfter(time);
    for (this.next ??= after; this.next < after;) yield this.next++ * this.milliseconds;
  }

  /** How many of the times come before any that reaches the next multiple, or else Infinity. */
  countBeforeNext(times: Float64Array): number {
    const next = this.next ?? -Infinity;
    for (let i = 0; i < times.length; i++) if (this.multipleAfter(times[i]) > next) return i;
    return Infinity;
  }

  private multipleAfter(time: number): number {
    return Math.floor(time / this.milliseconds) + 1;
  }
}

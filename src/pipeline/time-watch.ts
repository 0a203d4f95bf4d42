// Warns of times that leave a window with less than was meant. It goes record by record, so what
// it says does not depend on where chunks and batches end.
import type { Graph } from '../graph/graph.js';
import { describeWindow } from '../graph/window/size.js';
import type { RecordChunk } from '../input/records.js';
import type { Slice } from './batcher.js';
import { dateOf } from './date.js';

export type Notify = (text: string) => void;

/** The `onNotice` of the reader that a chunk came from. */
export const listenerOf = new WeakMap<RecordChunk, Notify>();

/** A sparse feed empties its window again and again. After these, only a far longer leap is told. */
const FREE_LEAPS = 3;
const LEAP_GROWTH = 10;

/** Late records are many when a stretch of the input has this number, and this share, of them. */
const MANY_LATE = 10;
const LATE_SHARE = 0.01;
/** Each further warning waits for this many times as many. */
const LATE_GROWTH = 100;
/** In an input that is too short for that, this share is enough. */
const SHORT_LATE_SHARE = 0.25;

interface Place {
  readonly inputName: string | undefined;
  readonly line: number | undefined;
  readonly record: number;
  readonly time: number;
}

const whole = (count: number): string => count.toLocaleString('en-US');

const describePlace = ({ inputName, line, record }: Place): string =>
  [inputName, line ? `line ${line}` : `record ${record}`].filter(Boolean).join(', ');

export class TimeWatch {
  /** The greatest time so far. Its record is unknown if an earlier run read it. */
  private now: number;
  private newest: Place | undefined;
  private readonly recordsBefore: number;
  private records: number;
  private leaps = 0;
  private longestLeap = 0;
  private late = 0;
  private lateWhenWarned = 0;
  private stretch: { first: Place; now: number; newest?: Place; late: number } | undefined;
  private notify: Notify | undefined;

  /** Nothing for a graph without a window of time. */
  static of({ window, counters }: Graph, onNotice?: Notify): TimeWatch | undefined {
    if (!window || typeof window.size === 'number') return undefined;
    return new TimeWatch(window.size.milliseconds, window.now, counters.records, onNotice);
  }

  private constructor(
    private readonly span: number,
    now: number,
    records: number,
    private readonly onNotice: Notify | undefined,
  ) {
    this.now = now;
    this.records = this.recordsBefore = records;
  }

  look({ chunk, from, to }: Slice): void {
    const { times, lines, inputName } = chunk;
    if (!times) return;
    this.notify = this.onNotice ?? listenerOf.get(chunk);
    const { span, records } = this;
    const placeOf = (i: number): Place => ({
      inputName,
      line: lines?.[i],
      record: records + i - from + 1,
      time: times[i],
    });
    let newestAt = -1;
    for (let i = from; i < to; i++) {
      const time = times[i];
      if (time > this.now) {
        if (this.now <= time - span && this.now > -Infinity) this.noteLeap(placeOf(i));
        this.now = time;
        newestAt = i;
      } else if (time <= this.now - span) {
        if (newestAt >= 0) this.newest = placeOf(newestAt);
        newestAt = -1;
        this.noteLate(placeOf(i));
      }
    }
    if (newestAt >= 0) this.newest = placeOf(newestAt);
    this.records += to - from;
  }

  /** At the end of the input. */
  finish(): void {
    const isMuch = this.late >= Math.max(2, SHORT_LATE_SHARE * (this.records - this.recordsBefore));
    if (isMuch && this.lateWhenWarned === 0) this.warnOfLate(this.records);
  }

  private get window(): string {
    return describeWindow({ milliseconds: this.span });
  }

  private noteLeap(place: Place): void {
    const leap = place.time - this.now;
    if (++this.leaps > FREE_LEAPS && leap < LEAP_GROWTH * this.longestLeap) return;
    this.longestLeap = Math.max(this.longestLeap, leap);
    this.notify?.(
      `${describePlace(place)}: warning: its time, ${dateOf(place.time)}, is so far ahead of ` +
        `${dateOf(this.now)} that it empties the ${this.window} window. If that is a mistake, ` +
        'the records after it will be late: correct it and start over with --fresh' +
        (this.leaps === FREE_LEAPS ? '. From here on only far longer leaps are told of' : ''),
    );
  }

  private noteLate(place: Place): void {
    this.late++;
    const { now, newest } = this;
    let { stretch } = this;
    if (!stretch || stretch.late < LATE_SHARE * (place.record - stretch.first.record)) {
      stretch = this.stretch = { first: place, now, newest, late: 0 };
    }
    if (++stretch.late >= MANY_LATE && this.late >= LATE_GROWTH * this.lateWhenWarned) {
      this.warnOfLate(place.record);
    }
  }

  private warnOfLate(lastRecord: number): void {
    const { first, now, newest, late } = this.stretch!;
    this.lateWhenWarned = this.late;
    this.notify?.(
      `${describePlace(first)}: warning: ${whole(late)} of the first ` +
        `${whole(lastRecord - first.record + 1)} records from here on are late, and left out. ` +
        `This one's time, ${dateOf(first.time)}, is ${this.window} or more behind ${dateOf(now)} ` +
        `(${newest ? describePlace(newest) : 'read by an earlier run'}). Sort the input by time, ` +
        'correct that time or lengthen --window, and start over with --fresh',
    );
  }
}

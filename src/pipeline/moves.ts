// A batch as it would happen one record at a time: its records, and between them the changes that
// a window makes as it moves to each one's time.
import type { Graph } from '../graph/graph.js';
import type { Window } from '../graph/window/window.js';
import type { RecordChunk } from '../input/records.js';

export const enum MoveKind {
  Record,
  /** A record that is too old for the window, and changes nothing. */
  Late,
  Expiry,
}

export interface Moves {
  /** Pairs of vertices, the second complemented for a removal. */
  readonly pairs: Int32Array;
  /** Of `MoveKind`. */
  readonly kinds: Uint8Array;
  /** The place in the batch of each move's record; for an expiry, of the record that it precedes. */
  readonly places: Int32Array;
  /** The number of the record at place 0. */
  readonly firstRecord: number;
  /** By place, if every record has one. */
  readonly times: Float64Array | undefined;
}

/** The first place that holds `time` or more. There is one. */
function placeOf(horizons: Float64Array, time: number): number {
  let first = 0;
  for (let last = horizons.length - 1; first < last;) {
    const middle = (first + last) >> 1;
    if (horizons[middle] < time) first = middle + 1;
    else last = middle;
  }
  return first;
}

/** @internal */
export class MoveGatherer {
  private readonly window: Window | undefined;
  private readonly nowBefore: number;
  private readonly firstRecord: number;
  private readonly pairs: Int32Array;
  private times: Float64Array | undefined;
  private count = 0;
  // One leap in time can empty a whole window, so these are off the heap.
  private expiredPairs = new Int32Array(0);
  private expiredTimes = new Float64Array(0);
  private expired = 0;

  /** Before the batch has changed anything. */
  constructor({ window, counters }: Pick<Graph, 'window' | 'counters'>, records: number) {
    this.window = window;
    this.nowBefore = window?.now ?? -Infinity;
    this.firstRecord = counters.records + 1;
    this.pairs = new Int32Array(2 * records);
    this.times = new Float64Array(records);
  }

  addRecords(pairs: Int32Array, chunk: RecordChunk, from: number): void {
    const to = from + pairs.length / 2;
    this.pairs.set(pairs, 2 * this.count);
    if (chunk.times) this.times?.set(chunk.times.subarray(from, to), this.count);
    else if (to > from) this.times = undefined;
    this.count += to - from;
  }

  readonly addExpiry = (u: number, v: number, time: number): void => {
    if (this.expired === this.expiredTimes.length) this.makeRoomForExpiries();
    this.expiredPairs[2 * this.expired] = u;
    this.expiredPairs[2 * this.expired + 1] = v;
    this.expiredTimes[this.expired++] = time;
  };

  finish(): Moves {
    const { count, firstRecord, times, window, expiredPairs } = this;
    const length = count + this.expired;
    const pairs = window ? new Int32Array(2 * length) : this.pairs;
    const [kinds, places] = [new Uint8Array(length), new Int32Array(length)];
    const moves = { pairs, kinds, places, firstRecord, times };
    if (!window) {
      for (let place = 0; place < count; place++) places[place] = place;
      return moves;
    }

    const timeAt = (place: number): number =>
      window.isTimed ? times![place] : firstRecord + place;
    const horizons = new Float64Array(count);
    for (let place = 0, now = this.nowBefore; place < count; place++) {
      now = Math.max(now, timeAt(place));
      horizons[place] = now - window.span;
    }
    const expiredAt = this.expiredTimes
      .subarray(0, this.expired)
      .map((time) => placeOf(horizons, time));

    // A counting sort by place, which fills each place's run of moves from its end.
    const ends = new Int32Array(count).fill(1);
    for (const place of expiredAt) ends[place]++;
    for (let place = 1; place < count; place++) ends[place] += ends[place - 1];
    const put = (place: number, kind: MoveKind, from: ArrayLike<number>, i: number): void => {
      const at = --ends[place];
      pairs[2 * at] = from[2 * i];
      pairs[2 * at + 1] = from[2 * i + 1];
      kinds[at] = kind;
      places[at] = place;
    };
    for (let place = 0; place < count; place++) {
      const isLate = timeAt(place) <= horizons[place];
      put(place, isLate ? MoveKind.Late : MoveKind.Record, this.pairs, place);
    }
    expiredAt.forEach((place, i) => put(place, MoveKind.Expiry, expiredPairs, i));
    return moves;
  }

  private makeRoomForExpiries(): void {
    const { expiredPairs, expiredTimes } = this;
    const room = Math.max(2 * this.expired, this.pairs.length / 2);
    (this.expiredPairs = new Int32Array(2 * room)).set(expiredPairs);
    (this.expiredTimes = new Float64Array(room)).set(expiredTimes);
  }
}

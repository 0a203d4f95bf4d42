// Packs a program's own edges into the chunks that files are read as.
import { UsageError } from '../errors.js';
import { smallIntegerOf } from '../graph/ids/id-table.js';
import type { RecordChunk } from '../input/records.js';

/** An id is text: `7`, `7n` and `'7'` are one vertex. */
export type Id = string | number | bigint;

export interface PairDetails {
  /** For a window of time: a date, or milliseconds since the epoch. */
  readonly time?: number | Date;
  readonly remove?: boolean;
}

export type Pair = readonly [Id, Id, PairDetails?];

/** A lone surrogate has no UTF-8, so two such ids would merge. */
const LONE_SURROGATE = /\p{Surrogate}/u;

/** @internal */
export function textOf(id: unknown): string {
  if (typeof id === 'string' && id !== '' && !LONE_SURROGATE.test(id)) return id;
  if (typeof id === 'bigint' || Number.isSafeInteger(id)) return String(id);
  throw new UsageError(
    `an id is well-formed text, a safe integer or a bigint, not ${typeof id} "${String(id)}"`,
  );
}

/** @internal */
export interface PairChunk extends RecordChunk {
  /** Its source waits to be asked for more. */
  readonly isPulled?: boolean;
}

/** @internal */
export class PairPacker {
  private ends: number[] = [];
  private texts: Buffer[] = [];
  private times: number[] = [];
  private removals: number[] = [];
  private hasOps = false;

  constructor(private readonly isPulled = false) {}

  get count(): number {
    return this.removals.length;
  }

  add(pair: Pair): void {
    if (!Array.isArray(pair)) throw new UsageError('an edge is an array of two ids: [u, v]');
    const ids = [textOf(pair[0]), textOf(pair[1])];
    const { time, remove } = (pair[2] ?? {}) as PairDetails;
    if (time !== undefined && !Number.isFinite(Number(time))) {
      throw new UsageError(`the time of ${ids.join(' - ')} is neither a valid date nor a number`);
    }
    for (const id of ids) {
      const integer = smallIntegerOf(id);
      this.ends.push(integer >= 0 ? integer : -this.texts.push(Buffer.from(id)));
    }
    if (time !== undefined) this.times.push(Number(time));
    this.hasOps ||= remove !== undefined;
    this.removals.push(remove ? 1 : 0);
  }

  take(paused: boolean): PairChunk {
    const { count, ends, texts, times, removals } = this;
    const textOffsets = new Uint32Array(texts.length + 1);
    texts.forEach((text, k) => (textOffsets[k + 1] = textOffsets[k] + text.length));
    this.ends = [];
    this.texts = [];
    this.times = [];
    this.removals = [];
    return {
      count,
      ends: Int32Array.from(ends),
      text: Buffer.concat(texts),
      textOffsets,
      times: times.length === count ? Float64Array.from(times) : undefined,
      removals: this.hasOps ? Uint8Array.from(removals) : undefined,
      paused,
      isPulled: this.isPulled,
    };
  }
}

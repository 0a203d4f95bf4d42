// Ids, times and operations straight from bytes, for the scanners. Each gives up on anything
// unusual, and the general parser then takes the line.
import { MAX_SMALL_INTEGER } from '../../graph/limits.js';
import type { ChunkBuilder } from '../chunk-builder.js';
import { type IdStyle, type Layout, ROLES } from '../layout.js';
import { MAX_ID_BYTES } from '../limits.js';
import { Byte, Four } from './ascii.js';
import type { IdSpelling } from './spelling.js';
import { LEAST_MILLISECONDS, timeOrNaN } from './values.js';

/** Places in ROLES. */
export const enum Role {
  Source,
  Target,
  Time,
  Op,
}

/** Each column's role or -1, up to the last column that has one. */
export function rolesOfColumns({ columns }: Layout): Int8Array {
  const places = ROLES.map((role) => columns?.[role] ?? -1);
  return Int8Array.from({ length: Math.max(...places) + 1 }, (_, column) => places.indexOf(column));
}

/** The value of a run of digits, or -1. */
function digitsAt(bytes: Buffer, start: number, end: number): number {
  let value = 0;
  for (let at = start; at < end; at++) {
    const digit = bytes[at] - Byte.Zero;
    if (digit >>> 0 > 9) return -1;
    value = value * 10 + digit;
  }
  return start < end ? value : -1;
}

/** Of a whole number of seconds or milliseconds since the epoch. NaN for any other. */
export function millisecondsOf(epoch: number): number {
  if (epoch < 0 || epoch >= 100 * LEAST_MILLISECONDS) return NaN;
  return epoch < LEAST_MILLISECONDS ? 1000 * epoch : epoch;
}

/** What `smallIntegerOf` gives for these bytes. */
export function smallIntegerAt(bytes: Buffer, start: number, end: number): number {
  if (end - start > 10 || (bytes[start] === Byte.Zero && end - start > 1)) return -1;
  const value = digitsAt(bytes, start, end);
  return value <= MAX_SMALL_INTEGER ? value | 0 : -1;
}

/** A bit for the source and one for the target, set where a bare word may not be the id it seems. */
export const digitsOnlyIn = (styles: readonly IdStyle[] = []): number =>
  styles.reduce((bits, style, end) => bits | (style === 'words' ? 0 : 1 << end), 0);

export function areDigits(view: DataView, start: number, end: number): boolean {
  let others = 0;
  let at = start;
  for (; at + 4 <= end; at += 4) {
    const word = view.getInt32(at, true) ^ Four.Zeros;
    others |= (word + Four.PastNine) | word;
  }
  for (; at < end; at++) if ((view.getUint8(at) - Byte.Zero) >>> 0 > 9) return false;
  return (others & Four.TopBits) === 0;
}

/** Where the cells of one record lie in a block, and the means to add it. */
export class RecordSpans {
  /** Start and end of the source, target, time and operation, in that order. */
  readonly spans = new Int32Array(8);
  private bytes!: Buffer;
  /** The block, for reading four bytes at a time. */
  from!: DataView;
  private into!: DataView;

  private readonly digitsOnly: number;

  constructor(
    private readonly out: ChunkBuilder,
    private readonly spelling: IdSpelling,
  ) {
    this.digitsOnly = digitsOnlyIn(spelling.styles);
  }

  /** Makes room for all that the rest of the block can hold. */
  prepare(bytes: Buffer, records: number, textBytes: number): void {
    const { out } = this;
    out.reserve(records, textBytes);
    if (this.bytes !== bytes)
      this.from = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    if (this.into?.buffer !== out.text.buffer) this.into = new DataView(out.text.buffer);
    this.bytes = bytes;
  }

  /** Adds the record, or returns false having added nothing. */
  add(line: number): boolean {
    const { spans, out, bytes } = this;
    if ((spans[1] - spans[0] - 1) >>> 0 >= MAX_ID_BYTES) return false;
    if ((spans[3] - spans[2] - 1) >>> 0 >= MAX_ID_BYTES) return false;
    if (this.digitsOnly !== 0 && !(this.settle(Role.Source) && this.settle(Role.Target)))
      return false;
    if (out.hasTimes) {
      let time = millisecondsOf(digitsAt(bytes, spans[4], spans[5]));
      if (Number.isNaN(time)) time = timeOrNaN(bytes.toString('latin1', spans[4], spans[5]));
      if (Number.isNaN(time)) return false;
      out.times[out.count] = time;
      out.lines[out.count] = line;
    }
    if (out.hasRemovals) {
      const removal = this.removalAt(spans[6], spans[7]);
      if (removal < 0) return false;
      out.removals[out.count] = removal;
    }
    out.ends[2 * out.count] = this.code(spans[0], spans[1]);
    out.ends[2 * out.count + 1] = this.code(spans[2], spans[3]);
    out.count++;
    return true;
  }

  /** Whether the bytes from `start` to `end` are these. */
  spell(start: number, end: number, word: Uint8Array): boolean {
    if (end - start !== word.length) return false;
    for (let i = 0; i < word.length; i++) if (this.bytes[start + i] !== word[i]) return false;
    return true;
  }

  /** Whether the id can be taken as it stands, or as it does without pandas' `.0`. */
  private settle(end: Role): boolean {
    const { spans, bytes, spelling } = this;
    const start = spans[2 * end];
    const stop = spans[2 * end + 1];
    if (((this.digitsOnly >> end) & 1) === 0 || areDigits(this.from, start, stop)) return true;
    const isQuoted = bytes[stop] === Byte.Quote;
    if (spelling.styles[end] === 'quoted words') return isQuoted;
    const hasPoint = bytes[stop - 2] === Byte.Dot && bytes[stop - 1] === Byte.Zero;
    if (
      isQuoted ||
      !hasPoint ||
      !spelling.hasRespelled ||
      smallIntegerAt(bytes, start, stop - 2) < 0
    )
      return false;
    spans[2 * end + 1] -= 2;
    return true;
  }

  private removalAt(start: number, end: number): number {
    const first = this.bytes[start];
    if (
      end - start === 1 ||
      (end - start === 2 && first !== Byte.One && this.bytes[start + 1] === Byte.One)
    ) {
      return first === Byte.Minus ? 1 : first === Byte.Plus || first === Byte.One ? 0 : -1;
    }
    if (this.spell(start, end, ADD)) return 0;
    return this.spell(start, end, REMOVE) || this.spell(start, end, DELETE) ? 1 : -1;
  }

  private code(start: number, end: number): number {
    const { bytes, out, from, into } = this;
    const value = smallIntegerAt(bytes, start, end);
    if (value >= 0) return value;
    let to = out.textOffsets[out.textCount];
    let at = start;
    for (; at + 4 <= end; at += 4, to += 4) into.setInt32(to, from.getInt32(at, true), true);
    for (; at < end; at++) into.setUint8(to++, bytes[at]);
    out.textOffsets[out.textCount + 1] = to;
    return ~out.textCount++;
  }
}

const [ADD, REMOVE, DELETE] = ['add', 'remove', 'delete'].map((word) => Buffer.from(word));

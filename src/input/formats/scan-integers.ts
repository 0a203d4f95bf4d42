// The hottest loop of the reader: lines that start with two small integers.
import { MAX_SMALL_INTEGER } from '../../graph/limits.js';
import type { ChunkBuilder } from '../chunk-builder.js';
import { Byte, Four, afterBreak } from './ascii.js';
import type { Cursor } from './line-decoder.js';

/** The shortest record is `1 2` and a line break. */
export const MIN_RECORD_BYTES = 4;

export interface IntegerLines {
  /** A byte. A space stands for any run of spaces and tabs. */
  readonly delimiter: number;
  /** A byte that starts each line, as `e` does in DIMACS, or 0. */
  readonly tag?: number;
  /** Ids must be from 1 to this. */
  readonly vertices?: number;
}

const POWERS_OF_TEN = Int32Array.of(1, 10, 100, 1000);

/** Arithmetic on four digits in one word, the first of them in the lowest byte. */
const enum Digits {
  /** Keeps the two two-digit numbers that `10 * word + (word >>> 8)` makes. */
  Pairs = 0x00ff00ff,
  /** Multiplying by this leaves 100 times the first pair plus the second in the upper half. */
  JoinPairs = (100 << 16) | 1,
}

/** Stops at the first line of another kind, and short of the block's last few bytes. */
export function scanIntegers(cursor: Cursor, out: ChunkBuilder, shape: IntegerLines): void {
  const { bytes } = cursor;
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const { delimiter, tag = 0 } = shape;
  const lowest = shape.vertices === undefined ? 0 : 1;
  const highest = shape.vertices ?? MAX_SMALL_INTEGER;
  const isBlanks = delimiter === Byte.Space;
  const otherDelimiter = isBlanks ? Byte.Tab : delimiter;
  // An id takes up to three reads of four bytes.
  const lastStart = bytes.length - 12;
  out.reserve(Math.ceil((bytes.length - cursor.at) / MIN_RECORD_BYTES), 0);
  const { ends } = out;
  const powersOfTen = POWERS_OF_TEN;
  let filled = 2 * out.count;
  let lineStart = cursor.at;

  lines: while (lineStart < lastStart) {
    let at = lineStart;
    let byte = 0;
    if (tag !== 0 && (bytes[at++] !== tag || bytes[at] !== Byte.Space)) break;
    for (let end = 0; ; end++) {
      for (byte = bytes[at]; byte === Byte.Space || (isBlanks && byte === Byte.Tab);)
        byte = bytes[++at];
      if (at >= lastStart) break lines;
      const start = at;
      // Four digits at a time: a loop over single ones mispredicts its end on most lines.
      // It is spelt out, because helper functions measured half as slow again.
      let word = view.getInt32(at, true) ^ Four.Zeros;
      let others = ((word + Four.PastNine) | word) & Four.TopBits;
      let value = 0;
      while (others === 0) {
        if (at - start === 8) break lines;
        word = (Math.imul(word, 10) + (word >>> 8)) & Digits.Pairs;
        value = (Math.imul(value, 10000) + (Math.imul(word, Digits.JoinPairs) >>> 16)) | 0;
        at += 4;
        word = view.getInt32(at, true) ^ Four.Zeros;
        others = ((word + Four.PastNine) | word) & Four.TopBits;
      }
      // The last 0 to 3 digits move to the top, in two steps, as a shift by 32 does nothing.
      const bits = 24 - Math.clz32(others & -others);
      word = (word << (24 - bits)) << 8;
      word = (Math.imul(word, 10) + (word >>> 8)) & Digits.Pairs;
      value =
        (Math.imul(value, powersOfTen[bits >> 3]) + (Math.imul(word, Digits.JoinPairs) >>> 16)) | 0;
      at += bits >> 3;
      const digits = at - start;
      // Nine digits always fit 32 bits. Longer ids are left to the other paths.
      if (digits === 0 || digits > 9 || (byte === Byte.Zero && digits > 1)) break lines;
      if (value < lowest || value > highest) break lines;
      ends[filled + end] = value;
      byte = bytes[at];
      if (end === 1) break;
      if (byte !== delimiter && byte !== otherDelimiter) break lines;
      at++;
    }
    if (byte === Byte.Lf) lineStart = at + 1;
    else {
      if (byte !== Byte.Cr && byte !== delimiter && byte !== otherDelimiter) break;
      // A quote in a later cell may hide a line break.
      for (; byte !== Byte.Lf && byte !== Byte.Cr; byte = bytes[++at])
        if (byte === Byte.Quote && !isBlanks) break lines;
      lineStart = afterBreak(bytes, at);
    }
    filled += 2;
  }

  cursor.at = lineStart;
  cursor.lines += filled / 2 - out.count;
  out.count = filled / 2;
}

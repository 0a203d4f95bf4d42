// The hottest loop of the reader: lines that start with two small integers.
import { MAX_SMALL_INTEGER } from '../../graph/limits.js';
import type { ChunkBuilder } from '../chunk-builder.js';
import { Byte, Four, afterBreak, firstStop } from './ascii.js';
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

/** The top bit of each byte that is above 9. Only the lowest such bit can be relied on. */
function nonDigits(word: number): number {
  return ((word + 0x76767676) | word) & Four.TopBits;
}

/** The number that four digits make, the first of them in the lowest byte. */
function valueOf(word: number): number {
  const pairs = (Math.imul(word, 10) + (word >>> 8)) & 0x00ff00ff;
  return Math.imul(pairs, (100 << 16) | 1) >>> 16;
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
      let word = view.getInt32(at, true) ^ Four.Zeros;
      let value = 0;
      for (; nonDigits(word) === 0; word = view.getInt32(at, true) ^ Four.Zeros) {
        if (at - start === 8) break lines;
        value = (Math.imul(value, 10000) + valueOf(word)) | 0;
        at += 4;
      }
      const count = firstStop(nonDigits(word));
      // In two steps, as a shift by 32 does nothing.
      value = (Math.imul(value, powersOfTen[count]) + valueOf((word << (24 - 8 * count)) << 8)) | 0;
      at += count;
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

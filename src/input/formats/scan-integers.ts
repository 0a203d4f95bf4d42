// The hottest loop of the reader: lines that start with two small integers.
import { MAX_SMALL_INTEGER } from '../../graph/limits.js';
import type { ChunkBuilder } from '../chunk-builder.js';
import type { Cursor } from './line-decoder.js';

const TAB = 9;
const LF = 10;
const CR = 13;
const SPACE = 32;
const QUOTE = 34;
const ZERO = 48;

/** Nine digits always fit 32-bit arithmetic. Longer ids are left to the other paths. */
const MAX_DIGITS = 9;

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

/** Stops at the first line of another kind. The block ends in a line break, so no loop overruns. */
export function scanIntegers(cursor: Cursor, out: ChunkBuilder, shape: IntegerLines): void {
  const { bytes } = cursor;
  const { delimiter, tag = 0 } = shape;
  const lowest = shape.vertices === undefined ? 0 : 1;
  const highest = shape.vertices ?? MAX_SMALL_INTEGER;
  const isBlanks = delimiter === SPACE;
  const end = bytes.length;
  out.reserve(Math.ceil((end - cursor.at) / MIN_RECORD_BYTES), 0);
  const { ends } = out;
  let filled = 2 * out.count;
  let lineStart = cursor.at;

  lines: while (lineStart < end) {
    let at = lineStart;
    let byte = bytes[at];
    if (tag !== 0) {
      if (byte !== tag || bytes[++at] !== SPACE) break;
      byte = SPACE;
    }
    while (byte === SPACE) byte = bytes[++at];

    let start = at;
    let u = 0;
    for (; (byte - ZERO) >>> 0 < 10; byte = bytes[++at]) u = (u * 10 + byte - ZERO) | 0;
    if (at === start || at - start > MAX_DIGITS || (bytes[start] === ZERO && at - start > 1)) break;
    if (byte !== delimiter && !(isBlanks && byte === TAB)) break;
    do byte = bytes[++at];
    while (byte === SPACE || (isBlanks && byte === TAB));

    start = at;
    let v = 0;
    for (; (byte - ZERO) >>> 0 < 10; byte = bytes[++at]) v = (v * 10 + byte - ZERO) | 0;
    if (at === start || at - start > MAX_DIGITS || (bytes[start] === ZERO && at - start > 1)) break;
    if (u < lowest || v < lowest || u > highest || v > highest) break;

    if (byte !== LF) {
      if (byte !== CR && byte !== delimiter && !(isBlanks && byte === TAB)) break;
      // A quote in a later cell may hide a line break.
      for (; byte !== LF && byte !== CR; byte = bytes[++at])
        if (byte === QUOTE && !isBlanks) break lines;
      if (byte === CR && at + 1 < end && bytes[at + 1] === LF) at++;
    }
    ends[filled++] = u;
    ends[filled++] = v;
    lineStart = at + 1;
  }

  cursor.at = lineStart;
  cursor.lines += filled / 2 - out.count;
  out.count = filled / 2;
}

// The byte scanner for the usual line of a log: two small integers and an epoch time, and no more.
import { MAX_SMALL_INTEGER } from '../../graph/limits.js';
import type { ChunkBuilder } from '../chunk-builder.js';
import { Byte, afterBreak } from './ascii.js';
import type { Cursor } from './line-decoder.js';
import { MIN_RECORD_BYTES } from './scan-integers.js';
import { millisecondsOf } from './scan-values.js';

/** Stops at the first line of another kind. A space as the delimiter stands for a tab too. */
export function scanTimed(cursor: Cursor, out: ChunkBuilder, delimiter: number): void {
  const { bytes } = cursor;
  out.reserve(Math.ceil((bytes.length - cursor.at) / MIN_RECORD_BYTES), 0);
  const { ends, times, lines } = out;
  const otherDelimiter = delimiter === Byte.Space ? Byte.Tab : delimiter;
  for (let { at } = cursor; at < bytes.length; cursor.at = at = afterBreak(bytes, at)) {
    for (let column = 0, separator = 0; ; column++, at++) {
      const start = at;
      let value = 0;
      for (let digit; (digit = bytes[at] - Byte.Zero) >>> 0 < 10; at++) value = 10 * value + digit;
      if (at === start || (bytes[start] === Byte.Zero && at > start + 1)) return;
      if (column === 2) {
        times[out.count] = millisecondsOf(value);
        break;
      }
      separator ||= bytes[at] === otherDelimiter ? otherDelimiter : delimiter;
      if (bytes[at] !== separator || value > MAX_SMALL_INTEGER) return;
      ends[2 * out.count + column] = value;
    }
    if (Number.isNaN(times[out.count]) || (bytes[at] !== Byte.Lf && bytes[at] !== Byte.Cr)) return;
    lines[out.count++] = ++cursor.lines;
  }
}

// The scanner for the commonest lines with text ids: two ASCII words and nothing else. It copies
// each word in the same pass that finds its end.
import type { ChunkBuilder } from '../chunk-builder.js';
import { MAX_ID_BYTES } from '../limits.js';
import { Byte, Four, afterBreak, firstStop, stopsIn } from './ascii.js';
import type { Cursor } from './line-decoder.js';
import { MIN_RECORD_BYTES } from './scan-integers.js';
import { areDigits, smallIntegerAt } from './scan-values.js';

export interface WordLines {
  /** A byte. A space stands for a space or a tab. */
  readonly delimiter: number;
  /** The source's name in the header. Lines that may repeat it are left alone. */
  readonly headerSource?: Uint8Array;
  /** See `digitsOnlyIn`. */
  readonly digitsOnly: number;
}

/** Stops at the first line of another kind, and short of the block's last few bytes. */
export function scanWords(cursor: Cursor, out: ChunkBuilder, shape: WordLines): void {
  const { bytes } = cursor;
  const { delimiter, headerSource, digitsOnly } = shape;
  const rest = bytes.length - cursor.at;
  out.reserve(Math.ceil(rest / MIN_RECORD_BYTES), rest);
  const { ends, textOffsets } = out;
  const from = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const into = new DataView(out.text.buffer);
  const otherDelimiter = delimiter === Byte.Space ? Byte.Tab : delimiter;
  const delimiters = Four.Ones * delimiter;
  const [headerLength, headerStart] = [headerSource?.length ?? 0, headerSource?.[0] ?? 0];
  const longest = MAX_ID_BYTES;
  const last = bytes.length - 4;
  let { count, textCount } = out;
  let lineStart = cursor.at;

  lines: while (lineStart <= last) {
    let at = lineStart;
    let texts = textCount;
    if (bytes[at] === Byte.Hash || bytes[at] === Byte.Percent) break;
    for (let end = 0; ; end++) {
      const start = at;
      const shift = textOffsets[texts] - start;
      for (; ; at += 4) {
        if (at > last) break lines;
        const word = from.getInt32(at, true);
        into.setInt32(at + shift, word, true);
        const stops = stopsIn(word, Four.Ones * Byte.Hash, delimiters);
        if (stops === 0) continue;
        at += firstStop(stops);
        break;
      }
      if (at === start || at - start > longest) break lines;
      let code = smallIntegerAt(bytes, start, at);
      if (code < 0) {
        if ((digitsOnly >> end) & 1 && !areDigits(from, start, at)) break lines;
        code = ~texts++;
        textOffsets[texts] = at + shift;
      }
      ends[2 * count + end] = code;
      if (end === 1) break;
      if (at - start === headerLength && bytes[start] === headerStart) break lines;
      if (bytes[at] !== delimiter && bytes[at] !== otherDelimiter) break lines;
      at++;
    }
    if (bytes[at] !== Byte.Lf && bytes[at] !== Byte.Cr) break;
    lineStart = afterBreak(bytes, at);
    textCount = texts;
    count++;
  }

  cursor.at = lineStart;
  cursor.lines += count - out.count;
  out.count = count;
  out.textCount = textCount;
}

// The lines that detection looks at. Which they are follows from the content alone.
import { isComment, trimBlanks } from '../formats/cells.js';
import type { Encoding } from '../formats/encoding.js';
import { withoutLeadingJunk } from '../formats/line-decoder.js';
import { MAX_LINE_BYTES } from '../limits.js';

/** Enough rows to outvote a title and a few bad lines, and few enough to cost no time. */
const SAMPLE_ROWS = 200;
const SAMPLE_ROW_BYTES = 256 << 10;
/** Leading comments are looked through for this long. */
const SAMPLE_BYTES = 4 << 20;

export interface Sample {
  /** Raw text, from the file's first line on. */
  readonly lines: string[];
  /** No later byte can add to it. */
  readonly isFull: boolean;
}

export const isRow = (raw: string): boolean => !isComment(raw) && trimBlanks(raw) !== '';

export function sampleOf(bytes: Buffer, encoding: Encoding, isAtEnd: boolean): Sample {
  const text = encoding.narrow(bytes).toString('latin1');
  const lines: string[] = [];
  const lineBreak = /\r\n?|\n/g;
  let [rows, rowBytes] = [0, 0];
  for (let at = 0; rows < SAMPLE_ROWS && rowBytes < SAMPLE_ROW_BYTES && at < SAMPLE_BYTES;) {
    const found = lineBreak.exec(text);
    const line = withoutLeadingJunk(text.slice(at, found?.index));
    // The start of an overlong line still tells what kind of file this is.
    if (line.length >= MAX_LINE_BYTES)
      return { lines: [...lines, line.slice(0, 4096).replace(/ \d*$/, '')], isFull: true };
    if (!found) {
      if (isAtEnd && line !== '') lines.push(line);
      return { lines, isFull: isAtEnd || text.length > SAMPLE_BYTES + MAX_LINE_BYTES };
    }
    lines.push(line);
    at = lineBreak.lastIndex;
    // DIMACS comments start with a c, and there may be hundreds.
    if (!isRow(line) || /^c(\s|$)/.test(line)) continue;
    rows++;
    rowBytes += line.length;
  }
  return { lines, isFull: true };
}

// The lines that detection looks at. Which they are follows from the content alone.
import { isComment, trimBlanks } from '../formats/cells.js';
import type { Encoding } from '../formats/encoding.js';
import { withoutLeadingJunk } from '../formats/line-decoder.js';
import { MAX_LINE_BYTES } from '../limits.js';

/** Enough rows to outvote a title and a few bad lines, and few enough to cost no time. */
export const OPENING_ROWS = 200;
/** In a shuffled graph of a million vertices, this many rows begin to share ids. */
export const SAMPLE_ROWS = 2000;
const SAMPLE_ROW_BYTES = 256 << 10;
/** Leading comments are looked through for this long. */
const SAMPLE_BYTES = 4 << 20;

export interface Sample {
  /** Raw text, from the file's first line on. These show the format, delimiter and header. */
  readonly lines: string[];
  /** The same and more, for weighing values. Only read where the first leave a question. */
  readonly longLines: string[];
  /** The long lines are all that the input holds, or all that it holds so far. */
  readonly isAll: boolean;
}

export const isRow = (raw: string): boolean => !isComment(raw) && trimBlanks(raw) !== '';

/** `isFull` says that no later byte can add to the sample. */
export function sampleOf(
  bytes: Buffer,
  encoding: Encoding,
  isAtEnd: boolean,
): Sample & { isFull: boolean } {
  const text = encoding.narrow(bytes).toString('latin1');
  const longLines: string[] = [];
  const lineBreak = /\r\n?|\n/g;
  let opening: number | undefined;
  const sample = (isAll: boolean, isFull: boolean): Sample & { isFull: boolean } => ({
    lines: longLines.slice(0, opening),
    longLines,
    isAll,
    isFull,
  });
  let [rows, rowBytes] = [0, 0];
  for (let at = 0; rows < SAMPLE_ROWS && rowBytes < SAMPLE_ROW_BYTES && at < SAMPLE_BYTES;) {
    const found = lineBreak.exec(text);
    const line = withoutLeadingJunk(text.slice(at, found?.index));
    // The start of an overlong line still tells what kind of file this is.
    if (line.length >= MAX_LINE_BYTES) {
      longLines.push(line.slice(0, 4096).replace(/ \d*$/, ''));
      break;
    }
    if (!found) {
      if (isAtEnd && line !== '') longLines.push(line);
      return sample(true, isAtEnd || text.length > SAMPLE_BYTES + MAX_LINE_BYTES);
    }
    longLines.push(line);
    at = lineBreak.lastIndex;
    // DIMACS comments start with a c, and there may be hundreds.
    if (!isRow(line) || /^c(\s|$)/.test(line)) continue;
    if (++rows === OPENING_ROWS) opening = longLines.length;
    rowBytes += line.length;
  }
  return sample(false, true);
}

// The byte scanner for delimited lines with any ids, in any columns.
import type { ChunkBuilder } from '../chunk-builder.js';
import { ROLES } from '../layout.js';
import type { Layout } from '../records.js';
import { BLANKS } from './cells.js';
import { type Cursor, afterBreak } from './line-decoder.js';
import { MIN_RECORD_BYTES } from './scan-integers.js';
import { RecordSpans } from './scan-values.js';

// Kinds of byte. Those up to PADDING can be inside a cell.
const ORDINARY = 0;
const PADDING = 1;
const DELIMITER = 2;
const LINE_BREAK = 3;
const QUOTE = 4;
const UNUSUAL = 5;

const TAB = 9;
const SPACE = 32;
const ZERO = 48;
const BACKSLASH = 92;
/** `#` and `%` may start a comment, and EF a byte-order mark. */
const isWaryStart = (byte: number): boolean => byte === 35 || byte === 37 || byte === 0xef;

function kindsOf(delimiter: string, isVerbatim: boolean): Uint8Array {
  const kinds = new Uint8Array(256).fill(UNUSUAL).fill(ORDINARY, SPACE, isVerbatim ? 256 : 128);
  kinds[10] = kinds[13] = LINE_BREAK;
  kinds[34] = QUOTE;
  kinds[SPACE] = PADDING;
  kinds[delimiter.charCodeAt(0)] = DELIMITER;
  if (delimiter === BLANKS) kinds[TAB] = DELIMITER;
  return kinds;
}

export class CellScanner {
  private readonly record: RecordSpans;
  private readonly kinds: readonly Uint8Array[];
  private readonly isBlanks: boolean;
  /** The columns of the source, target, time and operation; -1 for none. */
  private readonly columns: number[];
  private readonly needed: number;
  private readonly widest: number;
  private readonly headerSource: Buffer | undefined;

  constructor(layout: Layout, out: ChunkBuilder) {
    const { delimiter = BLANKS, headerWidth, wideRows, names } = layout;
    this.record = new RecordSpans(out);
    this.kinds = [kindsOf(delimiter, false), kindsOf(delimiter, true)];
    this.isBlanks = delimiter === BLANKS;
    this.columns = ROLES.map((role) => layout.columns?.[role] ?? -1);
    this.needed = Math.max(...this.columns) + 1;
    this.widest = headerWidth && !wideRows && !this.isBlanks ? headerWidth : Infinity;
    this.headerSource = headerWidth && names ? Buffer.from(names.source) : undefined;
  }

  scan(cursor: Cursor): void {
    const { bytes } = cursor;
    const { record, headerSource } = this;
    const { spans } = record;
    const kinds = this.kinds[Number(cursor.isVerbatim)];
    const rest = bytes.length - cursor.at;
    record.prepare(bytes, Math.ceil(rest / MIN_RECORD_BYTES), rest);
    while (cursor.at < bytes.length) {
      const end = this.findCells(bytes, cursor.at, kinds);
      if (end < 0 || (headerSource && record.spell(spans[0], spans[1], headerSource))) return;
      if (!record.add()) return;
      cursor.at = afterBreak(bytes, end);
      cursor.lines++;
    }
  }

  /** Notes where the line's cells are. Returns where it ends, or -1 if it is not a plain one. */
  private findCells(bytes: Buffer, at: number, kinds: Uint8Array): number {
    const { isBlanks, columns } = this;
    const { spans } = this.record;
    let separator = 0;
    let column = 0;
    for (; ; column++) {
      while (bytes[at] === SPACE) at++;
      if (column === 0 && isWaryStart(bytes[at])) return -1;
      let start = at;
      let end: number;
      let kind = kinds[bytes[at]];
      if (kind === QUOTE) {
        start++;
        do kind = kinds[bytes[++at]];
        while (kind <= DELIMITER && bytes[at] !== BACKSLASH && bytes[at] >= SPACE);
        if (kind !== QUOTE) return -1;
        end = at;
        kind = kinds[bytes[++at]];
      } else {
        while (kind <= PADDING) kind = kinds[bytes[++at]];
        for (end = at; end > start && bytes[end - 1] === SPACE;) end--;
      }
      if (kind !== DELIMITER && kind !== LINE_BREAK) return -1;
      if (isBlanks) {
        // Empty cells, a mix of tabs and spaces, and a clock after a date have rules of their own.
        if (start === end || (kind === DELIMITER && separator && bytes[at] !== separator))
          return -1;
        if (column === columns[2] && kind === DELIMITER && bytes[start + 4] < ZERO) return -1;
        separator = bytes[at];
      }
      for (let role = 0; role < 4; role++) {
        if (column !== columns[role]) continue;
        spans[2 * role] = start;
        spans[2 * role + 1] = end;
      }
      if (kind === LINE_BREAK) break;
      at++;
    }
    return column + 1 < this.needed || column >= this.widest ? -1 : at;
  }
}

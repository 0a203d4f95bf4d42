// The byte scanner for delimited lines with any ids, in any columns.
import type { ChunkBuilder } from '../chunk-builder.js';
import type { Layout } from '../layout.js';
import { MAX_LINE_BYTES } from '../limits.js';
import { Byte, Four, afterBreak, skipPlain } from './ascii.js';
import { BLANKS } from './cells.js';
import type { Cursor } from './line-decoder.js';
import { MIN_RECORD_BYTES } from './scan-integers.js';
import { RecordSpans, Role, rolesOfColumns } from './scan-values.js';
import type { IdSpelling } from './spelling.js';

/** Kinds of byte. The first two can be inside any cell, and the third inside a quoted one. */
const enum Kind {
  Ordinary,
  Padding,
  Delimiter,
  LineBreak,
  Quote,
  Unusual,
}

/** What may start a comment or a byte-order mark. */
const isWaryStart = (byte: number): boolean =>
  byte === Byte.Hash || byte === Byte.Percent || byte === Byte.Mark;

function kindsOf(delimiter: string, isVerbatim: boolean): Uint8Array {
  const kinds = new Uint8Array(256)
    .fill(Kind.Unusual)
    .fill(Kind.Ordinary, Byte.Space, isVerbatim ? 256 : 128);
  kinds[Byte.Lf] = kinds[Byte.Cr] = Kind.LineBreak;
  kinds[Byte.Quote] = Kind.Quote;
  kinds[Byte.Space] = Kind.Padding;
  kinds[delimiter.charCodeAt(0)] = Kind.Delimiter;
  if (delimiter === BLANKS) kinds[Byte.Tab] = Kind.Delimiter;
  return kinds;
}

export class CellScanner {
  private readonly record: RecordSpans;
  private readonly kinds: readonly Uint8Array[];
  private readonly isBlanks: boolean;
  /** The delimiter, four times over. */
  private readonly delimiters: number;
  /** Each column's role or -1, up to the last that has one. */
  private readonly roles: Int8Array;
  private readonly widest: number;
  readonly headerSource: Buffer | undefined;

  constructor(layout: Layout, out: ChunkBuilder, spelling: IdSpelling) {
    const { delimiter = BLANKS, headerWidth, wideRows, names } = layout;
    this.record = new RecordSpans(out, spelling);
    this.kinds = [kindsOf(delimiter, false), kindsOf(delimiter, true)];
    this.isBlanks = delimiter === BLANKS;
    this.delimiters = Four.Ones * delimiter.charCodeAt(0);
    this.roles = rolesOfColumns(layout);
    this.widest = headerWidth && !wideRows && !this.isBlanks ? headerWidth : MAX_LINE_BYTES;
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
      if (!record.add(cursor.lines + 1)) return;
      cursor.at = afterBreak(bytes, end);
      cursor.lines++;
    }
  }

  /** Notes where the line's cells are. Returns where it ends, or -1 if it is not a plain one. */
  private findCells(bytes: Buffer, at: number, kinds: Uint8Array): number {
    const { isBlanks, roles, delimiters } = this;
    const { spans, from: view } = this.record;
    const last = bytes.length - 4;
    let separator = 0;
    let column = 0;
    for (; ; column++) {
      while (bytes[at] === Byte.Space) at++;
      if (column === 0 && isWaryStart(bytes[at])) return -1;
      const role = column < roles.length ? roles[column] : -1;
      let start = at;
      let end: number;
      let kind: Kind;
      if (bytes[at] === Byte.Quote) {
        start++;
        do kind = kinds[bytes[++at]];
        while (kind <= Kind.Delimiter && bytes[at] !== Byte.Backslash && bytes[at] >= Byte.Space);
        if (kind !== Kind.Quote) return -1;
        end = at;
        kind = kinds[bytes[++at]];
      } else {
        at = skipPlain(view, at, last, Four.Ones * Byte.Hash, delimiters);
        for (kind = kinds[bytes[at]]; kind <= Kind.Padding;) kind = kinds[bytes[++at]];
        for (end = at; end > start && bytes[end - 1] === Byte.Space;) end--;
      }
      if (kind !== Kind.Delimiter && kind !== Kind.LineBreak) return -1;
      if (isBlanks) {
        // Empty cells, a mix of tabs and spaces, and a clock after a date have rules of their own.
        if (start === end || (kind === Kind.Delimiter && separator && bytes[at] !== separator))
          return -1;
        if (role === Role.Time && kind === Kind.Delimiter && bytes[start + 4] < Byte.Zero)
          return -1;
        separator = bytes[at];
      }
      if (role >= 0) {
        spans[2 * role] = start;
        spans[2 * role + 1] = end;
      }
      if (kind === Kind.LineBreak) break;
      at++;
    }
    return column + 1 < roles.length || column >= this.widest ? -1 : at;
  }
}

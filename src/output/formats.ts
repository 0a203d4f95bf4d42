// The formats for programs: JSON Lines, CSV and TSV. docs/output.md gives their rules.
import { type ByteWriter, type TextStyle, plainCharacters } from './byte-writer.js';
import type { IdLayout } from './id-lines.js';
import { jsonOf, printable, wordOf } from './terminal-text.js';

export type TextFormat = 'table' | 'jsonl' | 'csv' | 'tsv';
export type Format = TextFormat | 'parquet';

/** A plain object. Its cells are strings, numbers, bigints, booleans, or arrays of ids or rows. */
export type Row = object;

export const cellOf = (row: Row, column: string): unknown =>
  (row as Record<string, unknown>)[column];

export interface Encoder {
  /** Loads whatever these rows need. It must settle before they are added. */
  prepare?(rows: readonly Row[]): Promise<void> | undefined;
  add(row: Row): void;
  /** Lets go of any rows held back. */
  flush?(): void;
  end?(): void;
}

const QUOTE = 0x22;
const COMMA = 0x2c;
const NEWLINE = 0x0a;
const JSON_STYLE: TextStyle = {
  plain: plainCharacters('"\\'),
  escape: (text) => jsonOf(text).slice(1, -1),
};

function writeJsonString(out: ByteWriter, text: string): void {
  out.byte(QUOTE);
  out.styled(text, JSON_STYLE);
  out.byte(QUOTE);
}

function writeJson(out: ByteWriter, cell: unknown): void {
  if (typeof cell === 'string') writeJsonString(out, cell);
  else if (typeof cell === 'number' && Number.isFinite(cell)) out.number(cell);
  else if (typeof cell === 'boolean') out.ascii(String(cell));
  else if (Array.isArray(cell)) {
    out.byte(0x5b);
    for (let i = 0; i < cell.length; i++) {
      if (i > 0) out.byte(COMMA);
      writeJson(out, cell[i]);
    }
    out.byte(0x5d);
  } else out.text(jsonOf(cell ?? null));
}

export function jsonLinesEncoder(out: ByteWriter, columns: readonly string[]): Encoder {
  const keys = columns.map((column) => Buffer.from(`${jsonOf(column)}:`));
  return {
    add(row) {
      out.byte(0x7b);
      for (let i = 0, written = 0; i < columns.length; i++) {
        const cell = cellOf(row, columns[i]);
        if (cell === undefined) continue;
        if (written++ > 0) out.byte(COMMA);
        out.copy(keys[i]);
        writeJson(out, cell);
      }
      out.byte(0x7d);
      out.byte(NEWLINE);
    },
  };
}

/** A cell as one piece of text: ids are set apart by spaces, and nested rows are JSON. */
export function textOf(cell: unknown): string {
  if (cell === undefined || cell === null) return '';
  if (typeof cell !== 'object') return String(cell);
  const isIdList = Array.isArray(cell) && cell.every((item) => typeof item === 'string');
  return isIdList ? cell.map(wordOf).join(' ') : jsonOf(cell);
}

// Leading apostrophes count, so that taking one off always gives the text back.
const FORMULA = /^'*(?:\s*[=+\-@]|[\t\r\n])/;
const SIGNED_NUMBER = /^-\d+(?:\.\d+)?$/;

export const csvQuoted = (text: string): string => `"${text.replaceAll('"', '""')}"`;

/** A CSV field that a spreadsheet will not run as a formula. */
function csvField(text: string): string {
  const inert = FORMULA.test(text) && !SIGNED_NUMBER.test(text) ? `'${text}` : text;
  return /[",;\t\r\n]|^\s|\s$/.test(inert) ? csvQuoted(inert) : inert;
}

// A leading quote is escaped because many TSV readers would take it to open a quoted field.
const tsvField = (text: string): string =>
  printable(text.replaceAll('\\', '\\\\')).replace(/^"/, '\\"');

/** CSV has no escapes of its own, so a terminal needs this added. */
export const forTerminal = ({ plain, escape }: TextStyle): TextStyle => ({
  plain,
  escape: (text) => printable(escape(text)),
});

export const DELIMITERS = { csv: ',', tsv: '\t' };

function fieldStyle(format: 'csv' | 'tsv', isTerminal: boolean): TextStyle {
  if (format === 'tsv') return { plain: JSON_STYLE.plain, escape: tsvField };
  const style = { plain: plainCharacters('",; =+-@'), escape: csvField };
  return isTerminal ? forTerminal(style) : style;
}

export function delimitedEncoder(
  out: ByteWriter,
  columns: readonly string[],
  format: 'csv' | 'tsv',
  isTerminal: boolean,
): Encoder {
  const delimiter = DELIMITERS[format].charCodeAt(0);
  const style = fieldStyle(format, isTerminal);
  out.text(`${columns.map(style.escape).join(DELIMITERS[format])}\n`);
  return {
    add(row) {
      for (let i = 0; i < columns.length; i++) {
        if (i > 0) out.byte(delimiter);
        const cell = cellOf(row, columns[i]);
        if (typeof cell === 'number') out.number(cell);
        else out.styled(textOf(cell), style);
      }
      out.byte(NEWLINE);
    },
  };
}

/** The same bytes as the encoders give, for rows of ids and then so many finite numbers. */
export function idRowLayout(
  columns: readonly string[],
  format: Exclude<TextFormat, 'table'>,
  isTerminal: boolean,
  figureCount = 0,
): IdLayout {
  if (format === 'jsonl') {
    const quote = (i: number): string => (i < columns.length - figureCount ? '"' : '');
    const keys = columns.map(
      (column, i) => `${i === 0 ? '{' : `${quote(i - 1)},`}${jsonOf(column)}:${quote(i)}`,
    );
    return { glue: [...keys, `${quote(columns.length - 1)}}\n`], style: JSON_STYLE, figureCount };
  }
  const style = fieldStyle(format, isTerminal);
  const glue = [...columns.map((_, i) => (i === 0 ? '' : DELIMITERS[format])), '\n'];
  const header = `${columns.map(style.escape).join(DELIMITERS[format])}\n`;
  return { header, glue, style, figureCount };
}

// A worksheet as CSV, with a line for each row.
import type { ByteStream } from '../../bytes/byte-stream.js';
import { Refusal } from '../../faults.js';
import { MAX_LINE_BYTES } from '../../limits.js';
import { type Attributes, type XmlHandler, XmlReader } from '../documents/xml.js';
import { CellText, LongNumbers, dateText, numberText } from './cell-values.js';
import { type Sheet, type Workbook, damaged, withoutLine } from './workbook.js';

/** Excel's own. Other writers go past its last row, so there is more room for those. */
const MAX_COLUMNS = 1 << 14;
const MAX_ROWS = 1 << 26;

/** The columns that the table takes up are those of this many rows, or of this much text. */
const MEASURED_ROWS = 1000;
const MEASURED_LENGTH = 1 << 20;

/** Shared strings and empty cells can make little XML into much text, so it is taken in small steps. */
const XML_STEP_BYTES = 4 << 10;
const CSV_BLOCK_LENGTH = 256 << 10;

interface Row {
  readonly number: number;
  /** With holes for empty cells. */
  readonly cells: string[];
}

function columnOf(reference: string): number {
  let column = 0;
  for (let i = 0; reference.charCodeAt(i) >= 65; i++)
    column = 26 * column + (reference.charCodeAt(i) & 31);
  return column - 1;
}

/** `#tag` is quoted so as not to start a comment. `# text`, as pasted from a file, still does. */
const csvCell = (text: string): string =>
  /[",\r\n]|^[ \t]|[ \t]$|^[#%]\S/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;

export class SheetText implements XmlHandler {
  /** The first column in use, and the one after the last. Known once there is text. */
  private span: [number, number] | undefined;
  private readonly longNumbers = new LongNumbers();
  private readonly value = new CellText();
  private readonly rows: Row[] = [];
  private row: Row = { number: 0, cells: [] };
  private column = -1;
  private cell: Attributes = {};
  private rowLength = 0;
  private length = 0;
  private lines = 0;

  constructor(
    private readonly workbook: Workbook,
    private readonly sheet: Sheet,
  ) {}

  get width(): number {
    return this.span ? this.span[1] - this.span[0] : 0;
  }

  /** `column` counts from the first in use, as in the CSV. */
  firstRoundedRow(column: number): number | undefined {
    return this.longNumbers.firstRoundedRow(column + this.span![0]);
  }

  async *bytes(): ByteStream {
    const xml = new XmlReader(this);
    try {
      for await (const bytes of this.workbook.bytesOf(this.sheet.part)) {
        for (let at = 0; at < bytes.length; at += XML_STEP_BYTES) {
          xml.write(bytes.subarray(at, at + XML_STEP_BYTES));
          const isDue = this.span
            ? this.length >= CSV_BLOCK_LENGTH
            : this.rows.length >= MEASURED_ROWS || this.length >= MEASURED_LENGTH;
          if (isDue && this.rows.length > 0) yield* this.drain();
        }
      }
      xml.end();
    } catch (error) {
      throw withoutLine(error);
    }
    yield* this.drain();
  }

  open(name: string, attributes: Attributes): void {
    if (name === 'c') {
      this.cell = attributes;
      const column = attributes.r === undefined ? this.column + 1 : columnOf(attributes.r);
      if (!(column >= 0 && column < MAX_COLUMNS)) damaged('a cell lies outside the sheet');
      this.column = column;
    } else if (name === 'row') {
      const number = Number(attributes.r ?? this.row.number + 1);
      if (!(Number.isInteger(number) && number <= MAX_ROWS))
        damaged('a row lies outside the sheet');
      [this.row, this.column, this.rowLength] = [{ number, cells: [] }, -1, 0];
    } else this.value.open(name);
  }

  text(text: string): void {
    this.value.text(text);
  }

  close(name: string): void {
    this.value.close(name);
    const { cells } = this.row;
    if (name === 'c') {
      const text = csvCell(this.textOf(this.value.take()));
      if (text !== '') cells[this.column] = text;
      if ((this.rowLength += text.length + 1) < MAX_LINE_BYTES) return;
      throw new Refusal(
        `row ${this.row.number} is longer than the limit of ${MAX_LINE_BYTES >> 20} MiB`,
      );
    } else if (name === 'row' && cells.length > 0) {
      this.rows.push(this.row);
      this.length += this.rowLength + cells.length;
    }
  }

  private textOf(value: string): string {
    const { t: type = 'n', s: style } = this.cell;
    const { strings, dateStyles, countsFrom1904 } = this.workbook;
    // An error such as #N/A is no value, and must not become a vertex.
    if (value === '' || type === 'e') return '';
    if (type === 's') return strings.at(Number(value)) ?? damaged('a string is missing');
    if (type === 'b') return value === '0' ? 'FALSE' : 'TRUE';
    if (type !== 'n') return value;
    this.longNumbers.note(value, this.column, this.row.number);
    const date = dateStyles[Number(style ?? 0)] && dateText(Number(value), countsFrom1904);
    return date || numberText(value);
  }

  private measure(): [number, number] {
    const rows = this.rows.slice(0, MEASURED_ROWS);
    if (rows.length === 0) return [0, 0];
    return [
      Math.min(...rows.map(({ cells }) => cells.findIndex(Boolean))),
      Math.max(...rows.map(({ cells }) => cells.length)),
    ];
  }

  /** Rows are filled to one width, so that an empty last cell does not look like a short row. */
  private *drain(): Generator<Buffer> {
    const [first, end] = (this.span ??= this.measure());
    let text = '';
    for (const { number, cells } of this.rows.splice(0)) {
      if (cells.length < end) cells.length = end;
      text += `${'\n'.repeat(Math.max(0, number - 1 - this.lines))}${cells.slice(first).join(',')}\n`;
      this.lines = Math.max(number, this.lines + 1);
      if (text.length < CSV_BLOCK_LENGTH) continue;
      yield Buffer.from(text);
      text = '';
    }
    this.length = 0;
    if (text !== '') yield Buffer.from(text);
  }
}

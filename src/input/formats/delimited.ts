// Edge lists: one record a row, separated by blanks or by one character.
import { BadLine, quoted } from '../faults.js';
import { type Layout, ROLES, type Roles } from '../layout.js';
import {
  BLANKS,
  OPEN_QUOTE,
  isComment,
  isInteger,
  splitCells,
  trimBlanks,
  wordsOf,
} from './cells.js';
import { LineDecoder } from './line-decoder.js';
import { CellScanner } from './scan-cells.js';
import { scanIntegers } from './scan-integers.js';
import { scanTimed } from './scan-timed.js';
import { digitsOnlyIn } from './scan-values.js';
import { type WordLines, scanWords } from './scan-words.js';
import { UnreadEdge, checkId, isRemoval, timeOf } from './values.js';

const DATE_AND_CLOCK =
  /^\d{4}[-/]\S+ \d\d?:\d\d\S*(?: (?:[+-]\d\d:?\d\d|[AP]M|[A-Z]{1,3}T|UTC|Z)(?= |$))?/;

export class DelimitedDecoder extends LineDecoder {
  private readonly delimiter: string;
  private readonly columns: Roles<number>;
  private readonly needed: number;
  /** Absent unless a record is just the first two columns. */
  private readonly pairLines: WordLines | undefined;
  /** A record is the first two columns and a time in the third. */
  private readonly isTimedPair: boolean;
  private readonly cellScanner: CellScanner;
  /** Which cells of the line in hand stood in quotes. */
  private inQuotes: boolean[] = [];

  constructor(layout: Layout) {
    super(layout);
    this.delimiter = layout.delimiter ?? BLANKS;
    this.columns = layout.columns ?? { source: 0, target: 1 };
    this.needed = Math.max(...ROLES.map((role) => this.columns[role] ?? 0)) + 1;
    const { source, target, time, op } = this.columns;
    const startsWithEnds = source === 0 && target === 1 && op === undefined;
    const isPair = startsWithEnds && time === undefined;
    this.isTimedPair = startsWithEnds && time === 2;

    this.cellScanner = new CellScanner(
      { ...layout, columns: this.columns },
      this.out,
      this.spelling,
    );
    const { headerSource } = this.cellScanner;
    const digitsOnly = digitsOnlyIn(layout.idStyles);
    this.pairLines = isPair
      ? { delimiter: this.delimiter.charCodeAt(0), headerSource, digitsOnly }
      : undefined;
  }

  protected scan(): void {
    const { cursor } = this;
    if (this.delimiter.length > 1) return;
    // Each scanner is slower than the one before it, and takes more kinds of line.
    if (this.pairLines) {
      scanIntegers(cursor, this.out, this.pairLines);
      scanWords(cursor, this.out, this.pairLines);
    }
    if (this.isTimedPair) scanTimed(cursor, this.out, this.delimiter.charCodeAt(0));
    if (cursor.at < cursor.bytes.length) this.cellScanner.scan(cursor);
  }

  protected parse(raw: string): void {
    if (isComment(raw) && !this.isRowDespiteMark(raw)) return;
    const cells = this.cellsOf(raw);
    if (cells.every((cell) => cell === '')) return;
    const { columns, encoding, spelling, inQuotes } = this;
    const fallbackTime =
      columns.time !== undefined && !cells[columns.time] ? this.fallbackTime : undefined;
    const lacksOnlyTime =
      fallbackTime !== undefined &&
      cells.length > Math.max(columns.source, columns.target, columns.op ?? 0);
    if (cells.length < this.needed && !lacksOnlyTime) {
      // Old DOS programs end a file with Ctrl-Z.
      if (raw === '\x1a') return;
      const found = `found ${cells.length} in ${quoted(encoding.display(raw))}`;
      throw new BadLine(`expected ${this.needed} columns, ${found}`);
    }
    const source = encoding.decode(cells[columns.source]);
    const target = encoding.decode(cells[columns.target]);
    if (this.repeatsHeader(source, target)) return;
    if (!isInteger(source) || !isInteger(target)) this.requireHeaderWidth(cells);
    const removal = columns.op !== undefined && isRemoval(encoding.display(cells[columns.op]));
    // A line with an operation in its place is no prose.
    const line = columns.op === undefined ? raw : undefined;
    this.out.add(
      checkId(spelling.idOf(source, 0, inQuotes[columns.source], line), 'source'),
      checkId(spelling.idOf(target, 1, inQuotes[columns.target], line), 'target'),
      columns.time === undefined ? 0 : (fallbackTime ?? this.timeIn(cells, columns.time)),
      removal,
    );
  }

  private cellsOf(line: string): string[] {
    let raw = line;
    // The clock and the zone after a date are two more cells.
    const wanted =
      this.columns.time === undefined ? this.needed : Math.max(this.needed, this.columns.time + 3);
    if (this.inQuotes.length > 0) this.inQuotes = [];
    let cells = splitCells(raw, this.delimiter, wanted, this.inQuotes);
    while (cells === OPEN_QUOTE && this.delimiter !== BLANKS) {
      const more = this.continuation();
      if (more === undefined) break;
      raw += more;
      if (more.includes('"')) cells = splitCells(raw, this.delimiter, Infinity, this.inQuotes);
    }
    if (!Array.isArray(cells)) {
      this.dropContinuation();
      throw new BadLine(`a quote is never closed in ${quoted(this.encoding.display(line))}`);
    }
    if (this.delimiter !== '\t' || cells.length > 1) return cells;
    // Lists of integers mix tabs and spaces freely.
    const words = wordsOf(raw);
    return isInteger(words[0]) && isInteger(words[1]) ? words : cells;
  }

  /** Under a header, `#rust,#go` is a row. `# a remark` and `#1,2` are still comments. */
  private isRowDespiteMark(raw: string): boolean {
    const { headerWidth } = this.layout;
    if (!headerWidth || this.delimiter === BLANKS) return false;
    const cells = splitCells(raw, this.delimiter);
    const isRemark = /^[#%]+(?:[ \t]|\d*$)/.test(trimBlanks(raw.split(this.delimiter)[0]));
    return !isRemark && Array.isArray(cells) && cells.length === headerWidth;
  }

  /** Files that were joined end to end have their header more than once. */
  private repeatsHeader(source: string, target: string): boolean {
    const { headerWidth, names } = this.layout;
    if (!headerWidth || isInteger(source)) return false;
    return source === names?.source && target === names.target;
  }

  /** A separator inside an unquoted id shifts the columns, and shows as a cell too many. */
  private requireHeaderWidth(cells: string[]): void {
    const { headerWidth, wideRows } = this.layout;
    if (!headerWidth || wideRows || this.delimiter === BLANKS) return;
    if (!cells.slice(headerWidth).some(Boolean)) return;
    throw new UnreadEdge(
      `the row has ${cells.length} cells but the header has ${headerWidth}; ` +
        `a cell that holds ${quoted(this.delimiter)} needs double quotes`,
    );
  }

  private timeIn(cells: string[], column: number): number {
    const spread = this.delimiter === BLANKS && DATE_AND_CLOCK.exec(cells.slice(column).join(' '));
    return timeOf(this.encoding.display(spread ? spread[0] : cells[column]));
  }
}

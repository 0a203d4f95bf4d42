// Tables for people. Rows stream through: widths come from the first rows, and when a later row
// does not fit, the columns are laid out again under a fresh header.
import type { ByteWriter } from './byte-writer.js';
import { type Encoder, type Row, cellOf } from './formats.js';
import { isFraction, isNested, isNumeric, prepareWidths, shown, widthOf } from './table-cells.js';

export interface TableOptions {
  /** Shows each row as name and value lines: for one wide row, such as a status. */
  vertical?: boolean;
  /** Columns that may be left out on a narrow terminal, least needed first. */
  spare?: readonly string[];
  /** Leaves room for numbers to grow, and repeats the header once it has scrolled away. */
  roomy?: boolean;
  screen?: { columns: number; rows: number };
}

interface Column {
  name: string;
  heading: string[];
  /** Of the cells alone. */
  width: number;
  /** Whether any row so far has had a plain value here. */
  isUsed: boolean;
  isNumeric: boolean;
  withDecimals: boolean;
}

const GAP = '  ';
/** Rows held back to size the columns. */
const SIZING_ROWS = 1000;
/** A growing count gets this many more characters than it needs. */
const GROWTH_ROOM = 2;
/** The main counts can reach 999,999,999 without moving. */
const MAIN_COUNT_WIDTH = 11;
/** One very long id should not push every other row's columns off the screen. */
const MAX_TEXT_WIDTH = 60;

const fullWidth = (column: Column): number =>
  Math.max(column.width, ...column.heading.map((line) => line.length));

const lineWidth = (columns: Column[]): number =>
  columns.reduce((total, column) => total + fullWidth(column) + GAP.length, -GAP.length);

function lineOf(columns: Column[], textOf: (column: Column) => string): string {
  const cells = columns.map((column) => {
    const text = textOf(column);
    const padding = ' '.repeat(Math.max(0, fullWidth(column) - widthOf(text)));
    return column.isNumeric ? padding + text : text + padding;
  });
  return cells.join(GAP).trimEnd();
}

class Table {
  private readonly all: Column[];
  private visible: Column[] = [];
  private linesSinceHeader = Infinity;

  constructor(
    names: readonly string[],
    private readonly options: TableOptions = {},
  ) {
    const blank = { heading: [], width: 0, isUsed: false, isNumeric: false, withDecimals: false };
    this.all = names.map((name) => ({ ...blank, name }));
  }

  lines(rows: readonly Row[]): string[] {
    const { roomy, screen } = this.options;
    const lines: string[] = [];
    const isFirst = this.linesSinceHeader === Infinity;
    const hasScrolled = roomy && screen && this.linesSinceHeader >= screen.rows - 2;
    if (this.widen(rows) || isFirst || hasScrolled) {
      if (!isFirst) lines.push('');
      this.layOut(rows);
      lines.push(...this.header());
      this.linesSinceHeader = 0;
    }
    for (const row of rows) {
      lines.push(
        lineOf(this.visible, ({ name, withDecimals }) => shown(cellOf(row, name), withDecimals)),
      );
      for (const { name } of this.all) {
        for (const line of nestedLines(name, cellOf(row, name))) lines.push(line);
      }
    }
    this.linesSinceHeader += lines.length;
    return lines;
  }

  /** The row's values in the columns that there was no room for. */
  leftOut(row: Row): string[] {
    const names = this.all.filter((column) => !this.visible.includes(column)).map((c) => c.name);
    return namedLines(
      names.filter((name) => !isNested(cellOf(row, name))),
      row,
    );
  }

  /** Makes room for the rows, and says whether that moved anything on show. */
  private widen(rows: readonly Row[]): boolean {
    let hasMoved = false;
    for (const column of this.all) {
      const before = fullWidth(column);
      const cells = rows
        .map((row) => cellOf(row, column.name))
        .filter((cell) => cell !== undefined && !isNested(cell));
      hasMoved ||= !column.isUsed && cells.length > 0;
      column.isUsed ||= cells.length > 0;
      column.isNumeric ||= cells.some(isNumeric);
      column.withDecimals ||= cells.some(isFraction);
      const widths = cells.map((cell) => widthOf(shown(cell, column.withDecimals)));
      const needed = Math.min(Math.max(0, ...widths), column.isNumeric ? Infinity : MAX_TEXT_WIDTH);
      if (needed <= column.width) continue;
      column.width = this.withRoom(column, needed);
      const isRagged = column === this.visible.at(-1) && !column.isNumeric;
      hasMoved ||= fullWidth(column) > before && this.visible.includes(column) && !isRagged;
    }
    return hasMoved;
  }

  private withRoom(column: Column, needed: number): number {
    const { roomy, spare } = this.options;
    if (!roomy || !column.isNumeric || column.withDecimals) return needed;
    const isMain = !spare?.includes(column.name);
    return isMain && needed <= MAIN_COUNT_WIDTH ? MAIN_COUNT_WIDTH : needed + GROWTH_ROOM;
  }

  /** On a narrow screen, long names go on two lines first, and then spare columns go. */
  private layOut(rows: readonly Row[]): void {
    const room = this.options.screen?.columns ?? Infinity;
    this.visible = this.all.filter((column) => column.isUsed || rows.length === 0);
    for (const column of this.all) column.heading = [column.name];
    if (lineWidth(this.visible) <= room) return;
    for (const column of this.all) {
      const hump = column.name.search(/[A-Z]/);
      if (hump < 1 || column.name.length <= column.width) continue;
      column.heading = [column.name.slice(0, hump), column.name.slice(hump)];
    }
    for (const name of this.options.spare ?? []) {
      if (lineWidth(this.visible) <= room) return;
      this.visible = this.visible.filter((column) => column.name !== name);
    }
  }

  private header(): string[] {
    const lines = [-2, -1].map((i) => lineOf(this.visible, ({ heading }) => heading.at(i) ?? ''));
    return lines.filter((line) => line !== '');
  }
}

/** A cell that holds rows of its own becomes a small table, indented under its name. */
function nestedLines(name: string, cell: unknown): string[] {
  if (!isNested(cell) || cell.length === 0) return [];
  const names = [...new Set(cell.flatMap((row) => Object.keys(row)))];
  const lines: string[] = [];
  const table = new Table(names);
  for (let start = 0; start < cell.length; start += SIZING_ROWS) {
    lines.push(...table.lines(cell.slice(start, start + SIZING_ROWS)));
  }
  return [`${GAP}${name}:`, ...lines.map((line) => GAP + GAP + line)];
}

function namedLines(names: readonly string[], row: Row): string[] {
  const present = names.filter((name) => cellOf(row, name) !== undefined);
  const width = Math.max(0, ...present.map((name) => name.length));
  return present.flatMap((name) => {
    const cell = cellOf(row, name);
    if (!isNested(cell)) return `${name.padEnd(width)}${GAP}${shown(cell)}`;
    return nestedLines(name, cell).map((line) => line.slice(GAP.length));
  });
}

export function tableEncoder(
  out: ByteWriter,
  columns: readonly string[],
  options: TableOptions,
): Encoder {
  const table = new Table(columns, options);
  const held: Row[] = [];
  let last: Row | undefined;
  const print = (lines: string[]): void => lines.forEach((line) => out.text(`${line}\n`));

  function flush(): void {
    if (held.length === 0) return;
    if (options.vertical) {
      print(held.flatMap((row) => ['', ...namedLines(columns, row)]).slice(last ? 0 : 1));
    } else print(table.lines(held));
    last = held.at(-1);
    held.length = 0;
  }

  return {
    prepare: prepareWidths,
    add(row) {
      if (held.push(row) === SIZING_ROWS) flush();
    },
    flush,
    end() {
      flush();
      if (options.vertical) return;
      if (!last) return print(table.lines([]));
      const leftOut = table.leftOut(last);
      if (leftOut.length > 0) print(['', ...leftOut]);
    },
  };
}

// The sample's lines as rows of cells.
import { BLANKS, OPEN_QUOTE, isInteger, splitCells, wordsOf } from '../formats/cells.js';
import { isRow } from './sample.js';

export interface Row {
  /** The number of the line it ends on, from 1. */
  readonly line: number;
  readonly raw: string;
  readonly cells: string[];
  /** Which of the cells stood in quotes. */
  readonly inQuotes: boolean[];
}

/** A header is looked for among this many rows. */
export const HEADER_ROWS = 12;

/** In the sample, a quoted cell is followed over this many lines. */
const QUOTED_LINES = 30;

/** The sample's rows, but for those with nothing in any cell. */
export function rowsOf(lines: string[], delimiter: string): Row[] {
  const rows: Row[] = [];
  for (let at = 0; at < lines.length; at++) {
    if (!isRow(lines[at])) continue;
    let raw = lines[at];
    const inQuotes: boolean[] = [];
    let cells = splitCells(raw, delimiter, Infinity, inQuotes);
    const last = delimiter === BLANKS ? at : Math.min(lines.length - 1, at + QUOTED_LINES);
    for (let end = at + 1; cells === OPEN_QUOTE && end <= last; end++) {
      if (!lines[end].includes('"')) continue;
      const joined = lines.slice(at, end + 1).join('\n');
      cells = splitCells(joined, delimiter, Infinity, inQuotes);
      if (Array.isArray(cells)) [raw, at] = [joined, end];
    }
    if (!Array.isArray(cells)) cells = delimiter === BLANKS ? wordsOf(raw) : raw.split(delimiter);
    if (cells.some(Boolean)) rows.push({ line: at + 1, raw, cells, inQuotes });
  }
  return rows;
}

export const cellsOf = (rows: readonly Row[]): string[][] => rows.map(({ cells }) => cells);

export const shareOf = <T>(items: readonly T[], test: (item: T, at: number) => unknown): number =>
  items.filter(test).length / Math.max(1, items.length);

export const areDistinct = (items: readonly string[]): boolean =>
  new Set(items).size === items.length;

export function tallyOf<T>(items: Iterable<T>): Map<T, number> {
  const tally = new Map<T, number>();
  for (const item of items) tally.set(item, (tally.get(item) ?? 0) + 1);
  return tally;
}

export const isIntegerPair = ([u, v]: readonly string[]): boolean => isInteger(u) && isInteger(v);

/** The most common number of cells. */
export function usualWidth(rows: readonly (readonly string[])[]): number {
  const tally: number[] = [];
  for (const { length } of rows) tally[length] = (tally[length] ?? 0) + 1;
  return tally.reduce((best, count, width) => (count >= (tally[best] ?? 0) ? width : best), 0);
}

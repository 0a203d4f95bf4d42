// How one value looks in a table.
import { type Row, textOf } from './formats.js';
import { printable, wordOf } from './terminal-text.js';

const DECIMALS = 6;
/** Below this, six decimals would leave fewer than three significant digits. */
const SMALLEST_FIXED = 1e-4;
const NON_ASCII = /[^\0-\x7f]/;

let measure: ((text: string) => number) | undefined;

const holdsNonAscii = (value: unknown): boolean =>
  typeof value === 'object' && value !== null
    ? Object.values(value).some(holdsNonAscii)
    : typeof value === 'string' && NON_ASCII.test(value);

/** Loads the Unicode width tables, which are slow to start, the first time rows need them. */
export function prepareWidths(rows: readonly Row[]): Promise<void> | undefined {
  if (measure || !rows.some(holdsNonAscii)) return undefined;
  return import('string-width').then((module) => void (measure = module.default));
}

export const widthOf = (text: string): number =>
  measure && NON_ASCII.test(text) ? measure(text) : text.length;

export const isNumeric = (cell: unknown): boolean =>
  typeof cell === 'number' || typeof cell === 'bigint';

export const isFraction = (cell: unknown): boolean =>
  typeof cell === 'number' && !Number.isInteger(cell);

export const isNested = (cell: unknown): cell is Row[] =>
  Array.isArray(cell) && cell.every((item) => typeof item === 'object');

export const grouped = (count: number | bigint): string =>
  String(count).replace(/\B(?=(?:\d{3})+$)/g, ',');

/** `withDecimals` lines whole numbers up with the fractions in their column. */
export function shown(cell: unknown, withDecimals = isFraction(cell)): string {
  if (typeof cell === 'bigint') return grouped(cell);
  if (typeof cell === 'number') {
    if (!withDecimals) return grouped(cell);
    const isTiny = cell !== 0 && Math.abs(cell) < SMALLEST_FIXED;
    return isTiny ? cell.toExponential(2) : cell.toFixed(DECIMALS);
  }
  if (typeof cell !== 'string') return textOf(cell);
  const isClear = !/^$|^["\s]|\s$|\s\s/.test(cell) && printable(cell) === cell;
  return isClear ? cell : wordOf(cell);
}

// Which character separates the columns of an edge list.
import { Refusal, quoted } from '../faults.js';
import {
  BLANKS,
  OPEN_QUOTE,
  isInteger,
  splitCells,
  trimBlanks,
  wordsOf,
} from '../formats/cells.js';
import { findPair } from './column-names.js';
import { isRow } from './sample.js';

export interface Row {
  /** The number of the line it ends on, from 1. */
  readonly line: number;
  readonly raw: string;
  readonly cells: string[];
}

/** Control-A is Hive's. */
const PUNCTUATION = [';', ',', '|', '\x01'];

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
    let cells = splitCells(raw, delimiter);
    const last = delimiter === BLANKS ? at : Math.min(lines.length - 1, at + QUOTED_LINES);
    for (let end = at + 1; cells === OPEN_QUOTE && end <= last; end++) {
      if (!lines[end].includes('"')) continue;
      const joined = lines.slice(at, end + 1).join('\n');
      cells = splitCells(joined, delimiter);
      if (Array.isArray(cells)) [raw, at] = [joined, end];
    }
    if (!Array.isArray(cells)) cells = delimiter === BLANKS ? wordsOf(raw) : raw.split(delimiter);
    if (cells.some(Boolean)) rows.push({ line: at + 1, raw, cells });
  }
  return rows;
}

export const shareOf = <T>(items: T[], test: (item: T) => unknown): number =>
  items.filter(test).length / Math.max(1, items.length);

export const isIntegerPair = ([u, v]: string[]): boolean => isInteger(u) && isInteger(v);

/** The most common number of cells. */
export function usualWidth(rows: Row[]): number {
  const tally: number[] = [];
  for (const { cells } of rows) tally[cells.length] = (tally[cells.length] ?? 0) + 1;
  return tally.reduce((best, count, width) => (count >= (tally[best] ?? 0) ? width : best), 0);
}

/** What speaks for a delimiter, the weightiest first. */
function evidenceFor(delimiter: string, rows: Row[]): number[] {
  const width = usualWidth(rows);
  const split = shareOf(rows, ({ cells }) => cells.length > 1);
  const hasHeader = rows.slice(0, HEADER_ROWS).some(({ cells }, at) => {
    const fits = cells.length === width || at === rows.length - 1 || delimiter !== BLANKS;
    return fits && findPair(cells)?.strength === 'sure';
  });
  const areNumbers = shareOf(rows, ({ cells }) => isIntegerPair(cells)) > 0.5;
  // A comma that is always followed by a space or set between digits is likely part of the text.
  const isInText =
    delimiter === ',' && rows.every(({ raw }) => !/,(?! )/.test(raw.replace(/\d,\d/g, '')));
  const uniform = shareOf(rows, ({ cells }) => cells.length === width);
  return [Number(hasHeader), Number(areNumbers), split, uniform, Number(!isInText)];
}

const compare = (a: number[], b: number[]): number => a.map((x, i) => b[i] - x).find(Boolean) ?? 0;

/** Tabs alone, where ids hold spaces or cells may be empty. Otherwise any blanks. */
function tabsOrBlanks(lines: string[]): string {
  const rows = rowsOf(lines, '\t').filter(({ cells }) => cells.length > 1);
  if (shareOf(rows, ({ cells }) => isIntegerPair(wordsOf(cells[0]))) > 0.5) return BLANKS;
  if (rows.every(({ cells }) => cells[0] === '') || rows.every(({ cells }) => cells[1] === ''))
    return BLANKS;
  const hasSpacedIds = rows.some(
    ({ raw, cells }) => `${cells[0]}${cells[1]}`.includes(' ') && !isIntegerPair(wordsOf(raw)),
  );
  const width = usualWidth(rows);
  const isTable = width > 2 && shareOf(rows, ({ cells }) => cells.length === width) >= 0.75;
  const spansLines = rows.some(({ raw }) => raw.includes('\n'));
  return hasSpacedIds || isTable || spansLines ? '\t' : BLANKS;
}

/** Whether the words are the columns, though some of them hold the punctuation. */
function wordsAreColumns(rows: Row[], punctuation: string, share: number): boolean {
  // NetworkX's attributes, a remark or a decimal comma after the two ids.
  const endsInText = ({ cells: [u, v, third = ''] }: Row): boolean =>
    !`${u}${v}`.includes(punctuation) && /^([{#]|-?\d+,\d+$)/.test(third);
  if (shareOf(rows, endsInText) > 0.75) return true;
  const isPadded = rows.some(({ cells }) => cells.some((cell) => cell.endsWith(punctuation)));
  return share < 1 && !isPadded && rows.every(({ cells }) => cells.length === 2);
}

export function chooseDelimiter(lines: string[], extension: string): string {
  const raws = lines.filter(isRow);
  const [best, second] = PUNCTUATION.filter((mark) => raws.some((raw) => raw.includes(mark)))
    .map((mark) => ({ mark, evidence: evidenceFor(mark, rowsOf(lines, mark)) }))
    .filter(({ evidence: [hasHeader, , split] }) => hasHeader || split >= 0.5)
    .sort((a, b) => compare(a.evidence, b.evidence));
  const hasInnerTab = ({ raw }: Row): boolean => /[^,;|\t] *\t+ *[^,;|\t]/.test(trimBlanks(raw));
  const isTabbed =
    raws.some((raw) => raw.includes('\t')) && shareOf(rowsOf(lines, '\t'), hasInnerTab) >= 0.5;
  const blanks = isTabbed ? tabsOrBlanks(lines) : BLANKS;
  if (!best) return blanks;

  const rows = rowsOf(lines, blanks);
  const lead = compare(best.evidence.slice(0, 2), evidenceFor(blanks, rows).slice(0, 2));
  if (
    lead > 0 ||
    (lead === 0 && (isTabbed || wordsAreColumns(rows, best.mark, best.evidence[2])))
  ) {
    return blanks;
  }
  if (!second || compare(best.evidence, second.evidence) < 0) return best.mark;
  if (extension === 'csv' && best.mark === ',') return ',';
  throw new Refusal(
    `the columns may be separated by ${quoted(best.mark)} or by ${quoted(second.mark)}; ` +
      'say which with --delimiter',
  );
}

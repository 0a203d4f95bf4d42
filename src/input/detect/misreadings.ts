// Layouts under which every row would be bad or be cut in the wrong places.
import { Refusal, quoted } from '../faults.js';
import { BLANKS, wordsOf } from '../formats/cells.js';
import type { Layout } from '../layout.js';
import type { Wishes } from '../wishes.js';
import { type Row, areDistinct, shareOf } from './rows.js';

/** Fewer bad rows than this may be just that, and are told one by one. */
const TELLING_ROWS = 3;

const COMPACT_DATE =
  /^(19|20)\d\d(0[1-9]|1[0-2])(0[1-9]|[12]\d|3[01])(([01]\d|2[0-3])([0-5]\d)?)?$/;

const isUnbalanced = (cell = ''): boolean => /^[([{][^)\]}]*$|^[^([{]*[)\]}],?$/.test(cell);

/** Each source has one row, and its neighbours are all in one cell: `Ada,"['Björn', 'Chloé']"`. */
function holdsLists(rows: Row[], source: number, target: number): boolean {
  const sources = new Set(rows.map(({ cells }) => cells[source]));
  const lists = rows.map(({ cells }) =>
    (cells[target] ?? '')
      .split(/[,;|]/)
      .map((item) => item.replace(/^[\s[({'"]+|[\s\])}'"]+$/g, '')),
  );
  const items = lists.filter(({ length }) => length > 1).flat();
  return (
    shareOf(lists, ({ length }) => length > 1) >= 0.3 &&
    shareOf(items, (item) => sources.has(item)) >= 0.3
  );
}

/** A spreadsheet's merged cells leave each source out after its first row. */
function hasMergedCells(rows: Row[], source: number, target: number): boolean {
  const sources = rows.map(({ cells }) => cells[source]).filter(Boolean);
  const isHalfRow = ({ cells }: Row): boolean => !cells[source] && Boolean(cells[target]);
  return !isHalfRow(rows[0]) && areDistinct(sources) && shareOf(rows, isHalfRow) >= 0.3;
}

/** Hashtags for ids make comments of the rows that start with one. */
export function doubtOfComments(
  lines: string[],
  { delimiter, headerWidth }: Layout,
): string | undefined {
  if (headerWidth && delimiter !== BLANKS) return undefined;
  const split = (raw: string): string[] =>
    delimiter === BLANKS ? wordsOf(raw) : raw.split(delimiter!);
  const tagged = lines.filter((raw) => /^#[^\s#\d]/.test(raw));
  if (tagged.length === 0) return undefined;
  const targets = new Set(lines.map((raw) => split(raw.replace(/,(?=#)/, delimiter!))[1]));
  const lost = tagged.filter((raw) => targets.has(raw.split(/[ \t,;|]/)[0]));
  if (lost.length === 0) return undefined;
  return `lines such as ${quoted(Buffer.from(lost[0], 'latin1').toString())} are comments, but look like edges; put ids that start with # in double quotes`;
}

export function refuseMisreading(rows: Row[], { columns }: Layout, wishes: Wishes): void {
  if (rows.length === 0) return;
  const { source, target, time } = columns!;
  const [{ line, raw, cells }] = rows;
  const needed = Math.max(source, target) + 1;
  if (
    rows.length >= TELLING_ROWS &&
    rows.every((row) => row.cells.length < needed) &&
    !raw.includes('"')
  ) {
    throw new Refusal(
      `no row has ${needed} columns, and this one is ${quoted(raw)}; check --source-column and --target-column, or say what separates them with --delimiter`,
      line,
    );
  }
  const isCut = (column: number): boolean =>
    shareOf(rows, (row) => isUnbalanced(row.cells[column])) >= 0.75;
  if (!wishes.columns.source && !wishes.columns.target && [source, target].some(isCut)) {
    throw new Refusal(
      `the columns cut through brackets, so that ${quoted(cells[isCut(source) ? source : target])} would be an id; ` +
        'take the brackets out or put each id in double quotes, or to keep the pieces give --source-column and --target-column',
      line,
    );
  }
  const isUnguided =
    !wishes.columns.source && !wishes.columns.target && rows.length >= TELLING_ROWS;
  if (isUnguided && holdsLists(rows, source, target)) {
    throw new Refusal(
      'the targets are lists of ids; write one edge a row, or to keep each list as one id give --source-column and --target-column',
      line,
    );
  }
  const isBit = (cell: string): boolean => cell === '0' || cell === '1';
  const isMostlyBits = (row: Row): boolean =>
    row.cells.length > 4 && isBit(row.cells[target]) && shareOf(row.cells, isBit) > 0.7;
  if (isUnguided && rows.length > 4 && shareOf(rows, isMostlyBits) > 0.8) {
    throw new Refusal(
      'the rows are mostly 0 and 1, as in a matrix; leave only its labels and cells, or give --source-column and --target-column',
      line,
    );
  }
  if (isUnguided && hasMergedCells(rows, source, target)) {
    throw new Refusal(
      "many rows lack their source, as under a spreadsheet's merged cells; fill it in on each row",
      line,
    );
  }
  if (time !== undefined && rows.every((row) => COMPACT_DATE.test(row.cells[time]))) {
    throw new Refusal(
      `the time ${cells[time]} is ambiguous: a date, or seconds since 1970; for --time-column write dates as 2024-01-31`,
      line,
    );
  }
}

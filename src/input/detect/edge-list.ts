// The layout of delimited text: its delimiter, header and columns.
import { Refusal } from '../faults.js';
import {
  BLANKS,
  isComment,
  isInteger,
  isNumeric,
  splitCells,
  trimBlanks,
} from '../formats/cells.js';
import type { Encoding } from '../formats/encoding.js';
import type { Layout } from '../layout.js';
import type { Wishes } from '../wishes.js';
import { assignColumns, findPair, indexOfName, isAttribute } from './column-names.js';
import {
  type Row,
  chooseDelimiter,
  isIntegerPair,
  rowsOf,
  shareOf,
  usualWidth,
} from './delimiter.js';
import { type Table, findHeader } from './header.js';
import { isRow } from './sample.js';
import { refuseUnlikelyIds } from './unlikely-ids.js';

export interface Clues {
  readonly lines: string[];
  readonly encoding: Encoding;
  /** The file name's, in lower case, without that of any compression. */
  readonly extension: string;
  readonly wishes: Wishes;
  /** The layout of the file before this one, in a folder or a rotation. */
  readonly like?: Layout;
}

const AS_PAIRS = 'to take the first two columns of each line as an edge, give --input-format edges';

/**
 * How many lines the opening comments take. A comment that was wrapped counts with them: indented
 * prose between two comments, in a file of numbers.
 */
function openingComments(lines: string[]): number {
  const startsWithNumbers = (raw: string): boolean =>
    isIntegerPair(trimBlanks(raw).split(/[ \t,;|]+/));
  const isWrapped = (raw: string, at: number): boolean =>
    /^[ \t]+\S+( +\S+){2}/.test(raw) &&
    !startsWithNumbers(raw) &&
    at > 0 &&
    isComment(lines[at - 1]) &&
    isComment(lines[at + 1] ?? '');
  const end = lines.findIndex((raw, at) => isRow(raw) && !isWrapped(raw, at));
  if (end < 0 || !lines.slice(0, end).some(isRow)) return 0;
  return shareOf(lines.slice(end).filter(isRow), startsWithNumbers) > 0.5 ? end : 0;
}

/** Column names in the last comment above the rows, as in `# source target time`. */
function commentedNames(
  { lines, encoding }: Clues,
  { rows, delimiter, wishes }: Table,
): string[] | undefined {
  const comment = lines.slice(0, rows[0] ? rows[0].line - 1 : undefined).findLast(isComment);
  if (comment === undefined || wishes.header === false) return undefined;
  const wished = Object.values(wishes.columns).filter((wish) => typeof wish === 'string');
  const spellings = [comment.replace(/^[ \t]*[#%]+ */, ''), comment].flatMap((raw) =>
    [delimiter, BLANKS].map((mark) => splitCells(encoding.display(raw), mark)),
  );
  return spellings
    .filter((names) => Array.isArray(names))
    .find((names) => {
      if (rows.length > 0 && names.length !== usualWidth(rows)) return false;
      if (wished.length > 0) return wished.every((name) => indexOfName(names, name) >= 0);
      const pair = findPair(names);
      if (pair?.strength !== 'sure') return false;
      // Prose such as `# edges from to` must not move the columns.
      return names
        .slice(0, Math.max(pair.source, pair.target))
        .every(
          (name, at) =>
            at === pair.source ||
            at === pair.target ||
            isAttribute(name) ||
            /^(#|id|index)$/i.test(name),
        );
    });
}

/** Rows of many lengths, or a square of zeros and ones, would be misread as pairs. */
function refuseOtherShapes({ rows, delimiter }: Table): void {
  const isBit = (cell: string): boolean => /^[01](\.0*(e\+00)?)?$/.test(cell);
  const width = usualWidth(rows);
  const isSquare = width > 3 && (rows.length === width || (width > 20 && rows.length < width));
  if (isSquare && rows.every(({ cells }) => cells.length === width && cells.every(isBit))) {
    throw new Refusal(`this looks like an adjacency matrix, not an edge list; ${AS_PAIRS}`);
  }
  const columnsOf = ({ cells }: Row): number => {
    const remark = cells.findIndex((cell, at) => at > 1 && /^[{#%]/.test(cell));
    const isText = isIntegerPair(cells) && !cells.every(isInteger);
    return isText ? 2 : remark < 0 ? cells.length : remark;
  };
  const isFree = delimiter === BLANKS || rows.every(({ cells }) => cells.every(isInteger));
  const widths = rows.map(columnsOf);
  const isRagged = [...new Set(widths)].every(
    (one) => shareOf(widths, (other) => other === one) < 0.75,
  );
  if (isFree && rows.length >= 8 && new Set(widths).size >= 4 && isRagged) {
    throw new Refusal(
      'the lines are of many lengths, as in adjacency lists or prose, so this is no edge list; ' +
        `for METIS give --input-format metis; ${AS_PAIRS}`,
    );
  }
}

/** The header's names, in line with the cells below them. */
function namesOver(header: Row, body: Row[], delimiter: string): string[] {
  const width = usualWidth(body);
  // R names no column for its row numbers.
  const isNumbered = ({ raw, cells }: Row, at: number): boolean =>
    cells.length === header.cells.length + 1 && raw.startsWith(`"${at + 1}"`);
  if (body.length > 0 && body.every(isNumbered)) return ['', ...header.cells];
  // Between blanks, `Source Node Target Node` is two names.
  if (delimiter === BLANKS && width === 2 && header.cells.length === 4) {
    return [0, 2].map((at) => header.cells.slice(at, at + 2).join(' '));
  }
  return header.cells;
}

function withHeader(table: Table, at: number): Layout {
  const { rows, wishes } = table;
  const body = rows.slice(at + 1);
  const names = namesOver(rows[at], body, table.delimiter);
  const areTabs =
    table.delimiter === BLANKS &&
    !wishes.delimiter &&
    rows.slice(at).every(({ raw }) => /^[^\t]+(\t[^\t]+)+$/.test(raw) && !raw.includes(' '));
  // Columns that the header leaves out can still be asked for by position.
  const padded = [
    ...names,
    ...Array<string>(Math.max(0, usualWidth(body) - names.length)).fill(''),
  ];
  return {
    format: 'edges',
    delimiter: areTabs ? '\t' : table.delimiter,
    preamble: rows[at].line,
    ...assignColumns(padded, wishes),
    headerWidth: names.length,
    ...(shareOf(body, ({ cells }) => cells.length > names.length) > 0.5 && { wideRows: true }),
  };
}

function withoutHeader(clues: Clues, table: Table, preamble: number): Layout {
  const { rows, delimiter, wishes, like } = table;
  const layout = { format: 'edges', delimiter, ...(preamble > 0 && { preamble }) } as const;
  // A writer does not repeat its header after copytruncate, nor `split` in each part.
  if (like?.names && like.columns && like.format === 'edges' && !like.wideRows) {
    const fits = rows.length === 0 || usualWidth(rows) === (like.headerWidth ?? usualWidth(rows));
    if (fits) return { ...layout, columns: like.columns, names: like.names };
  }
  const names = commentedNames(clues, table);
  const isByName = Object.values(wishes.columns).some((wish) => typeof wish === 'string');
  if (!names && isByName && wishes.header !== false) {
    // This refuses, listing the names that there are.
    const first = rows.find(({ cells }) => cells.length > 1 && !cells.some(isNumeric));
    if (first) assignColumns(first.cells, wishes);
  }
  if (!wishes.format && !wishes.columns.source && !wishes.columns.target) refuseOtherShapes(table);
  const isArrow =
    shareOf(rows, ({ cells }) => /^(->|--|<->|=>|→)$/.test(cells[1]) && cells[2]) > 0.5;
  const columns = isArrow
    ? { source: 1, ...wishes.columns, target: wishes.columns.target ?? 3 }
    : wishes.columns;
  const assigned = assignColumns(names, { ...wishes, columns });
  if (!names && !columns.source && !columns.target && assigned.columns) {
    refuseUnlikelyIds(rows, assigned.columns);
  }
  return { ...layout, ...assigned };
}

export function detectEdgeList(clues: Clues): Layout {
  const { wishes, encoding, like } = clues;
  // Excel's own way to name the delimiter.
  const named = /^"?sep=([,;|\t])"?$/.exec(clues.lines[0] ?? '')?.[1];
  const preamble = named ? 1 : openingComments(clues.lines);
  const lines = clues.lines.map((raw, at) => (at < preamble && isRow(raw) ? '' : raw));
  const delimiter = wishes.delimiter ?? named ?? chooseDelimiter(lines, clues.extension);
  const rows = rowsOf(lines, delimiter).map((row) => ({
    ...row,
    cells: row.cells.map((cell) => encoding.display(cell)),
  }));
  const table = { rows, delimiter, wishes, like };
  const header = findHeader(table);
  const layout = header < 0 ? withoutHeader(clues, table, preamble) : withHeader(table, header);
  refuseCompactDates(rows.slice(header + 1), layout.columns?.time);
  return layout;
}

function refuseCompactDates(rows: Row[], column: number | undefined): void {
  const date = /^(19|20)\d\d(0[1-9]|1[0-2])(0[1-9]|[12]\d|3[01])(([01]\d|2[0-3])([0-5]\d)?)?$/;
  if (column === undefined || shareOf(rows, ({ cells }) => date.test(cells[column])) < 1) return;
  throw new Refusal(
    `the time ${rows[0].cells[column]} is ambiguous: a date, or seconds since 1970; ` +
      'for --time-column write dates as 2024-01-31',
    rows[0].line,
  );
}

// The layout of delimited text: its delimiter, header and columns.
import { BLANKS, isComment, isNumeric, trimBlanks } from '../formats/cells.js';
import type { Layout } from '../layout.js';
import type { Wishes } from '../wishes.js';
import type { Clues } from './clues.js';
import type { Finding } from '../finding.js';
import { commentedNames } from './commented-names.js';
import { findCounts, mayStartWithCounts } from './count-lines.js';
import { chooseDelimiter } from './delimiter.js';
import { continuesHeader } from './first-row.js';
import { Grid } from './grid.js';
import { type Table, findHeader } from './header.js';
import { idStylesOf } from './id-styles.js';
import { doubtOfLists, refuseOtherShapes } from './lists.js';
import { doubtOfComments, refuseMisreading } from './misreadings.js';
import { areEndsNamed, assignRoles, wishedColumns } from './roles.js';
import { alignNames } from './row-names.js';
import { type Row, cellsOf, isIntegerPair, rowsOf, shareOf, usualWidth } from './rows.js';
import { isRow } from './sample.js';
import { sidesFor } from './two-sides.js';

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

/** The rows from `first` on, with the longer sample where the values have a question to answer. */
function gridOf(table: Table, first: number, names: string[] | undefined, wishes: Wishes): Grid {
  const isPair = !names && usualWidth(cellsOf(table.rows.slice(first))) < 3;
  const rows = isPair || areEndsNamed(names, wishes) ? table.rows : table.longRows();
  return new Grid(
    names,
    cellsOf(rows.slice(first)),
    table.isAll && rows.length === table.longRowCount,
  );
}

/** The header is the row `at`, and the records start at `first`. */
function withHeader(table: Table, at: number, first: number): Finding {
  const { rows, wishes, delimiter, like } = table;
  const body = rows.slice(first);
  const width = usualWidth(cellsOf(body));
  const { cells } = rows[at];
  // Between blanks, `Source Node Target Node` is two names.
  const isInPairs = delimiter === BLANKS && width === 2 && cells.length === 4;
  const { names, doubt } = isInPairs
    ? { names: [0, 2].map((from) => cells.slice(from, from + 2).join(' ')) }
    : alignNames(cells, body, wishes);
  const areTabs =
    delimiter === BLANKS &&
    !wishes.delimiter &&
    rows.slice(at).every(({ raw }) => /^[^\t]+(\t[^\t]+)+$/.test(raw) && !raw.includes(' '));
  // Columns that the header leaves out can still be asked for by position.
  const padded = [...names, ...Array<string>(Math.max(0, width - names.length)).fill('')];
  const {
    roles,
    doubts = [],
    columns,
  } = assignRoles(gridOf(table, first, padded, wishes), wishes, like);
  const layout: Layout = {
    format: 'edges',
    delimiter: areTabs ? '\t' : delimiter,
    preamble: rows[first - 1].line,
    ...roles,
    headerWidth: names.length,
    ...(shareOf(body, (row) => row.cells.length > names.length) > 0.5 && { wideRows: true }),
  };
  return { layout, columns, doubts: doubt ? [doubt, ...doubts] : doubts };
}

/** A writer does not repeat its header after copytruncate, nor `split` in each part. */
function inheritedRoles({ rows, like, wishes }: Table): Partial<Layout> | undefined {
  if (!like?.columns || like.format !== 'edges' || like.wideRows) return undefined;
  const { columns, names, width = like.headerWidth } = like;
  if (!names && width === undefined) return undefined;
  if (rows.length > 0 && usualWidth(cellsOf(rows)) !== (width ?? usualWidth(cellsOf(rows))))
    return undefined;
  return { columns, names, width, ...sidesFor(wishes, names, like) };
}

function withoutHeader(clues: Clues, table: Table, first: number): Finding {
  const { delimiter, wishes, like } = table;
  const rows = table.rows.slice(first);
  const layout = { format: 'edges', delimiter } as const;
  const names = commentedNames(clues, rows, delimiter);
  const inherited = names ? undefined : inheritedRoles({ ...table, rows });
  if (inherited) return { layout: { ...layout, ...inherited } };
  const isByName = Object.values(wishes.columns).some((wish) => typeof wish === 'string');
  if (!names && isByName && wishes.header !== false) {
    // This refuses, listing the names that there are.
    const header = rows.find(({ cells }) => cells.length > 1 && !cells.some(isNumeric));
    if (header) wishedColumns(header.cells, wishes);
  }
  const isUnguided = !wishes.format && !wishes.columns.source && !wishes.columns.target && !names;
  if (isUnguided) refuseOtherShapes(cellsOf(rows), delimiter);
  const isArrow =
    shareOf(rows, ({ cells }) => /^(->|--|<->|=>|\u2192)$/.test(cells[1]) && cells[2]) > 0.5 ||
    (rows.length > 0 && rows.every(({ cells }) => cells[1] === '-' && cells[2]));
  const asked = isArrow
    ? {
        ...wishes,
        columns: {
          ...wishes.columns,
          source: wishes.columns.source ?? 1,
          target: wishes.columns.target ?? 3,
        },
      }
    : wishes;
  const grid = gridOf(table, first, names, asked);
  const { roles, doubts = [], columns } = assignRoles(grid, asked, like);
  const isMoved = roles.columns.source !== 0 || roles.columns.target !== 1;
  const doubt = isUnguided && !isMoved && doubtOfLists(grid.rows as string[][], grid.isAll);
  return {
    layout: {
      ...layout,
      ...roles,
      ...(isMoved && rows.length > 0 && { width: usualWidth(cellsOf(rows)) }),
    },
    columns,
    doubts: doubt ? [...doubts, doubt] : doubts,
  };
}

function tableOf(clues: Clues): Table & { preamble: number } {
  const { wishes, encoding, like, lines, longLines, isAll } = clues;
  // Excel's own way to name the delimiter.
  const named = /^"?sep=([,;|\t])"?$/.exec(lines[0] ?? '')?.[1];
  const preamble = named ? 1 : openingComments(lines);
  const pastPreamble = (raws: string[]): string[] =>
    raws.map((raw, at) => (at < preamble && isRow(raw) ? '' : raw));
  const delimiter =
    wishes.delimiter ?? named ?? chooseDelimiter(pastPreamble(lines), clues.extension);
  const split = (raws: string[]): Row[] =>
    rowsOf(pastPreamble(raws), delimiter).map((row) => ({
      ...row,
      cells: row.cells.map((cell) => encoding.display(cell)),
    }));
  const rows = split(lines);
  let long = lines.length === longLines.length ? rows : undefined;
  return {
    rows,
    longRows: () => (long ??= split(longLines)),
    get longRowCount() {
      return long?.length;
    },
    isAll,
    delimiter,
    wishes,
    like,
    preamble,
  };
}

export function detectEdgeList(clues: Clues): Finding {
  const table = tableOf(clues);
  const { rows, wishes } = table;
  const mayHaveCounts = wishes.header !== false && mayStartWithCounts(rows);
  const counts = mayHaveCounts ? findCounts(table.longRows(), table.isAll) : undefined;
  const header = counts?.rows ? { at: -1 } : findHeader(table);
  const next = header.at < 0 ? undefined : rows[header.at + 1];
  const first =
    counts?.rows || header.at + (next && continuesHeader(next, rows.slice(header.at + 2)) ? 2 : 1);
  const found =
    header.at < 0 ? withoutHeader(clues, table, first) : withHeader(table, header.at, first);
  const { source, target } = found.layout.columns!;
  const preamble = counts?.rows ? rows[first - 1].line : table.preamble;
  const layout = {
    ...(preamble > 0 && { preamble }),
    ...found.layout,
    ...(counts?.rows && { hasCounts: true, entries: counts.edges }),
    ...idStylesOf(rows.slice(first), [source, target], wishes),
  };
  refuseMisreading(rows.slice(first), layout, wishes);
  const doubts = [
    wishes.header ? undefined : counts?.doubt,
    header.doubt,
    doubtOfComments(clues.lines, layout),
    ...(found.doubts ?? []),
  ];
  return { ...found, layout, doubts: doubts.filter((text) => text !== undefined) };
}

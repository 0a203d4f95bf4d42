// Whether a row names the columns or is an edge.
import { Refusal, quoted } from '../faults.js';
import { BLANKS, isNumeric } from '../formats/cells.js';
import type { Layout } from '../layout.js';
import type { Wishes } from '../wishes.js';
import { findPair, indexOfName, isAttribute, isThing } from './column-names.js';
import { type Verdict, judgeByNovelty, judgeNumbered } from './first-row.js';
import { isFigure } from './profile.js';
import { columnsLike, presumedEnds, wishedColumns } from './roles.js';
import { HEADER_ROWS, type Row, cellsOf, shareOf, usualWidth } from './rows.js';

/** Unknown words above this many rows of numbers are a header. Above fewer, they could be ids. */
const CONVINCING_ROWS = 20;

const MISSING_VALUE = /^(?:|-|\?|na|n\/a|nan|null|none|nil|inf|infinity)$/i;

export interface Table {
  readonly rows: Row[];
  /** The same and more. They are split only when asked for, and then counted. */
  longRows(): Row[];
  readonly longRowCount?: number;
  /** The long rows are all that there are. */
  readonly isAll: boolean;
  readonly delimiter: string;
  readonly wishes: Wishes;
  /** The layout of the file before this one, in a folder or a rotation. */
  readonly like?: Layout;
}

/** The columns that would hold the ids, under these names if they name any. */
function idColumnsOf(cells: string[], wishes: Wishes): number[] {
  const fits = Object.values(wishes.columns).every((wish) => !wish || Number(wish) <= cells.length);
  const endsUnder = (names?: string[]): (number | undefined)[] =>
    presumedEnds(names, wishedColumns(names, wishes));
  const named = fits ? endsUnder(cells) : [undefined];
  return (named.includes(undefined) ? endsUnder() : named) as number[];
}

const areNumbers = (rows: Row[], columns: number[]): boolean =>
  shareOf(rows, ({ cells }) => columns.every((column) => isNumeric(cells[column]))) >= 0.75;

/** Integer ids may turn to names further down, and one column may hold names throughout. */
function standsOverNumbers(below: Row[], columns: number[]): boolean {
  const first = below.slice(0, CONVINCING_ROWS);
  if (areNumbers(first, columns) && areNumbers(first.slice(0, 1), columns)) return true;
  return first.length > 2 && columns.some((at) => first.every(({ cells }) => isNumeric(cells[at])));
}

const stemOf = (id: string): string => id.replace(/\d+$|.$/, '');

/** `user1,user2` above `user3,user4` is an edge, and so is `u,v` above `w,x`. */
function hasKin([one, other]: string[], ids: string[]): boolean {
  const stem = stemOf(one);
  return stem === stemOf(other) && ids.some((id) => !isNumeric(id) && stemOf(id) === stem);
}

/** Whether two names are worded as headers are, in a way that the ids below them are not. */
function readAsLabels(names: string[], ids: string[], areTwins: boolean): boolean {
  const [one, other] = names;
  const setsApart = (test: (text: string) => boolean): boolean =>
    names.every(test) && !ids.some(test);
  const startsAlike = (text: string): boolean =>
    names.some((name) => text.startsWith(name.slice(0, 2)));
  const isNumbered =
    one.length > 4 &&
    stemOf(one) === stemOf(other) &&
    /^(12|ab)$/i.test(one.at(-1)! + other.at(-1));
  return (
    setsApart((text) => isThing(text) || (text.length > 2 && isAttribute(text))) ||
    setsApart((text) => /[_ ](id|name|code)$/i.test(text) || /[a-z](Id|ID|Name)$/.test(text)) ||
    (areTwins && shareOf(ids, startsAlike) < 0.5) ||
    (isNumbered && ids.length > 4 && shareOf(ids, (id) => id.endsWith(one.at(-1)!)) < 0.4)
  );
}

/** By what the words are known to mean, and by the figures below them. */
function judgeWords({ rows, wishes }: Table, at: number): Verdict['is'] | undefined {
  const { cells } = rows[at];
  const columns = idColumnsOf(cells, wishes);
  const names = columns.map((column) => cells[column] ?? '');
  if (names.some((name) => name === '' || isNumeric(name))) return 'edge';

  const below = rows.slice(at + 1).filter((row) => row.raw !== rows[at].raw);
  const ids = below.flatMap((row) => columns.map((column) => row.cells[column] ?? ''));
  const headsFigures = cells.filter(
    (cell, i) =>
      !columns.includes(i) &&
      !isFigure(cell) &&
      shareOf(below, (row) => isFigure(row.cells[i])) > 0.9,
  );
  if (headsFigures.some(isAttribute)) return 'header';

  const strength = findPair(cells)?.strength;
  const recurs = names.some((name) => ids.includes(name));
  if (strength === 'sure') return recurs ? 'unclear' : 'header';
  if (recurs || hasKin(names, ids)) return 'edge';
  if (strength === 'likely' || readAsLabels(names, ids, strength === 'faint')) return 'header';
  if (below.length > 1 && headsFigures.some((cell) => !MISSING_VALUE.test(cell))) return 'header';
  if (!standsOverNumbers(below, columns)) return undefined;
  const areLabels = strength || names.some(isThing);
  return areLabels || below.length >= CONVINCING_ROWS ? 'header' : 'unclear';
}

function judge(table: Table, at: number): Verdict {
  const { rows, delimiter, like } = table;
  const row = rows[at];
  if (like?.names && !row.cells.every(isNumeric) && columnsLike(row.cells, like))
    return { is: 'header' };
  const below = (): Row[] =>
    table
      .longRows()
      .slice(at + 1)
      .filter(({ raw }) => raw !== row.raw);
  const numbered = judgeNumbered(row, below, delimiter);
  if (numbered) return numbered;
  const is = judgeWords(table, at);
  if (is) return { is };
  return judgeByNovelty(row, below(), delimiter);
}

/** Whether the rows ahead of a header can be a title. Edges there would be lost. */
function isUnderTitle({ rows, delimiter, wishes }: Table, at: number): boolean {
  const columns = idColumnsOf(rows[at].cells, wishes);
  const width = rows[at].cells.length;
  const areIdsNumbers = areNumbers(rows.slice(at + 1), columns);
  const isSetOff = at > 0 && rows[at].line - rows[at].raw.split('\n').length > rows[at - 1].line;
  const isSure = findPair(rows[at].cells)?.strength === 'sure';
  return rows.slice(0, at).every(({ cells, raw }) => {
    if (columns.some((column) => !cells[column])) return true;
    if (columns.every((column) => isNumeric(cells[column]))) return false;
    if (areIdsNumbers) return isSure || isSetOff || cells.length !== width;
    return (
      isSure && (isSetOff || cells.length !== width || (delimiter !== BLANKS && raw.includes(' ')))
    );
  });
}

/** The header is `at` this index among the rows, or -1. */
export function findHeader(table: Table): { at: number; doubt?: string } {
  const { rows, wishes } = table;
  if (wishes.header === false || rows.length === 0) return { at: -1 };
  const candidates = [...rows.slice(0, HEADER_ROWS).keys()];
  const wished = Object.values(wishes.columns).filter((wish) => typeof wish === 'string');
  if (wished.length > 0) {
    const at = candidates.find((at) =>
      wished.every((name) => indexOfName(rows[at].cells, name) >= 0),
    );
    return { at: at ?? -1 };
  }
  const width = usualWidth(cellsOf(rows));
  const possible = candidates.filter((at) => rows[at].cells.length > 1 && isUnderTitle(table, at));
  // A title may pass for a header too, so a row of sure names goes first, and a half-empty one last.
  const rank = (at: number): number => {
    const { cells } = rows[at];
    if (findPair(cells)?.strength === 'sure' && cells.length <= width + 1) return 0;
    return shareOf(cells, Boolean) > 0.5 ? 1 : 2;
  };
  const verdicts = possible
    .sort((a, b) => rank(a) - rank(b))
    .map((at) => ({ at, ...judge(table, at) }));
  const found =
    verdicts.find(({ is }) => is === 'header') ?? verdicts.find(({ is }) => is === 'unclear');
  if (wishes.header) {
    const firstFull = rows.findIndex(({ cells }) => cells.filter(Boolean).length > 1);
    return { at: found?.at ?? Math.max(0, firstFull) };
  }
  if (!found) return { at: -1, doubt: verdicts[0]?.doubt };
  if (found.is === 'header') return found;
  const { cells, line } = rows[found.at];
  throw new Refusal(
    `${quoted(cells.join(table.delimiter))} may be a header or an edge; say which with --header or --no-header`,
    line,
  );
}

// Lines that list a vertex and all its neighbours: adjacency lists, and SIF with a relation between.
import { Refusal } from '../faults.js';
import { BLANKS, isComment, isInteger } from '../formats/cells.js';
import { listedIds } from '../formats/lists.js';
import type { Layout } from '../layout.js';
import type { Clues } from './clues.js';
import { chooseDelimiter } from './delimiter.js';
import { Grid } from './grid.js';
import { likeness, rangeOverlap, sharingOf } from './likeness.js';
import { isFigure } from './profile.js';
import { areDistinct, cellsOf, rowsOf, shareOf, usualWidth } from './rows.js';
import { isRow } from './sample.js';
import { sidesFor } from './two-sides.js';

export const AS_PAIRS =
  'to take the first two columns of each line as an edge, give --input-format edges';

const TELLING_LINES = 8;

/** Integers with any of these between them, as in `1: 2, 3` or `1<tab>[2, 3]`. */
const INTEGER_LIST = /^[\d \t,;:[\]]+$/;

/** NetworkX opens its lists with the command, the time and the graph's name, as comments. */
const isFromNetworkX = (lines: string[]): boolean =>
  isComment(lines[0] ?? '') && /^# GMT \w{3} \w{3} /.test(lines[1] ?? '');

/** Each line's ids, and what separates them. Lists of integers may mix separators, and have none. */
function listsIn(
  { lines, longLines, wishes, extension }: Clues,
  isLong: boolean,
): { lists: string[][]; delimiter?: string } {
  const raws = lines.filter(isRow);
  const hasTabs = raws.some((raw) => raw.includes('\t'));
  const hasColons = raws.every((raw) => /^[^:]+:(?:[ \t]|$)/.test(raw));
  const chosen = (): string =>
    hasColons
      ? raws.some((raw) => raw.includes(','))
        ? ','
        : BLANKS
      : hasTabs
        ? '\t'
        : chooseDelimiter(lines, extension);
  const delimiter =
    wishes.delimiter ??
    (raws.length > 0 && raws.every((raw) => INTEGER_LIST.test(raw)) ? undefined : chosen());
  const lists = (isLong ? longLines : lines)
    .filter(isRow)
    .map((raw) => listedIds(raw, delimiter) ?? []);
  return { lists, delimiter };
}

/** Whether each line starts with a vertex of its own, and goes on with other vertices. */
function areNeighborLists(lists: string[][], isAll: boolean): boolean {
  const heads = lists.map(([head]) => head);
  if (
    !areDistinct(heads) ||
    shareOf(lists, (list) => areDistinct(list.slice(1))) < 1 ||
    shareOf(lists, areDistinct) < 0.8
  )
    return false;
  const pairs = (from: number, to?: number): string[][] =>
    lists.flatMap((list) => list.slice(from, to).map((id) => [list[0], id]));
  const [first, later] = [pairs(1, 2), pairs(2)].map((rows) => new Grid(undefined, rows, isAll));
  const [head, near, far] = [
    new Grid(undefined, lists, isAll).profile(0),
    first.profile(1),
    later.profile(1),
  ];
  if (far.kind !== head.kind || near.kind !== head.kind) return false;
  // Neighbours have lines of their own, which the ends beside a serial number or under a header lack.
  const listed = new Set([...near.values, ...far.values]);
  if (shareOf(heads, (id) => listed.has(id)) < (isAll ? 0.3 : Number.MIN_VALUE)) return false;
  if (head.kind === 'integers' && !lists[0].every(isInteger)) return false;
  const known = new Set([...heads, ...near.values]);
  const knownShare = shareOf(far.values, (id) => known.has(id));
  // A few small weights are all among the ids as well, but then they are far fewer than those.
  const isBroad =
    far.counts.size >= 0.4 * Math.min(near.counts.size, far.filled) &&
    near.counts.size >= near.filled / 8;
  if (head.kind === 'integers')
    return isBroad && (knownShare > 0.9 || rangeOverlap(near, far) >= 0.6);
  return isBroad && (knownShare > 0.5 || sharingOf(head, far).isTelling);
}

function refuseMultiline(lists: string[][]): void {
  if (shareOf(lists, ([, second]) => second?.startsWith('{')) < 0.3 || !isInteger(lists[0][1]))
    return;
  throw new Refusal(
    "this is one of NetworkX's multi-line adjacency lists; write it with write_edgelist or write_adjlist",
  );
}

export function detectAdjacencyLists(clues: Clues): Layout | undefined {
  const { wishes, lines, extension, isAll } = clues;
  const isNamed = wishes.format === 'adjlist' || isFromNetworkX(lines) || extension === 'adjlist';
  // Most inputs are pairs of integers, and are spared the rest.
  if (!isNamed && lines.every((raw) => !isRow(raw) || /^\d+[ \t,]\d+$/.test(raw))) return undefined;
  const { lists, delimiter } = listsIn(clues, false);
  const layout = {
    format: 'adjlist',
    ...(delimiter && { delimiter }),
    ...sidesFor(wishes),
  } as const;
  if (!wishes.format) refuseMultiline(lists);
  const widths = new Set(lists.map(({ length }) => length));
  const hasAttributes = lists.some((list) =>
    list.slice(2).some((cell) => cell[0] === '{' || (isFigure(cell) && !isInteger(cell))),
  );
  if (wishes.format || (isNamed && !hasAttributes)) return layout;
  const isShaped =
    widths.size >= 3 ||
    (lists.length >= TELLING_LINES && usualWidth(lists) >= 4) ||
    (widths.size === 2 && lines.some((raw) => /^\S+:[ \t]/.test(raw)));
  const hasRoom = lists.filter(({ length }) => length > 2).length >= 2;
  if (!isShaped || !hasRoom || hasAttributes || !areDistinct(lists.map(([head]) => head)))
    return undefined;
  // In rows of one length each column must be ids, or it is a table with an index.
  const all = listsIn(clues, true).lists;
  const grid = new Grid(undefined, all, isAll);
  const isLikeFirst = (column: number): boolean =>
    likeness(grid.profile(column), grid.profile(1)) >= 0.5;
  if (widths.size < 3 && !grid.columns.slice(2).every(isLikeFirst)) return undefined;
  return areNeighborLists(all, isAll) ? layout : undefined;
}

/** Lists of two or three ids can be told from pairs with a weight only by whoever wrote them. */
export function doubtOfLists(rows: string[][], isAll: boolean): string | undefined {
  const mayBeLists =
    rows.length >= 4 && rows.some(({ length }) => length > 2) && areNeighborLists(rows, isAll);
  if (
    !mayBeLists ||
    (usualWidth(rows) === 3 && new Grid(undefined, rows, isAll).profile(2).isRising)
  )
    return undefined;
  return 'only the first two ids of each line are read; if the others are neighbours too, give --input-format adjlist';
}

export function detectSif({ lines, wishes, extension }: Clues): Layout | undefined {
  const delimiter =
    wishes.delimiter ?? (lines.some((raw) => isRow(raw) && raw.includes('\t')) ? '\t' : BLANKS);
  const layout = { format: 'sif', delimiter, ...sidesFor(wishes) } as const;
  if (wishes.format) return layout;
  if (extension !== 'sif' && lines.every((raw) => !isRow(raw) || /^[\d \t.,]+$/.test(raw)))
    return undefined;
  const lists = cellsOf(rowsOf(lines, delimiter)).map((cells) => cells.filter(Boolean));
  const full = lists.filter(({ length }) => length > 1);
  // Three columns throughout are a table of triples, which may have a header.
  if (full.length === 0 || full.some(({ length }) => length === 2)) return undefined;
  const relations = new Set(full.map(([, relation]) => relation));
  const ids = lists.flatMap((list) => list.toSpliced(1, 1));
  const isRelation = (word: string): boolean => !isFigure(word) && !ids.includes(word);
  const isEven = lists.every(({ length }) => length === lists[0].length);
  const startsWithHeader =
    full.length > 3 &&
    full.filter(([, relation]) => relation === full[0][1]).length === 1 &&
    full[0].every((cell) => ids.indexOf(cell) === ids.lastIndexOf(cell));
  if (startsWithHeader || ![...relations].every(isRelation)) return undefined;
  if (extension === 'sif') return isEven && lists[0].length > 3 ? undefined : layout;
  const heads = new Set(lists.map(([head]) => head));
  const further = full.flatMap((list) => list.slice(3));
  const targets = new Set(full.map((list) => list[2]));
  const areIds = shareOf(further, (id) => heads.has(id) || targets.has(id)) >= 0.3;
  return !isEven && 2 * relations.size <= full.length && areIds ? layout : undefined;
}

/** Shapes that would be misread as pairs, and that no reader here has claimed. */
export function refuseOtherShapes(rows: string[][], delimiter: string): void {
  const isWide = (cells: string[]): boolean =>
    cells.length >= (rows.length === 2 ? 6 : 32) && cells.every(isFigure);
  const sharesValues =
    rows.length === 1 || shareOf(rows[0] ?? [], (cell) => rows[1].includes(cell)) > 0.3;
  if (rows.length > 0 && rows.length <= 2 && rows.every(isWide) && sharesValues) {
    throw new Refusal(
      `this looks like a row of sources and a row of targets; transpose it, so that the edges are the rows; ${AS_PAIRS}`,
    );
  }
  const columnsOf = (cells: string[]): number => {
    const remark = cells.findIndex((cell, at) => at > 1 && /^[{#%]/.test(cell));
    const isText = isInteger(cells[0]) && isInteger(cells[1]) && !cells.every(isInteger);
    const areTimes =
      cells.slice(2).every((cell) => /^\d{10}(\d{3})?$/.test(cell)) && !/^\d{10}/.test(cells[0]);
    return isText || areTimes ? 2 : remark < 0 ? cells.length : remark;
  };
  const isFree = delimiter === BLANKS || rows.every((cells) => cells.every(isInteger));
  const widths = rows.map(columnsOf);
  const isRagged = [...new Set(widths)].every(
    (one) => shareOf(widths, (other) => other === one) < 0.75,
  );
  if (isFree && rows.length >= TELLING_LINES && new Set(widths).size >= 4 && isRagged) {
    throw new Refusal(
      'the lines are of many lengths, as in adjacency lists or prose, so this is no edge list; ' +
        `for lists give --input-format adjlist or --input-format metis; ${AS_PAIRS}`,
    );
  }
}

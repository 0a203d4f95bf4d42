// Adjacency matrices as text, with or without labels above and beside them.
import { Refusal } from '../faults.js';
import { isNumeric } from '../formats/cells.js';
import { labelKeyOf, weightOf } from '../formats/matrix.js';
import type { Layout } from '../layout.js';
import type { Clues } from './clues.js';
import type { Finding } from '../finding.js';
import { chooseDelimiter } from './delimiter.js';
import { listed } from './grid.js';
import { AS_PAIRS } from './lists.js';
import { type Row, areDistinct, cellsOf, rowsOf, shareOf, usualWidth } from './rows.js';
import { isRow } from './sample.js';
import { sidesFor } from './two-sides.js';

/** Narrower than this, a square of numbers is more likely a short list of weighted edges. */
const LEAST_BARE_WIDTH = 4;
const TITLE_ROWS = 6;

interface Shape {
  readonly header?: Row;
  readonly columnLabels?: string[];
  readonly rowLabels?: string[];
  readonly weights: number[][];
}

/** A row with a cell that is no number is a bad line, as long as few are. */
const BAD_ROWS = 0.2;

function shapeOf(header: Row | undefined, rows: Row[], hasRowLabels: boolean): Shape | undefined {
  const width = usualWidth(cellsOf(rows)) - Number(hasRowLabels);
  const numbers = rows.map(({ cells }) => cells.slice(Number(hasRowLabels)).map(weightOf));
  const isBad = (row: number[]): boolean => row.length !== width || row.some(Number.isNaN);
  if (width < 1 || shareOf(numbers, isBad) > (header && hasRowLabels ? BAD_ROWS : 0))
    return undefined;
  const weights = numbers.map((row) => (isBad(row) ? Array<number>(width).fill(0) : row));
  // The corner above the rows' labels may be missing.
  const spare = (header?.cells.length ?? width) - width;
  if (spare < 0 || spare > Number(hasRowLabels)) return undefined;
  const columnLabels = header?.cells.slice(spare);
  const rowLabels = hasRowLabels ? rows.map(({ cells }) => cells[0]) : undefined;
  const areLabels = (labels?: string[]): boolean =>
    !labels || (areDistinct(labels) && !labels.includes(''));
  return areLabels(columnLabels) && areLabels(rowLabels)
    ? { header, columnLabels, rowLabels, weights }
    : undefined;
}

/** Every way to see the rows as a matrix. Only one with labels on both sides may lie under a title. */
function shapesOf(all: Row[], hasHeader: boolean | undefined): Shape[] {
  const hasSpareSeparator = all.every(({ cells }) => cells.at(-1) === '');
  const rows = hasSpareSeparator
    ? all.map((row) => ({ ...row, cells: row.cells.slice(0, -1) }))
    : all;
  const headed = (at: number, hasRowLabels: boolean): Shape | undefined =>
    shapeOf(rows[at], rows.slice(at + 1), hasRowLabels);
  const titles = rows
    .slice(0, TITLE_ROWS)
    .findIndex(({ cells }) => shareOf(cells, Boolean) > 0.5 && cells.length > 2);
  return [
    ...(hasHeader === false ? [] : [headed(Math.max(0, titles), true), headed(0, false)]),
    ...(hasHeader ? [] : [shapeOf(undefined, rows, true), shapeOf(undefined, rows, false)]),
  ].filter((shape) => shape !== undefined);
}

const zeroShare = ({ weights }: Shape): number => shareOf(weights.flat(), (weight) => weight === 0);

/** Whether the rows have the columns' labels: all of them, or where those are names, most. */
function isSelfLabelled({ header, columnLabels, rowLabels }: Shape, isAll: boolean): boolean {
  if (!columnLabels || !rowLabels || rowLabels.length < 2) return false;
  const hasCorner = header!.cells.length > columnLabels.length;
  if (hasCorner && isNumeric(header!.cells[0])) return false;
  const keys = new Set(columnLabels.map(labelKeyOf));
  const known = shareOf(rowLabels, (label) => keys.has(labelKeyOf(label)));
  const fits = isAll ? rowLabels.length === keys.size : rowLabels.length <= keys.size;
  return (
    (known === 1 && fits) || (known > 0.5 && rowLabels.length > 3 && !rowLabels.some(isNumeric))
  );
}

/** Whether no column could hold ids: each is of bits, or mostly zeros. */
function isSparse({ weights }: Shape): boolean {
  const isSparseColumn = (_: number, column: number): boolean =>
    weights.every((row) => row[column] === 0 || row[column] === 1) ||
    shareOf(weights, (row) => row[column] === 0) >= 0.5;
  return (
    weights.length > 2 &&
    weights[0].length >= 2 * LEAST_BARE_WIDTH &&
    weights[0].every(isSparseColumn)
  );
}

/** Whether the numbers alone show a matrix: square, and of bits, symmetric, or mostly zeros. */
function looksAdjacent(shape: Shape, isAll: boolean): boolean {
  const { weights } = shape;
  const width = weights[0].length;
  const isSquare = weights.length === width || (!isAll && weights.length < width);
  if (!isSquare || width < LEAST_BARE_WIDTH) return false;
  if (weights.every((row) => row.every((weight) => weight === 0 || weight === 1))) return true;
  const isSymmetric = weights.every((row, i) => weights.every((other, j) => row[j] === other[i]));
  const hasNoLoops = weights.every((row, i) => row[i] === 0);
  return (
    (isSymmetric && weights.length > 2 && (hasNoLoops || width > LEAST_BARE_WIDTH)) ||
    (hasNoLoops && width > LEAST_BARE_WIDTH) ||
    (zeroShare(shape) >= 0.6 && width > 8)
  );
}

function findingOf(shape: Shape, delimiter: string, { wishes, isAll }: Clues): Finding {
  const { header, columnLabels, rowLabels, weights } = shape;
  const width = weights[0].length;
  const isSquare =
    isSelfLabelled(shape, isAll) || looksAdjacent(shape, isAll) || weights.length === width;
  const hasOwnColumns = Boolean(columnLabels && rowLabels) && !isSelfLabelled(shape, isAll);
  const collides = hasOwnColumns
    ? rowLabels!.some((label) => columnLabels!.includes(label)) && rowLabels!.every(isNumeric)
    : !isSquare && isAll;
  if (collides && !wishes.twoSided) {
    throw new Refusal(
      'the rows and the columns of this matrix are not the same vertices, but share ids; give --two-sided',
    );
  }
  if (rowLabels && !columnLabels && !wishes.twoSided && !isAll) {
    throw new Refusal('this matrix has labels for its rows only; put them above its columns too');
  }
  const labels = columnLabels ?? (wishes.twoSided ? undefined : rowLabels);
  const layout: Layout = {
    format: 'matrix',
    delimiter,
    ...(header && { preamble: header.line }),
    matrix: { width, labels, hasRowLabels: Boolean(rowLabels) },
    ...sidesFor(wishes),
  };
  const keys = new Set(labels?.map(labelKeyOf));
  const strangers = rowLabels?.filter((label) => !keys.has(labelKeyOf(label))) ?? [];
  const doubts = [
    zeroShare(shape) <= 1 / width &&
      width > 3 &&
      `each cell but 0 is an edge, so this matrix joins all its vertices; ${AS_PAIRS}`,
    strangers.length > 0 &&
      !hasOwnColumns &&
      !wishes.twoSided &&
      `no column has the label of ${listed(strangers)}; each such row is a vertex too, so take out any totals`,
  ];
  return { layout, doubts: doubts.filter((doubt) => doubt !== false) };
}

export function detectMatrix(clues: Clues): Finding | undefined {
  const { lines, longLines, wishes, encoding, extension, isAll } = clues;
  // A matrix has three columns of numbers at least, and most lists are spared the rest by this.
  const raws = longLines.filter(isRow);
  const separators =
    raws.at(Math.min(TITLE_ROWS, raws.length - 1))?.match(/[ \t,;|]/g)?.length ?? 0;
  if (!wishes.format && separators < 3) return undefined;
  const delimiter = wishes.delimiter ?? chooseDelimiter(lines, extension);
  const rows = rowsOf(raws.length <= separators + 2 ? longLines : lines, delimiter).map((row) => ({
    ...row,
    cells: row.cells.map((cell) => encoding.display(cell)),
  }));
  const shapes = shapesOf(rows, wishes.header);
  const isBare = ({ header, rowLabels }: Shape): boolean => !header && !rowLabels;
  const shape =
    shapes.find((one) => isSelfLabelled(one, isAll)) ??
    shapes
      .filter(
        (one) =>
          looksAdjacent(one, isAll) &&
          raws.length <= one.weights[0].length + 1 &&
          !(one.header && one.rowLabels),
      )
      .sort((a, b) => Number(isBare(b)) - Number(isBare(a)))[0];
  if (shape) return findingOf(shape, delimiter, clues);
  const labelled = shapes.find(
    ({ header, rowLabels }) =>
      header && rowLabels && (header.cells[0] === '' || !header.cells.every(isNumeric)),
  );
  const other = shapes.find(isBare) ?? labelled ?? shapes[0];
  if (wishes.format) return other && findingOf(labelled ?? other, delimiter, clues);
  if (other && isSparse(labelled ?? other)) {
    throw new Refusal(
      `this looks like a matrix whose rows and columns are different things; give --input-format matrix, and --two-sided if they share ids; ${AS_PAIRS}`,
    );
  }
  return undefined;
}

// Adjacency matrices as text, with or without labels above and beside them.
import { Refusal } from '../faults.js';
import { isNumeric } from '../formats/cells.js';
import { labelKeyOf, weightOf } from '../formats/matrix.js';
import type { Layout } from '../layout.js';
import type { Clues, Finding } from './clues.js';
import { chooseDelimiter } from './delimiter.js';
import { AS_PAIRS } from './lists.js';
import { type Row, areDistinct, rowsOf, shareOf } from './rows.js';
import { isRow } from './sample.js';
import { sidesFor } from './two-sides.js';

/** Narrower than this, a square of numbers is more likely a short list of weighted edges. */
const LEAST_BARE_WIDTH = 4;

interface Shape {
  readonly header?: Row;
  readonly columnLabels?: string[];
  readonly rowLabels?: string[];
  readonly weights: number[][];
}

function shapeOf(rows: Row[], hasHeader: boolean, hasRowLabels: boolean): Shape | undefined {
  const body = rows.slice(Number(hasHeader));
  const weights = body.map(({ cells }) => cells.slice(Number(hasRowLabels)).map(weightOf));
  const width = weights[0]?.length;
  if (!width || weights.some((row) => row.length !== width || row.some(Number.isNaN)))
    return undefined;
  const header = hasHeader ? rows[0] : undefined;
  // The corner above the rows' labels may be missing.
  const spare = (header?.cells.length ?? width) - width;
  if (spare < 0 || spare > Number(hasRowLabels)) return undefined;
  const columnLabels = header?.cells.slice(spare);
  const rowLabels = hasRowLabels ? body.map(({ cells }) => cells[0]) : undefined;
  const areLabels = (labels?: string[]): boolean =>
    !labels || (areDistinct(labels) && !labels.includes(''));
  return areLabels(columnLabels) && areLabels(rowLabels)
    ? { header, columnLabels, rowLabels, weights }
    : undefined;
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
  const isDense = zeroShare(shape) <= 1 / width && width > 3;
  return {
    layout,
    doubts: isDense
      ? [`each cell but 0 is an edge, so this matrix joins all its vertices; ${AS_PAIRS}`]
      : [],
  };
}

export function detectMatrix(clues: Clues): Finding | undefined {
  const { lines, longLines, wishes, encoding, extension, isAll } = clues;
  // A matrix has three columns of numbers at least, and most lists are spared the rest by this.
  const raws = longLines.filter(isRow);
  const separators = raws[1]?.match(/[ \t,;|]/g)?.length ?? 0;
  if (!wishes.format && separators < 3) return undefined;
  const delimiter = wishes.delimiter ?? chooseDelimiter(lines, extension);
  const rows = rowsOf(raws.length <= separators + 2 ? longLines : lines, delimiter).map((row) => ({
    ...row,
    cells: row.cells.map((cell) => encoding.display(cell)),
  }));
  const shapes = [true, false]
    .filter((hasHeader) => hasHeader === (wishes.header ?? hasHeader))
    .flatMap((hasHeader) =>
      [true, false].map((hasRowLabels) => shapeOf(rows, hasHeader, hasRowLabels)),
    )
    .filter((shape) => shape !== undefined);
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

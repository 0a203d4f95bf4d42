// What the rows below say of a first row whose words are not known as a header's.
import { quoted } from '../faults.js';
import { BLANKS, isInteger } from '../formats/cells.js';
import { isMissingMark } from '../formats/spelling.js';
import { shapeOf } from './likeness.js';
import { holdsCodes, isFigure, profileOf } from './profile.js';
import { type Row, areDistinct, cellsOf, shareOf, tallyOf } from './rows.js';

export interface Verdict {
  readonly is: 'header' | 'edge' | 'unclear';
  readonly doubt?: string;
}

/** Below this many rows, a first row may be unlike all the others by chance. */
const TELLING_ROWS = 8;

const shown = ({ line, cells }: Row): string => `line ${line}, ${quoted(cells.join(', '))},`;

const asEdge = (row: Row): Verdict => ({
  is: 'edge',
  doubt: `${shown(row)} is read as an edge; if it names the columns, give --header`,
});

/** Written as ids and proper names are, and the names of columns seldom: `HLA-A`, `New York`. */
const isLikeAnId = (cell: string): boolean => /\d|\S[.@-]\S|\p{Ll} \p{Lu}\p{Ll}/u.test(cell);

/** pandas calls the columns of a frame without names 0, 1, 2 and so on. */
export function judgeNumbered(
  row: Row,
  below: () => Row[],
  delimiter: string,
): Verdict | undefined {
  const { cells } = row;
  if (cells.length > 2 && cells.every((cell, i) => cell === (i ? String(i - 1) : '')))
    return { is: 'header' };
  if (delimiter === BLANKS || !cells.every((cell, i) => cell === String(i))) return undefined;
  const rows = cellsOf(below());
  if (rows.length < 3) return undefined;
  const hasNoInteger = (column: number): boolean => !rows.some((other) => isInteger(other[column]));
  if (rows.length >= TELLING_ROWS && [0, 1].some(hasNoInteger)) return { is: 'header' };
  // An edge from 0 to 1 is the commonest of first lines, but not with the weight 2.
  const isUsual = cells.length === 2 && rows.some(([u, v]) => u === '0' || v === '0');
  return isUsual || profileOf([cells, ...rows], 0).isCounter ? undefined : asEdge(row);
}

/** A header's words never come again, and are often not written as the values below them are. */
export function judgeByNovelty(row: Row, below: Row[], delimiter: string): Verdict {
  const { cells } = row;
  const counts = tallyOf(below.flatMap((other) => other.cells));
  if (
    below.length < 3 ||
    cells.some((cell) => counts.has(cell) || isFigure(cell)) ||
    !areDistinct(cells)
  )
    return { is: 'edge' };
  const isOddIn = (column: number): boolean => {
    const shape = shapeOf(cells[column]);
    const shapes = tallyOf(below.map((other) => shapeOf(other.cells[column] ?? '')));
    return !shapes.has(shape) && shapes.size <= below.length / 4;
  };
  const isOdd = [...cells.keys()].filter(isOddIn).length >= Math.min(2, cells.length);
  const lonely = shareOf(below, (other) => other.cells.every((cell) => counts.get(cell) === 1));
  const isOnlyLonely = lonely <= 0.005;
  const isOverCodes = [0, 1].every((column) => holdsCodes(profileOf(cellsOf(below), column)));
  const isShort = below.every((other) => other.cells.length === cells.length + 1);
  const isTelling = below.length >= TELLING_ROWS;
  const hasDigits = cells.some((cell) => /\d/.test(cell));
  if (isTelling && ((isOdd && isOverCodes && !hasDigits) || (isShort && (isOdd || isOnlyLonely))))
    return { is: 'header' };

  // Lists between blanks seldom have a header, so there being alone is not enough.
  const isTable = delimiter !== BLANKS || row.raw.includes('\t');
  const hasIds = cells.some(isLikeAnId);
  if (isTelling && !hasIds && (isOdd || (isOnlyLonely && isTable))) {
    const doubt = `${shown(row)} is read as a header, as it is unlike the rows below; if it is an edge, give --no-header`;
    return { is: 'header', doubt };
  }
  return isOdd || (isOnlyLonely && !isOverCodes) || (isTelling && isTable && !hasIds)
    ? asEdge(row)
    : { is: 'edge' };
}

/** A rule of dashes under a header, or a row of types or units that has no figure where all others do. */
export function continuesHeader({ cells }: Row, below: Row[]): boolean {
  if (cells.some((cell) => /--|==/.test(cell)) && cells.every((cell) => /^[-=+:| ]*$/.test(cell)))
    return true;
  const isNovel = (cell: string): boolean =>
    !isFigure(cell) && !isMissingMark(cell) && !below.some((row) => row.cells.includes(cell));
  const headsFigures = (cell: string, column: number): boolean =>
    cell !== '' && below.every((row) => isFigure(row.cells[column]));
  return (
    below.length >= TELLING_ROWS &&
    cells.every((cell) => !cell || isNovel(cell)) &&
    cells.some(headsFigures)
  );
}

// What the rows below say of a first row whose words are not known as a header's.
import { quoted } from '../faults.js';
import { BLANKS, isInteger } from '../formats/cells.js';
import { shapeOf } from './likeness.js';
import { isFigure, profileOf } from './profile.js';
import { type Row, areDistinct, cellsOf, shareOf, tallyOf } from './rows.js';

export interface Verdict {
  readonly is: 'header' | 'edge' | 'unclear';
  readonly doubt?: string;
}

/** Below this many rows, a first row may be unlike all the others by chance. */
const TELLING_ROWS = 8;
const SURE_ROWS = 100;

const asEdge = ({ line, raw }: Row): Verdict => ({
  is: 'edge',
  doubt: `line ${line}, ${quoted(raw)}, is read as an edge; if it names the columns, give --header`,
});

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
  const recurs = rows.some(([u, v]) => u === '0' || v === '0');
  return recurs || profileOf([cells, ...rows], 0).isCounter ? undefined : asEdge(row);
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
  const areWords = cells.every((cell) => /^[\p{L}\p{M}_ .-]*(?:\d[\p{L}_ ]*)?$/u.test(cell));
  if (!areWords && (!isOdd || cells.every((cell) => /\d\d/.test(cell)))) return { is: 'edge' };
  // A digit is part of an id more often than of a column's name.
  const hasDigits = cells.some((cell) => /\d/.test(cell));
  if (hasDigits && !isOdd && !isOnlyLonely) return { is: 'edge' };
  if (below.length < TELLING_ROWS) return isOdd || isOnlyLonely ? asEdge(row) : { is: 'edge' };
  const isShort = below.every((other) => other.cells.length === cells.length + 1);
  if (
    (isOdd && (isOnlyLonely || below.length >= SURE_ROWS)) ||
    (isShort && (isOdd || isOnlyLonely))
  )
    return { is: 'header' };
  // Lists between blanks seldom have a header, so there one sign is not enough.
  const isTable = delimiter !== BLANKS || row.raw.includes('\t');
  if (!isOdd && !(isOnlyLonely && isTable && !hasDigits))
    return isTable || isOnlyLonely ? asEdge(row) : { is: 'edge' };
  return {
    is: 'header',
    doubt: `line ${row.line}, ${quoted(row.raw)}, is read as a header, as it is unlike the rows below; if it is an edge, give --no-header`,
  };
}

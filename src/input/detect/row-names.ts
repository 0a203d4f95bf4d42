// R writes a name ahead of each row, and none for that column in the header.
import type { Wishes } from '../wishes.js';
import { findPair, indexOfName, isIndex, keyOf } from './column-names.js';
import { type Ends, Grid } from './grid.js';
import { CLOSE, weigh } from './pair-evidence.js';
import { presumedEnds } from './roles.js';
import { type Row, areDistinct, cellsOf } from './rows.js';

/** The names in line with the cells, and any doubt. The other reading is a last column left unnamed. */
export function alignNames(
  names: string[],
  body: Row[],
  wishes: Wishes,
): { names: string[]; doubt?: string } {
  const isOneLonger = ({ cells }: Row): boolean => cells.length === names.length + 1;
  const hasLastCell = body.some(({ cells }) => cells.at(-1) !== '');
  if (!hasLastCell || !body.every(isOneLonger) || !areDistinct(body.map(({ cells }) => cells[0])))
    return { names };
  const shifted = ['', ...names];
  const countsFromOne = body.every(({ cells }, at) => cells[0] === String(at + 1));
  if (countsFromOne && body[0].inQuotes[0]) return { names: shifted };

  const [source, target] = [wishes.columns.source, wishes.columns.target].map((wish) =>
    typeof wish === 'string' ? indexOfName(names, wish) : undefined,
  );
  const ends = presumedEnds(names, {
    ...(source !== undefined && { source }),
    ...(target !== undefined && { target }),
  });
  if (ends.includes(undefined)) return { names };
  const grid = new Grid(undefined, cellsOf(body), false);
  const [asIs, moved] = [0, 1].map((shift) =>
    weigh(grid, ends.map((end) => end! + shift) as unknown as Ends),
  );
  const isNamed = names.length === 2 || source !== undefined || findPair(names) !== undefined;
  const isPath = ends.includes(0) && grid.profile(1).isCounter;
  const isSound =
    isNamed &&
    !asIs.objection &&
    (isPath || Boolean(moved.objection) || asIs.rank > moved.rank + CLOSE);
  const isFirstNamed = isIndex(names[0]) || keyOf(names[0]) === 'id';
  const isBetter =
    !moved.objection && !isPath && (asIs.objection || moved.rank > asIs.rank + CLOSE);
  if (isBetter || (countsFromOne && !isSound && !isFirstNamed)) return { names: shifted };
  if (
    moved.objection ||
    typeof wishes.columns.source === 'number' ||
    moved.rank < asIs.rank - CLOSE
  )
    return { names };
  return {
    names,
    doubt: `the header is one cell short, and is taken to lack the last name; if the rows start with names of their own, as R's do, give ${grid.flagsFor(moved.ends)}`,
  };
}

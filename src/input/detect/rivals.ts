// The pairs of columns that could be the ends, in order of their evidence.
import { findPair, isAttribute, isIndex } from './column-names.js';
import type { Ends, Grid } from './grid.js';
import { determines } from './likeness.js';
import { type Evidence, weigh } from './pair-evidence.js';

/** Pairs grow with the square of the columns, so only this many that can hold ids are paired. */
const MOST_CANDIDATES = 48;
/** The best pairs are often the same ends under other names, so this many are looked at. */
const RIVALS = 20;

export const isSame = (one: Ends, other: Ends): boolean =>
  one.every((column) => other.includes(column));

export function canHoldIds(grid: Grid, column: number, taken: number[]): boolean {
  const name = grid.names?.[column];
  if (taken.includes(column) || (name && (isAttribute(name) || isIndex(name)))) return false;
  return grid.rows.length === 0 || ['integers', 'text'].includes(grid.profile(column).kind);
}

/** The pairs that nothing speaks against, the best first. */
export function rankPairs(grid: Grid, given: number[], taken: number[]): Evidence[] {
  const { names } = grid;
  const columns = grid.columns
    .filter((column) => given.includes(column) || canHoldIds(grid, column, taken))
    .slice(0, MOST_CANDIDATES);
  const directed = (a: number, b: number): Ends =>
    names && findPair([names[a], names[b]])?.source === 1 ? [b, a] : [a, b];
  return columns
    .flatMap((a, at) => columns.slice(at + 1).map((b) => directed(a, b)))
    .filter((ends) => given.every((column) => ends.includes(column)))
    .map((ends) => weigh(grid, ends, given))
    .filter(({ objection }) => !objection)
    .sort((a, b) => b.rank - a.rank);
}

/** Whether `other` only restates the ends of `pair`, by their names or their countries, say. */
function restates(grid: Grid, pair: Ends, other: Ends): boolean {
  const follows = (column: number, key: number): boolean =>
    column === key || determines(grid.profile(key), grid.profile(column));
  return [pair, pair.toReversed()].some((keys) =>
    other.every((column, end) => follows(column, keys[end])),
  );
}

/** The best other pairs, but for those that say no more than a sound pair does. */
export function rivalsOf(
  grid: Grid,
  { ends, objection }: Evidence,
  ranked: Evidence[],
): Evidence[] {
  const isOther = (other: Evidence): boolean =>
    !isSame(other.ends, ends) && (objection !== undefined || !restates(grid, ends, other.ends));
  return ranked.slice(0, RIVALS).filter(isOther);
}

/** Of the best pairs that say the same, one of integers that none lacks: names need not differ. */
export function finestOf(grid: Grid, rivals: Evidence[]): Evidence | undefined {
  const isKey = (column: number): boolean =>
    grid.profile(column).kind === 'integers' && grid.profile(column).filled === grid.rows.length;
  const [best] = rivals;
  const key = rivals.find(
    ({ ends }) =>
      ends.every(isKey) && restates(grid, ends, best.ends) && restates(grid, best.ends, ends),
  );
  return key ? { ...best, ends: key.ends } : best;
}

// Which two columns are the ends. The presumed pair stands unless the evidence is against it.
import { Refusal } from '../faults.js';
import type { Ends, Grid } from './grid.js';
import {
  CLOSE,
  CONVINCING,
  type Evidence,
  NAME_POINTS,
  PLAUSIBLE,
  weigh,
} from './pair-evidence.js';
import { canHoldIds, finestOf, isSame, rankPairs, rivalsOf } from './rivals.js';
import { shareOf } from './rows.js';

export interface Choice {
  readonly ends: Ends;
  readonly doubt?: string;
}

/** What a pair must lead by to oust one that nothing speaks against. */
const OUSTING_LEAD = 1.25;

const FEW_LOOPS = 0.03;

/** Two ids and then only numbers, times or NetworkX's attributes: what most edge lists are. */
function isPlainList(grid: Grid, { ends }: Evidence): boolean {
  const isExtra = (column: number): boolean =>
    grid.profile(column).kind !== 'text' ||
    shareOf(grid.profile(2).values, (value) => /^[{#]/.test(value)) > 0.5;
  return !grid.names && isSame(ends, [0, 1]) && grid.columns.slice(2).every(isExtra);
}

/** Two counts look alike and share values too, but they are also equal now and then. */
const behavesAsEnds = ({ sharesIds, support, loops }: Evidence): boolean =>
  sharesIds || (support >= CONVINCING && loops <= FEW_LOOPS);

/** In a large graph the sample shares no ids, and all that shows is that the ends look alike. */
function looksLikeEnds(grid: Grid, { ends, alike, loops }: Evidence): boolean {
  const [a, b] = ends.map((column) => grid.profile(column));
  const isEven =
    a.isGrouped ||
    Math.min(a.counts.size, b.counts.size) >= 0.5 * Math.max(a.counts.size, b.counts.size);
  return loops <= FEW_LOOPS && isEven && alike >= (a.isRising ? PLAUSIBLE : 0.8);
}

/** Whether the numbers after the first two columns are ends, and not weights or times. */
function oustsPlainList(grid: Grid, { objection, ends }: Evidence, best: Evidence): boolean {
  const [lead, a, b] = [0, ...best.ends].map((column) => grid.profile(column));
  if (!objection || best.loops > FEW_LOOPS || (b.isRising && !a.isRising)) return false;
  const isBroad = Math.min(b.counts.size, 2 * a.counts.size) >= Math.min(8, a.filled / 2);
  if (!objection.isLeadIn) {
    const hasLabels = ends.some(
      (column) => !best.ends.includes(column) && grid.profile(column).kind === 'text',
    );
    return hasLabels && a.filled >= 20 && isBroad && behavesAsEnds(best);
  }
  if (best.ends.includes(0)) return false;
  // Ids that cover just the counter's range are its own: each vertex has one edge.
  const spansCounter =
    grid.isAll && lead.isCounter && Math.abs(a.most - lead.most) <= 0.2 * (lead.most - lead.least);
  return (
    best.sharesIds ||
    (!spansCounter && isBroad && (behavesAsEnds(best) || looksLikeEnds(grid, best)))
  );
}

function isOusted(grid: Grid, presumed: Evidence, best: Evidence): boolean {
  const { objection } = presumed;
  if (objection?.isFirm) return true;
  if (isPlainList(grid, presumed)) return oustsPlainList(grid, presumed, best);
  const lead = best.rank - presumed.rank;
  if (objection) {
    const isNext = objection.isLeadIn
      ? best.support >= PLAUSIBLE
      : presumed.support < NAME_POINTS.things && looksLikeEnds(grid, best);
    if (objection.isLeadIn && best.sharesIds && !presumed.sharesIds) return true;
    return lead > -CLOSE && (behavesAsEnds(best) || isNext);
  }
  const isUnfounded =
    presumed.support < NAME_POINTS.things || best.sharesIds || best.named >= presumed.named + CLOSE;
  return !presumed.sharesIds && isUnfounded && behavesAsEnds(best) && lead >= OUSTING_LEAD;
}

/** Whether a rival that does not oust the presumed pair is still good enough to mention. */
function isRivalled(grid: Grid, presumed: Evidence, rival: Evidence): boolean {
  const lead = rival.rank - presumed.rank;
  if (!isPlainList(grid, presumed)) {
    const margin =
      presumed.named >= Math.max(NAME_POINTS.twins, rival.named + CLOSE) ? CLOSE : -CLOSE;
    const isWeak = presumed.objection !== undefined || presumed.support < PLAUSIBLE;
    return isWeak ? rival.support >= Math.min(PLAUSIBLE, presumed.support) : lead > margin;
  }
  if (rival.support < PLAUSIBLE) return false;
  // A path or a tree looks just like a table with row numbers.
  const [first, second] = [0, 1].map((column) => grid.profile(column));
  const mayBeIndex = first.isCounter && (!second.isCounter || rival.support >= CONVINCING);
  if ((presumed.objection || mayBeIndex) && !rival.ends.includes(0)) return true;
  return presumed.objection ? lead > 0 : lead > CLOSE && presumed.support < CONVINCING;
}

function doubtOf(grid: Grid, presumed: Evidence, rivals: Evidence[]): string | undefined {
  const { objection, ends } = presumed;
  const rival = rivals.find((other) => isRivalled(grid, presumed, other));
  if (rival) {
    return (
      `the ends are taken to be ${grid.titles(ends)}, but ${objection ? `${objection.text}, and ` : ''}` +
      `they may be ${grid.titles(rival.ends)}: then give ${grid.flagsFor(rival.ends)}`
    );
  }
  const isOdd =
    objection &&
    (objection.isFirm ||
      (grid.width > 2 && presumed.support < PLAUSIBLE && !isPlainList(grid, presumed)));
  return isOdd
    ? `${objection.text}; if it is no end, name those with --source-column and --target-column`
    : undefined;
}

function refuse(grid: Grid, cause: string, guess: Ends | undefined, more = ''): never {
  const flags = guess
    ? `for ${grid.titles(guess)} give ${grid.flagsFor(guess)}${more}`
    : 'name the ends with --source-column and --target-column';
  throw new Refusal(`${cause}; ${grid.describe(guess)}; ${flags}`);
}

/**
 * `given` are the ends that flags have chosen, and `taken` the columns of times and operations.
 * Throws where the presumed pair is wrong and no other is plainly right.
 */
export function chooseEnds(
  grid: Grid,
  presumedEnds: Ends,
  given: number[],
  taken: number[],
): Choice {
  const presumed = weigh(grid, presumedEnds, given);
  const others = rankPairs(grid, given, taken).filter(({ ends }) => !isSame(ends, presumedEnds));
  const rivals = rivalsOf(grid, presumed, others);
  const best = finestOf(grid, rivals);
  const cause =
    presumed.objection?.text ?? `${grid.titles(presumedEnds)} do not behave like the ends of edges`;
  if (
    !best &&
    presumed.objection?.isFirm &&
    grid.width - taken.length > 2 &&
    !isPlainList(grid, presumed)
  )
    refuse(grid, cause, undefined);
  if (!best || !isOusted(grid, presumed, best))
    return { ends: presumedEnds, doubt: doubtOf(grid, presumed, rivals) };

  const [second] = rivalsOf(grid, best, others);
  const lead = best.rank - (second?.rank ?? -Infinity);
  if (second && lead < CLOSE) {
    refuse(
      grid,
      `${cause}, and the ends may be ${grid.titles(best.ends)}, or ${grid.titles(second.ends)}`,
      best.ends,
    );
  }
  // Being the last pair left is enough only if the other columns cannot hold ids at all.
  const isOnlyPair = grid.columns.filter((column) => canHoldIds(grid, column, taken)).length <= 2;
  if (best.support < PLAUSIBLE && !isOnlyPair) refuse(grid, cause, undefined);
  if (best.ends.some((column) => grid.profile(column).filled < 0.8 * grid.rows.length)) {
    refuse(grid, `${cause}, and many rows hold no edge`, best.ends, ' --on-error skip');
  }
  const signs = [
    presumed.objection,
    best.named >= NAME_POINTS.twins,
    behavesAsEnds(best),
    presumed.objection?.isFirm && isOnlyPair,
  ];
  const isSure =
    signs.filter(Boolean).length >= 2 && lead >= 2 * CLOSE && !isPlainList(grid, presumed);
  const other = second && lead < 2 * CLOSE ? second.ends : presumedEnds;
  const doubt =
    `${cause}, so the ends are taken to be ${grid.titles(best.ends)}; ` +
    `if they are not, give ${grid.flagsFor(other)}`;
  return { ends: best.ends, doubt: isSure ? undefined : doubt };
}

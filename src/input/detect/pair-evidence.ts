// What speaks for and against two columns being the ends of the edges.
import { findPair, isThing, kinshipOf, namesId } from './column-names.js';
import type { Ends, Grid } from './grid.js';
import { areOrdered, likeness, loopShare, sharingOf } from './likeness.js';
import { type Objection, objectionTo } from './objections.js';
import { holdsCodes } from './profile.js';

export interface Evidence {
  readonly ends: Ends;
  readonly objection?: Objection;
  /** Points for the names, from 0 to `NAME_POINTS.sure`. */
  readonly named: number;
  /** From 0 to 1. */
  readonly alike: number;
  readonly sharesIds: boolean;
  /** The share of rows that would be self-loops. */
  readonly loops: number;
  /** The sum of all that speaks for the pair. */
  readonly support: number;
  /** The same, with what tells good pairs apart: many ids, few loops, none missing. */
  readonly rank: number;
}

export const NAME_POINTS = { sure: 3, likely: 2, faint: 2, twins: 1.5, things: 1, kin: 0.75 };
const SHARING_POINTS = 2;
const ORDER_POINTS = 0.5;
/** For two names with the word "id", and again for codes of one pattern, as addresses are. */
const ID_POINTS = 0.75;

/** Support that makes a pair worth a mention (values alike), and worth a change (two signs). */
export const PLAUSIBLE = 0.6;
export const CONVINCING = 1.4;
/** Pairs whose ranks are closer than this cannot be told apart. */
export const CLOSE = 0.5;

function namePoints(grid: Grid, ends: Ends): number {
  const { names = [] } = grid;
  const [one, other] = ends.map((column) => names[column]);
  if (!one || !other) return 0;
  const strength = findPair([one, other])?.strength;
  // `host_name` and `host_port` are worded alike too, but hold different things.
  const isOneKind = grid.profile(ends[0]).kind === grid.profile(ends[1]).kind;
  const kinship = isOneKind ? kinshipOf(one, other, names) : undefined;
  return Math.max(
    strength ? NAME_POINTS[strength] : 0,
    kinship ? NAME_POINTS[kinship] : 0,
    isThing(one) && isThing(other) ? NAME_POINTS.things : 0,
  );
}

/** Columns in `given` were chosen by a flag. */
export function weigh(grid: Grid, ends: Ends, given: readonly number[] = []): Evidence {
  const [a, b] = ends.map((column) => grid.profile(column));
  const named = namePoints(grid, ends);
  const alike = likeness(a, b);
  const { common, isTelling: sharesIds } = sharingOf(a, b);
  const distinct = a.counts.size + b.counts.size - common;
  const loops = loopShare(a, b);
  const names =
    named === NAME_POINTS.sure
      ? 'sure'
      : named >= NAME_POINTS.twins
        ? 'paired'
        : named > 0
          ? 'kin'
          : 'strangers';
  const objection = objectionTo(grid, ends, { names, alike, sharesIds, loops }, given);
  // Small integers share values by chance, so there it counts only that they share nearly all.
  const sharing = sharesIds ? SHARING_POINTS : common / Math.max(1, distinct);
  const support = named + alike + sharing + (areOrdered(a, b) && !a.isCounter ? ORDER_POINTS : 0);

  const missing = 1 - Math.min(a.filled, b.filled) / Math.max(1, grid.rows.length);
  const breadth =
    Math.log2(1 + Math.min(distinct, 4 * Math.min(a.counts.size, b.counts.size) ** 2)) / 8;
  const areIds = ends.every((column) => namesId(grid.names?.[column] ?? ''));
  const areCodes = holdsCodes(a) && holdsCodes(b);
  const rank =
    support + breadth + ID_POINTS * (Number(areIds) + (areCodes ? alike : 0)) - 4 * loops - missing;
  return { ends, objection, named, alike, sharesIds, loops, support, rank };
}

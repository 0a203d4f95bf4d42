// Users and items that are each numbered from 1 must not be taken for one set of vertices.
import { Refusal } from '../faults.js';
import type { Layout, Roles } from '../layout.js';
import type { Wishes } from '../wishes.js';
import { findPair, isThing, kinshipOf, sortOf } from './column-names.js';
import type { Ends, Grid } from './grid.js';
import { areOrdered, loopShare, rangeOverlap, sharingOf } from './likeness.js';
import type { Profile } from './profile.js';

/** With this many near misses and no hit, the two columns share one numbering. */
const NEAR_MISSES = 8;
const HIGHEST_RATING = 10;

/** Neo4j's `:START_ID(Actor)` names the space that its ids are numbered in. */
const idSpaceOf = (name: string): string | undefined => /_ID\((.+)\)/i.exec(name)?.[1];

/** What the names say of the two sides: they `differ`, are the `same`, or it is `unknown`. */
function sortsOf(one: string, other: string): 'differ' | 'same' | 'unknown' | 'half-known' {
  if (idSpaceOf(one) !== idSpaceOf(other)) return 'differ';
  if (findPair([one, other])) return 'same';
  const sorts = [one, other].map(sortOf);
  if (!sorts.includes(-1)) return sorts[0] === sorts[1] ? 'same' : 'differ';
  if (kinshipOf(one, other) === 'twins' || (isThing(one) && isThing(other))) return 'same';
  if (sorts[0] !== sorts[1]) return 'half-known';
  // Beside a bare `id` or `node`, another name is that of a part in the edge, like `parent`.
  return isThing(one) || isThing(other) ? 'same' : 'unknown';
}

function holdsRatings({ kind, counts }: Profile): boolean {
  const isRating = (value: string): boolean => +value >= 0 && +value <= HIGHEST_RATING;
  return kind !== 'text' && counts.size > 2 && [...counts.keys()].every(isRating);
}

/** One set of vertices spans one range in both columns, and seldom has an edge from 7 to 7. */
function looksOneSided(a: Profile, b: Profile): boolean {
  return areOrdered(a, b) || (loopShare(a, b) === 0 && rangeOverlap(a, b) >= 0.75);
}

/** Under `--two-sided`, what goes ahead of each side's ids: as in the file before, or by name. */
export function sidesFor(
  wishes: Wishes,
  names?: Roles<string>,
  like?: Layout,
): Pick<Layout, 'sides'> {
  if (!wishes.twoSided) return {};
  const { source, target } = names ?? {};
  return {
    sides:
      like?.sides ?? (source && target && source !== target ? [source, target] : ['left', 'right']),
  };
}

/** Throws where the sides surely collide, unless the user `mayMerge` them. Returns any doubt. */
export function checkOneSided(grid: Grid, ends: Ends, mayMerge: boolean): string | undefined {
  const [one, other] = ends.map((column) => grid.names?.[column]);
  const sorts = one && other ? sortsOf(one, other) : undefined;
  if (sorts === 'same' || (!sorts && grid.width < 3)) return undefined;
  const [a, b] = ends.map((column) => grid.profile(column));
  const { common, byChance, isTelling } = sharingOf(a, b);
  const areNumbers = a.kind === 'integers' && b.kind === 'integers';
  const mayCollide =
    common > 0 ||
    (areNumbers &&
      !grid.isAll &&
      byChance < NEAR_MISSES &&
      rangeOverlap(a, b) + Number(a.isRising || b.isRising) > 0);
  // Spark shows only the names of Parquet's columns, and a log may have only its header so far.
  const isUnseen = grid.rows.length === 0 && !grid.isAll && sorts === 'differ';
  if (!mayCollide && !isUnseen) return undefined;

  if (
    sorts === 'differ' &&
    common > 0 &&
    !mayMerge &&
    (areNumbers ? !isTelling : idSpaceOf(one!))
  ) {
    const example = [...a.counts.keys()].find((value) => b.counts.has(value));
    throw new Refusal(
      `${grid.titles(ends)} are different kinds of thing, but share ids such as ${JSON.stringify(example)}; ` +
        `${grid.describe(ends)}; to keep them apart give --two-sided, or to merge them ${grid.flagsFor(ends)}`,
    );
  }
  const isSuspect = sorts
    ? sorts === 'differ' ||
      (areNumbers && !isTelling && (sorts === 'half-known' || !looksOneSided(a, b)))
    : areNumbers &&
      !isTelling &&
      loopShare(a, b) > 0 &&
      rangeOverlap(a, b) < 0.7 &&
      grid.columns.some((column) => !ends.includes(column) && holdsRatings(grid.profile(column)));
  if (!isSuspect) return undefined;
  return `an id that is in both ${grid.titles(ends)} is one vertex; if they are different kinds of thing, like users and items, give --two-sided`;
}

// Why a column, or two together, do not behave like the ends of edges.
import { isIndex, isThing, namesAttribute } from './column-names.js';
import type { Ends, Grid } from './grid.js';
import { determines, repeatShare } from './likeness.js';
import { type Profile, holdsCodes } from './profile.js';
import { shareOf } from './rows.js';

export interface Objection {
  /** As in `"date" holds times`. */
  readonly text: string;
  /** Ids hardly ever look so. Other objections are to what a true edge list may do as well. */
  readonly isFirm?: boolean;
  /** A row number or a time, which tools put ahead of the ids. */
  readonly isLeadIn?: boolean;
}

/** What speaks for the pair, and so excuses some of its looks. */
export interface Merits {
  /** The names are known as a source's and a target's, or are `paired` by their wording. */
  readonly names: 'sure' | 'paired' | 'kin' | 'strangers';
  readonly alike: number;
  readonly sharesIds: boolean;
  readonly loops: number;
}

/** Below this many rows, values that repeat or differ say nothing. */
const TELLING_ROWS = 6;

/** Whether a counter numbers vertices, not rows: each has one edge, as in a path or a tree. */
function countsVertices(counter: Profile, partner: Profile): boolean {
  if (partner.kind !== 'integers') return false;
  const gaps = counter.values.map((value, row) => Number(partner.values[row]) - Number(value));
  const isPath = partner.isCounter && Math.abs(gaps[0]) === 1;
  const startsAtRoot = Math.abs(partner.least - counter.least) <= 2 + 0.02 * counter.filled;
  const isTree = gaps.every((gap) => gap < 0) && startsAtRoot;
  return isPath || isTree;
}

/** Two columns of times go together, as the start and the end of a call do. */
function keepPace(a: Profile, b: Profile): boolean {
  const near = (a.most - a.least) / 10;
  return shareOf(a.values, (value, row) => Math.abs(+value - +b.values[row]) <= near) > 0.9;
}

/** What the column holds in place of ids. */
function otherContent(
  grid: Grid,
  [column, other]: Ends,
  { sharesIds }: Merits,
): Objection | undefined {
  const [own, partner] = [grid.profile(column), grid.profile(other)];
  const name = grid.names?.[column];
  if (own.kind === 'nothing')
    return grid.rows.length > 0 ? { text: 'is empty', isFirm: true } : undefined;
  // Ids may be written as versions, dates or times are, but then both ends are, and some are shared.
  const isSpelling = sharesIds && (name === undefined ? column + other === 1 : isThing(name));
  if (
    own.kind === 'operations' ||
    ((own.kind === 'times' || own.kind === 'amounts') && !isSpelling)
  ) {
    return { text: `holds ${own.kind}`, isFirm: true };
  }
  const isOneOfTwo = partner.isTimelike && (isSpelling || own.isCounter || !keepPace(own, partner));
  if (own.isTimelike && !isOneOfTwo) return { text: 'seems to hold times', isLeadIn: true };
  if (name && namesAttribute(name)) return { text: 'is named as an attribute' };
  return name && isIndex(name) && own.isUnique ? { text: 'is named as an index' } : undefined;
}

/** How the column's values come and go, where that is not as an end's do. */
function otherPattern(grid: Grid, [column, other]: Ends, merits: Merits): Objection | undefined {
  const [own, partner] = [grid.profile(column), grid.profile(other)];
  const { filled, counts } = own;
  const { names, alike } = merits;
  if (merits.sharesIds || names === 'sure') return undefined;
  const isSerial =
    own.isRising && own.isUnique && filled >= TELLING_ROWS && grid.names && names !== 'paired';
  if (own.isCounter || (isSerial && !(partner.isGrouped && column > other))) {
    const isAsListed = grid.names ? names !== 'strangers' || grid.width < 4 : column + other === 1;
    return isAsListed && countsVertices(own, partner)
      ? undefined
      : { text: 'seems to number the rows', isLeadIn: true };
  }
  if (filled < TELLING_ROWS || names === 'paired') return undefined;
  if (grid.names && own.isRising && counts.size > 2 && column > other && !partner.isGrouped) {
    return { text: 'never goes down, like a time' };
  }

  // In a large graph hardly an id comes twice in the sample, but then that is so of both ends.
  const isPartnerNarrow = !partner.isGrouped && partner.counts.size < 0.8 * partner.filled;
  const isSortedTarget = partner.isGrouped && column > other;
  if (own.isUnique && !isSortedTarget && (alike < 0.5 || isPartnerNarrow)) {
    return { text: 'is different in each row, like the id of a record' };
  }
  const isFew = counts.size <= Math.min(partner.counts.size / 3, Math.max(12, Math.sqrt(filled)));
  const isSortedSource =
    own.isGrouped && (counts.size > 1 || !grid.names) && repeatShare(own, partner) < 0.1;
  // A few servers and their many clients are all written as addresses, and labels are not.
  const areCodes = alike >= 0.7 && holdsCodes(own);
  if (!isFew || isSortedSource || areCodes) return undefined;
  return { text: counts.size === 1 ? 'is the same in each row' : 'holds only a few labels' };
}

/** `from` and `to` may be the years that a tie between two other columns lasted. */
export function areYears(grid: Grid, ends: Ends): boolean {
  const [a, b] = ends.map((column) => grid.profile(column));
  const isYear = ({ kind, least, most }: Profile): boolean =>
    kind === 'integers' && least >= 1800 && most <= 2100;
  return grid.width >= 4 && isYear(a) && isYear(b);
}

function jointObjection(
  grid: Grid,
  ends: Ends,
  { loops, names, sharesIds }: Merits,
): Objection | undefined {
  const [a, b] = ends.map((column) => grid.profile(column));
  if (a.filled < TELLING_ROWS) return undefined;
  if (grid.names && areYears(grid, ends)) return { text: 'seem to hold years', isLeadIn: true };
  if (loops > 0.6) return { text: 'are mostly equal', isFirm: loops > 0.95 };
  const isUnpaired = names === 'strangers' || names === 'kin';
  const [forth, back] = [determines(a, b), determines(b, a)];
  const isOneThing =
    (forth && back && !sharesIds) ||
    ((forth || back) &&
      isUnpaired &&
      a.counts.size > 1 &&
      b.counts.size > 1 &&
      repeatShare(a, b) > 0.5);
  return isOneThing ? { text: 'go together, like an id and its name' } : undefined;
}

/** The strongest objection. Columns in `given` were chosen by a flag, so nothing is held against them. */
export function objectionTo(
  grid: Grid,
  ends: Ends,
  merits: Merits,
  given: readonly number[],
): Objection | undefined {
  const titled = (title: string, objection?: Objection): Objection[] =>
    objection ? [{ ...objection, text: `${title} ${objection.text}` }] : [];
  const objections = [ends, [ends[1], ends[0]] as const]
    .filter(([column]) => !given.includes(column))
    .flatMap((pair) =>
      titled(
        grid.title(pair[0]),
        otherContent(grid, pair, merits) ?? otherPattern(grid, pair, merits),
      ),
    );
  const firm = objections.find(({ isFirm }) => isFirm);
  return firm ?? objections[0] ?? titled(grid.titles(ends), jointObjection(grid, ends, merits))[0];
}

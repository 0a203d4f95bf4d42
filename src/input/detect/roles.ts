// Gives each role its column: by flag, else as in the file before, else by the evidence.
import { Refusal, quoted } from '../faults.js';
import { type Layout, ROLES, type Roles } from '../layout.js';
import type { Wishes } from '../wishes.js';
import { type Choice, chooseEnds } from './choose-ends.js';
import type { Finding } from '../finding.js';
import {
  findPair,
  indexOfName,
  isAttribute,
  isIndex,
  isThing,
  keyOf,
  loneEndIn,
  timeColumnIn,
} from './column-names.js';
import { type Ends, type Grid, listed } from './grid.js';
import { areYears } from './objections.js';
import { weigh } from './pair-evidence.js';
import { checkOneSided, sidesFor } from './two-sides.js';

type Columns = { -readonly [Role in keyof Roles<number>]?: number };

/** The columns cannot be those that were asked for, however the rest of the file goes on. */
export class MissingColumn extends Refusal {}

/** The columns that flags ask for. */
export function wishedColumns(names: readonly string[] | undefined, wishes: Wishes): Columns {
  const columns: Columns = {};
  for (const role of ROLES) {
    const wish = wishes.columns[role];
    if (wish === undefined) continue;
    const column = typeof wish === 'number' ? wish - 1 : indexOfName(names ?? [], wish);
    if (column < 0 || (names && column >= names.length)) {
      const known = names
        ? `the columns are ${listed(names)}`
        : 'there is no header: give a position';
      const shown = typeof wish === 'number' ? wish : quoted(wish);
      throw new (names ? MissingColumn : Refusal)(
        `there is no column ${shown} for --${role}-column; ${known}`,
      );
    }
    if (Object.values(columns).includes(column)) {
      throw new Refusal(`--${role}-column names a column that is already in use`);
    }
    columns[role] = column;
  }
  return columns;
}

/** The columns that can hold ids, from the left: not an index, a weight or a time. */
function idColumns(names: readonly string[] | undefined, taken: number[]): number[] {
  const isFree = (column: number): boolean => !taken.includes(column);
  if (!names) return [0, 1, 2, 3].filter(isFree);
  const free = [...names.keys()].filter(
    (at) => isFree(at) && !isIndex(names[at]) && !isAttribute(names[at]),
  );
  return free.length > 2 && keyOf(names[free[0]]) === 'id' ? free.slice(1) : free;
}

/** The source and target before any value is seen: by flag, name or place. Either may be missing. */
export function presumedEnds(
  names: readonly string[] | undefined,
  wished: Columns,
): (number | undefined)[] {
  const taken = Object.values(wished);
  const free = idColumns(names, taken);
  const pair = names && findPair(names);
  // In `user,item,start,end` the last two are more likely times.
  const isOutranked =
    pair &&
    keyOf(names[pair.source]) === 'start' &&
    free.slice(0, 2).every((i) => isThing(names[i]));
  const named =
    pair && !isOutranked ? [pair.source, pair.target].filter((i) => !taken.includes(i)) : [];
  const order = [...new Set([...named, ...free])];
  // With one end given, the other keeps its own name if it has one.
  if (wished.source !== undefined && named.length === 2) order.shift();
  return [wished.source ?? order.shift(), wished.target ?? order.shift()];
}

/** Where these names have the columns that the file before was read by, if they have its ends. */
export function columnsLike(
  names: readonly string[] | undefined,
  like: Layout | undefined,
): Columns | undefined {
  if (!names || !like?.names?.source || !like.names.target) return undefined;
  const found = ROLES.map(
    (role) => [role, like.names![role] ? names.indexOf(like.names![role]) : -1] as const,
  );
  const columns: Columns = Object.fromEntries(found.filter(([, column]) => column >= 0));
  const hasEnds = columns.source !== undefined && columns.target !== undefined;
  return hasEnds && columns.source !== columns.target ? columns : undefined;
}

/** Whether the flags or the names leave nothing for the values to decide. */
export function areEndsNamed(names: readonly string[] | undefined, wishes: Wishes): boolean {
  if (wishes.columns.source && wishes.columns.target) return true;
  const pair = names && findPair(names);
  if (pair?.strength !== 'sure') return false;
  return !findPair(names!.filter((_, column) => column !== pair.source && column !== pair.target));
}

function refuseOperations(grid: Grid, ends: Ends): void {
  const column = ends.find((end) => grid.profile(end).kind === 'operations');
  if (column === undefined || grid.width < 3) return;
  throw new Refusal(
    `${grid.title(column)} holds operations, not ids; ${grid.describe()}; ` +
      `give --op-column ${column + 1}, or else --source-column and --target-column`,
  );
}

/** `row,col,data` and `id,friend,n`: a column that is named as an index is none if its values repeat. */
function endsFromIndex(grid: Grid, wished: Columns): Ends | undefined {
  const { names = [] } = grid;
  const isNamedSo = /^(?:id|row|index|idx)$/.test(keyOf(names[0] ?? ''));
  if (!isNamedSo || Object.keys(wished).length > 0 || findPair(names) || grid.profile(0).isUnique)
    return undefined;
  const [next, last] = presumedEnds(names, wished);
  if (!next) return undefined;
  const isBetter =
    last === undefined || weigh(grid, [0, next]).rank > weigh(grid, [next, last]).rank;
  return isBetter ? [0, next] : undefined;
}

function endsOf(grid: Grid, wishes: Wishes, wished: Columns): Choice {
  const { names } = grid;
  const [source, target] = endsFromIndex(grid, wished) ?? presumedEnds(names, wished);
  const given = [wished.source, wished.target].filter((column) => column !== undefined);
  const lacksAnEnd = (): never => {
    throw new Refusal(
      `a source or target column is missing; ${grid.describe()}; name them with --source-column and --target-column`,
    );
  };
  if (source === undefined || target === undefined) return lacksAnEnd();
  const presumed: Ends = [source, target];
  if (given.length === 2) return { ends: presumed };
  if (!names && grid.width < 3) return { ends: presumed };
  const isNamed = areEndsNamed(names, wishes);
  if (
    isNamed &&
    presumed.every((column) => grid.profile(column).kind !== 'times') &&
    !areYears(grid, presumed)
  )
    return { ends: presumed };
  refuseOperations(grid, presumed);
  const taken = [wished.time, wished.op].filter((column) => column !== undefined);
  const choice = chooseEnds(grid, presumed, given, taken);
  const loneEnd = names ? loneEndIn(names) : -1;
  if (loneEnd >= 0 && !choice.ends.includes(loneEnd) && !weigh(grid, choice.ends).sharesIds)
    lacksAnEnd();
  // The evidence knows no direction, but a flag does.
  const isTurned = choice.ends[0] === wished.target || choice.ends[1] === wished.source;
  return isTurned ? { ...choice, ends: [choice.ends[1], choice.ends[0]] } : choice;
}

function doubtOfChange(
  { names }: Grid,
  [source, target]: Ends,
  like: Layout | undefined,
): string | undefined {
  if (!names || !like?.names || findPair([names[source], names[target]])) return undefined;
  return (
    `the file before was read by ${listed([like.names.source, like.names.target])}, which this one lacks; ` +
    'if it holds no edges, leave it out, or else name its ends with --source-column and --target-column'
  );
}

export class TimeNotFound extends Refusal {}

export interface Assignment extends Omit<Finding, 'layout'> {
  readonly roles: Pick<Layout, 'names' | 'sides'> & { columns: Roles<number> };
}

/** Throws where the ends cannot be told. Without names, all goes by position. */
export function assignRoles(grid: Grid, wishes: Wishes, like?: Layout): Assignment {
  const { names } = grid;
  const flagged = wishedColumns(names, wishes);
  const hasEndFlag = flagged.source !== undefined || flagged.target !== undefined;
  const inherited = hasEndFlag ? undefined : columnsLike(names, like);
  const wished = { ...inherited, ...flagged };
  const { ends, doubt } = endsOf(grid, wishes, wished);
  const time = wishes.needsTimes ? (wished.time ?? timeColumnIn(names ?? [])) : undefined;
  if (wishes.needsTimes && (time === undefined || ends.includes(time))) {
    throw new TimeNotFound(
      "a window of time, a step and the column time need each record's time; say where it is with --time-column",
    );
  }
  const isSettled = inherited || wishes.twoSided;
  const doubts = [
    doubt,
    isSettled ? undefined : checkOneSided(grid, ends, hasEndFlag),
    inherited || hasEndFlag ? undefined : doubtOfChange(grid, ends, like),
  ].filter((text) => text !== undefined);

  const used = Object.entries({ source: ends[0], target: ends[1], time, op: flagged.op }).filter(
    ([, at]) => at !== undefined,
  );
  const mapped = <T>(value: (column: number) => T): Roles<T> =>
    Object.fromEntries(used.map(([role, column]) => [role, value(column!)])) as unknown as Roles<T>;
  const roleNames = names && mapped((column) => names[column]);
  const roles = {
    columns: mapped((column) => column),
    ...(roleNames && { names: roleNames }),
    ...sidesFor(wishes, roleNames, like),
  };
  return { roles, doubts, columns: grid.samples() };
}

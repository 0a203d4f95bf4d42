// What the names in a header, a JSON object or a Parquet schema say about its columns.
import { Refusal, quoted } from '../faults.js';
import { type Layout, ROLES, type Roles } from '../layout.js';
import type { Wishes } from '../wishes.js';

const words = (text: string): string[] => text.trim().split(/\s+/);
const pairs = (text: string): string[][] => words(text).map((pair) => pair.split('/'));
const keyOf = (name: string): string => name.toLowerCase().replace(/[^\p{L}\p{N}]/gu, '');

/** Hardly ever the ids of an edge. Earlier pairs win: `from` and `to` may be dates. */
const SURE_PAIRS = pairs(`
  source/target src/dst src/dest src/tgt src/trg src/target source/destination source/dest source/dst
  from/to origin/destination origin/dest sender/receiver sender/recipient`);

/** Usual in headers, but vertices may be called so too. */
const LIKELY_PAIRS = pairs(`
  start/end head/tail parent/child subject/object follower/followee follower/followed
  follower/following citing/cited caller/callee source/sink left/right first/second u/v i/j s/t`);

const ENDINGS = pairs('1/2 0/1 a/b x/y u/v i/j');

const THINGS = words(`
  id node vertex vertice name label key user person people friend member account address ip host url
  page site domain author actor movie film character hero comic customer client product item order
  buyer seller paper article protein gene drug disease word term tag entity city airport station
  stop country company employee manager student teacher course player team group follower followee
  neighbor neighbour source target src dst from to origin destination sender receiver col column`);
const THING = new RegExp(`^(?:(?:${THINGS.join('|')})s?){1,3}$`);

const TIMES = ['time', 'timestamp'];
const OTHER_TIMES = words('ts t datetime date createdat eventtime unixts unixtime epoch');
const ATTRIBUTES = new Set([
  ...TIMES,
  ...OTHER_TIMES,
  ...words('weight weights w value score rating count sign type kind relation relationship op'),
]);
const INDEX = /^(?:|unnamed\d*|index|idx|indexlevel\d+|row|rowid|edge|edgeid)$/;

/** A word for the kind of thing a vertex is. */
export const isThing = (name: string): boolean => THING.test(keyOf(name));
export const isAttribute = (name: string): boolean => ATTRIBUTES.has(keyOf(name));

export interface NamedPair {
  source: number;
  target: number;
  /** `faint` names count only in a row that is known to be a header. */
  strength: 'sure' | 'likely' | 'faint';
}

/** Two keys that differ only in these two words, and whose shared rest is acceptable. */
function twins(keys: string[], list: string[][], accepts: (rest: string) => boolean): number[] {
  for (const [one, other] of list) {
    for (const [source, key] of keys.entries()) {
      const [after, before] = [key.slice(one.length), key.slice(0, -one.length)];
      let target = key.startsWith(one) && accepts(after) ? keys.indexOf(other + after) : -1;
      if (target < 0 && key.endsWith(one) && accepts(before)) target = keys.indexOf(before + other);
      if (target >= 0) return [source, target];
    }
  }
  return [];
}

export function findPair(names: readonly string[]): NamedPair | undefined {
  const neo4j = [/:START_ID/i, /:END_ID/i].map((mark) =>
    names.findIndex((name) => mark.test(name)),
  );
  if (!neo4j.includes(-1)) return { source: neo4j[0], target: neo4j[1], strength: 'sure' };
  const keys = names.map(keyOf);
  const isBare = (rest: string): boolean => rest === '';
  const isKind = (rest: string): boolean => THING.test(rest);
  const tries: [string[][], (rest: string) => boolean, NamedPair['strength']][] = [
    [SURE_PAIRS, isBare, 'sure'],
    [SURE_PAIRS, isKind, 'sure'],
    [[...LIKELY_PAIRS, ...ENDINGS], isKind, 'likely'],
    [LIKELY_PAIRS, isBare, 'likely'],
    [[...SURE_PAIRS, ['start', 'end']], (rest) => /^(?!.*(?:time|date))\D+$/.test(rest), 'faint'],
    [ENDINGS, (rest) => rest === 'v' || rest === 'n', 'likely'],
  ];
  for (const [list, accepts, strength] of tries) {
    const [source, target] = twins(keys, list, accepts);
    if (source !== undefined) return { source, target, strength };
  }
  return undefined;
}

export function indexOfName(names: readonly string[], name: string): number {
  const exact = names.indexOf(name);
  return exact >= 0
    ? exact
    : names.findIndex((other) => other.toLowerCase() === name.toLowerCase());
}

export const listed = (names: readonly string[]): string =>
  names.slice(0, 12).map(quoted).join(', ') + (names.length > 12 ? ', ...' : '');

/** The columns that flags ask for. */
function wishedColumns(
  names: readonly string[] | undefined,
  wishes: Wishes,
): Partial<Roles<number>> {
  const columns: { -readonly [Role in keyof Roles<number>]?: number } = {};
  for (const role of ROLES) {
    const wish = wishes.columns[role];
    if (wish === undefined) continue;
    const column = typeof wish === 'number' ? wish - 1 : indexOfName(names ?? [], wish);
    if (column < 0 || (names && column >= names.length)) {
      const known = names
        ? `the columns are ${listed(names)}`
        : 'there is no header: give a position';
      const shown = typeof wish === 'number' ? wish : quoted(wish);
      throw new Refusal(`there is no column ${shown} for --${role}-column; ${known}`);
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
  const keys = names.map(keyOf);
  const free = [...keys.keys()].filter(
    (i) => isFree(i) && !INDEX.test(keys[i]) && !ATTRIBUTES.has(keys[i]),
  );
  return free.length > 2 && keys[free[0]] === 'id' ? free.slice(1) : free;
}

/** The source and target by flag, else by name, else by place. Either may be missing. */
export function endColumns(
  names: readonly string[] | undefined,
  wishes: Wishes,
): (number | undefined)[] {
  const wished = wishedColumns(names, wishes);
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

function timeColumn(names: readonly string[] = []): number | undefined {
  const keys = names.map(keyOf);
  const sure = keys.findIndex((key) => TIMES.includes(key));
  const others = [...keys.keys()].filter((column) => OTHER_TIMES.includes(keys[column]));
  return sure >= 0 ? sure : others.length === 1 ? others[0] : undefined;
}

export const NO_TIME_COLUMN =
  "a window of time needs each record's time; say where it is with --time-column";

/** Gives each role its column, or refuses. Without names, all goes by position. */
export function assignColumns(
  names: readonly string[] | undefined,
  wishes: Wishes,
): Pick<Layout, 'names'> & { columns: Roles<number> } {
  const wished = wishedColumns(names, wishes);
  const [source, target] = endColumns(names, wishes);
  const isGiven = wished.source !== undefined && wished.target !== undefined;
  const strayEnd = names?.findIndex((name) => SURE_PAIRS[0].includes(keyOf(name))) ?? -1;
  const isLopsided = strayEnd >= 0 && ![source, target].includes(strayEnd) && !findPair(names!);
  if (source === undefined || target === undefined || (isLopsided && !isGiven)) {
    throw new Refusal(
      `a source or target column is missing among ${listed(names ?? [])}; ` +
        'name them with --source-column and --target-column',
    );
  }
  const time = wishes.needsTimes ? (wished.time ?? timeColumn(names)) : undefined;
  if (wishes.needsTimes && (time === undefined || time === source || time === target)) {
    throw new Refusal(NO_TIME_COLUMN);
  }
  const roles = Object.entries({ source, target, time, op: wished.op }).filter(
    ([, at]) => at !== undefined,
  );
  const mapped = <T>(value: (column: number) => T): Roles<T> =>
    Object.fromEntries(
      roles.map(([role, column]) => [role, value(column!)]),
    ) as unknown as Roles<T>;
  return {
    columns: mapped((column) => column),
    ...(names && { names: mapped((column) => names[column]) }),
  };
}

// What the names in a header, a JSON object or a schema say about its columns.
const words = (text: string): string[] => text.trim().split(/\s+/);
const pairs = (text: string): string[][] => words(text).map((pair) => pair.split('/'));

export const keyOf = (name: string): string => name.toLowerCase().replace(/[^\p{L}\p{N}]/gu, '');

/** `payerAccount_2` is `payer`, `account` and `2`. */
const partsOf = (name: string): string[] =>
  name.match(/\p{Lu}+(?!\p{Ll})|\p{Lu}?[\p{Ll}\p{Lo}\p{M}]+|\p{N}+/gu)?.map(keyOf) ?? [];

/** Hardly ever the ids of an edge. Earlier pairs win: `from` and `to` may be dates. */
export const SURE_PAIRS = pairs(`
  source/target src/dst src/dest src/tgt src/trg src/target source/destination source/dest source/dst
  from/to origin/destination origin/dest sender/receiver sender/recipient`);

/** Usual in headers, but vertices may be called so too. */
const LIKELY_PAIRS = pairs(`
  start/end head/tail parent/child subject/object follower/followee follower/followed
  follower/following citing/cited caller/callee source/sink left/right first/second u/v i/j s/t`);

const ENDINGS = pairs('1/2 0/1 a/b x/y u/v i/j');

/** Words for any vertex, or for its part in an edge. */
const ANY_THING = words(`
  id node vertex vertice name label key entity neighbor neighbour col column
  source target src dst from to origin destination`);

/** Words for things that are numbered apart, a line for each sort. */
const SORTS = `
  user person people friend member account author actor character hero customer client buyer seller employee manager student teacher player follower followee sender receiver
  item product movie film comic book track song video game
  paper article page url site domain host ip address
  team group company course
  city airport station stop country
  word term tag
  protein gene
  order invoice basket
  drug
  disease`
  .trim()
  .split('\n')
  .map(words);

const THINGS = new Set([...ANY_THING, ...SORTS.flat()].flatMap((word) => [word, `${word}s`]));
const LONGEST_THING = Math.max(...[...THINGS].map(({ length }) => length));

/** Whether the key is a few of those words. A regular expression of them is slow to compile. */
function spellsThing(key: string, wordsLeft = 3): boolean {
  for (let end = 1; wordsLeft > 0 && end <= Math.min(key.length, LONGEST_THING); end++) {
    if (!THINGS.has(key.slice(0, end))) continue;
    if (end === key.length || spellsThing(key.slice(end), wordsLeft - 1)) return true;
  }
  return false;
}

const TIMES = ['time', 'timestamp'];
const OTHER_TIMES = words('ts t datetime date createdat eventtime unixts unixtime epoch');
const ATTRIBUTES = new Set([
  ...TIMES,
  ...OTHER_TIMES,
  ...words('weight weights w value score rating count sign type kind relation relationship op'),
]);
const MEASURES = words('amount price total size bytes duration');
const INDEX = /^(?:|unnamed\d*|index|idx|indexlevel\d+|row|rowid|edge|edgeid)$/;

/** A word for the kind of thing a vertex is. */
export const isThing = (name: string): boolean => spellsThing(keyOf(name));
export const isAttribute = (name: string): boolean => ATTRIBUTES.has(keyOf(name));
export const isIndex = (name: string): boolean => INDEX.test(keyOf(name));

/** `home_score`, `weight2` and `time(max)` are named for an attribute. */
export function namesAttribute(name: string): boolean {
  const parts = partsOf(name).filter((part) => part.length > 1 && !/^\d/.test(part));
  const last = parts.at(-1) ?? '';
  return (
    ATTRIBUTES.has(last) ||
    MEASURES.includes(last) ||
    parts.some((part) => [...TIMES, 'date'].includes(part))
  );
}

export const namesId = (name: string): boolean => partsOf(name).includes('id');

/** Which sort of thing the name is for: a place in `SORTS`, or -1. */
export function sortOf(name: string): number {
  const last = partsOf(name).findLast((part) => !ANY_THING.includes(part)) ?? '';
  return SORTS.findIndex(
    (sort) => sort.includes(last) || sort.includes(last.replace(/(?:id|s)$/, '')),
  );
}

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

/** Two names that are known to be those of a source and a target. */
export function findPair(names: readonly string[]): NamedPair | undefined {
  const neo4j = [/:START_ID/i, /:END_ID/i].map((mark) =>
    names.findIndex((name) => mark.test(name)),
  );
  if (!neo4j.includes(-1)) return { source: neo4j[0], target: neo4j[1], strength: 'sure' };
  const keys = names.map(keyOf);
  const isBare = (rest: string): boolean => rest === '';
  const tries: [string[][], (rest: string) => boolean, NamedPair['strength']][] = [
    [SURE_PAIRS, isBare, 'sure'],
    [SURE_PAIRS, spellsThing, 'sure'],
    [[...LIKELY_PAIRS, ...ENDINGS], spellsThing, 'likely'],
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

function sharedStart(one: string[], other: string[]): number {
  const differs = one.findIndex((item, at) => item !== other[at]);
  return differs < 0 ? one.length : differs;
}

/**
 * How much of their wording two names share, in any language: `twins` differ in one word or a few
 * letters (`payer_id`, `payee_id`), and `kin` share little more than an ending like `_id`.
 */
export function kinshipOf(
  one: string,
  other: string,
  all: readonly string[] = [],
): 'twins' | 'kin' | undefined {
  const [a, b] = [one, other].map((name) => [...keyOf(name)]);
  const start = sharedStart(a, b);
  const end = sharedStart(a.slice(start).reverse(), b.slice(start).reverse());
  const [x, y] = [one, other].map(partsOf);
  const common = x.filter((part) => y.includes(part));
  const namesOneThing = common.some((part) => part.length > 2 && part !== 'name');
  const differsInAWord = Math.max(x.length, y.length) - common.length <= 1;
  const isMostlyShared = start + end >= 0.6 * Math.max(a.length, b.length) && start + end > 1;
  // `winner_id` and `loser_id` are twins if there are also `winner_age` and `loser_age`.
  const [own, its] = [x, y].map((parts) => parts.filter((part) => !common.includes(part)).join(''));
  const keys = common.length > 0 && own && its ? all.map(keyOf) : [];
  const echoes = keys.filter((key) => key.includes(own) && keys.includes(key.replace(own, its)));
  if (echoes.length > 1 || isMostlyShared || (namesOneThing && differsInAWord)) return 'twins';
  return common.length > 0 || Math.max(start, end) >= 0.5 * Math.max(a.length, b.length, 3)
    ? 'kin'
    : undefined;
}

/** A column called `source` or `target` that has no partner, or -1. */
export const loneEndIn = (names: readonly string[]): number =>
  findPair(names) ? -1 : names.findIndex((name) => SURE_PAIRS[0].includes(keyOf(name)));

export function timeColumnIn(names: readonly string[]): number | undefined {
  const keys = names.map(keyOf);
  const sure = keys.findIndex((key) => TIMES.includes(key));
  const others = [...keys.keys()].filter((column) => OTHER_TIMES.includes(keys[column]));
  return sure >= 0 ? sure : others.length === 1 ? others[0] : undefined;
}

export function indexOfName(names: readonly string[], name: string): number {
  const exact = names.indexOf(name);
  return exact >= 0
    ? exact
    : names.findIndex((other) => other.toLowerCase() === name.toLowerCase());
}

// One graph, written as tables of many shapes. Everything follows from a seed.
export function randomOf(seed) {
  let state = (Math.imul(seed + 1, 0x9e3779b1) ^ 0x5bd1e995) >>> 0;
  const next = () => {
    state = (state + 0x6d2b79f5) >>> 0;
    let mixed = Math.imul(state ^ (state >>> 15), state | 1);
    mixed ^= mixed + Math.imul(mixed ^ (mixed >>> 7), mixed | 61);
    return ((mixed ^ (mixed >>> 14)) >>> 0) / 2 ** 32;
  };
  const below = (limit) => Math.floor(next() * limit);
  const pick = (items) => items[below(items.length)];
  const shuffled = (items) =>
    items
      .map((item) => [next(), item])
      .sort((a, b) => a[0] - b[0])
      .map(([, item]) => item);
  const word = (syllables = 2 + below(2)) =>
    Array.from({ length: syllables }, () => pick('bdfgklmnprstvz') + pick('aeiou')).join('');
  return { next, below, pick, shuffled, word, chance: (share) => next() < share };
}

/** Edges between vertices 0 to n - 1. The largest is so sparse that its first rows share few ids. */
function edgesOf(random) {
  const [vertices, count] = random.pick([
    [12, 24],
    [30, 90],
    [200, 500],
    [1500, 2600],
    [2e6, 2600],
  ]);
  const skew = random.pick([1, 2]);
  const vertex = () => Math.floor(vertices * random.next() ** skew);
  const edges = new Map();
  while (edges.size < count) {
    const [u, v] = [vertex(), vertex()];
    if (u !== v) edges.set(`${Math.min(u, v)} ${Math.max(u, v)}`, [u, v]);
  }
  const list = [...edges.values()];
  return random.chance(0.4) ? list.sort((a, b) => a[0] - b[0] || a[1] - b[1]) : list;
}

const capital = (word) => word[0].toUpperCase() + word.slice(1);
const scrambled = (v) => (BigInt(v + 1) * 2654435761n) % 4294967291n;
const nameOf = (v) =>
  String((scrambled(v) % 10n ** 8n) + 10n ** 8n * BigInt(v % 7)).replace(
    /\d/g,
    (digit, at) => (at % 2 ? 'aeiouyaeio' : 'bdfgklmnpr')[digit],
  ) + v.toString(26).replace(/\d/g, (digit) => 'qrstuvwxyz'[digit]);

const INTEGER_IDS = [
  String,
  (v) => String(v + 1),
  (v) => String(v + 99_990),
  (v) => String(scrambled(v) * 7919n),
];
const TEXT_IDS = [
  nameOf,
  (v) => capital(nameOf(v)),
  (v) => `u${v}`,
  (v) => `${nameOf(v)}@example.org`,
  (v) => `10.${v >> 16}.${(v >> 8) & 255}.${v & 255}`,
  (v) => `0x${scrambled(v).toString(16).padStart(8, '0')}`,
];

const asR = (id) =>
  /^\d00000+$/.test(id) ? `${id[0]}e+${String(id.length - 1).padStart(2, '0')}` : id;
const asFloat = (id) => `${id}.0`;
const asNumPy = (id) =>
  Number(id)
    .toExponential(18)
    .replace(/\+(\d)$/, '+0$1');
const inQuotes = (id) => `"${id}"`;

/** Each makes a function from a row's number to its cell. */
const MEASURES = {
  time: (random) => (row) => String(1_700_000_000 + 20 * row + random.below(20)),
  milliseconds: (random) => () => String(1_700_000_000_000 + random.below(1e9)),
  date: () => (row) => new Date(1.7e12 + row * 3.6e6).toISOString(),
  amount: (random) => () => (random.next() * 500).toFixed(2),
  weight: (random) => () => String(1 + random.below(5)),
  tally: (random) => () => String(Math.floor(1 / (0.002 + random.next()))),
  percent: (random) => () => String(random.below(100)),
  step: () => (row) => String(row),
  one: () => () => '1',
};
const EXTRAS = {
  ...MEASURES,
  serial: () => (row) => String(1000 + row),
  receipt: (random) => () =>
    `T${random.below(1e9).toString(36).toUpperCase()}-${random.below(1e4)}`,
  constant: (random) =>
    (
      (word) => () =>
        word
    )(random.word()),
  label: (random) =>
    (
      (labels) => () =>
        random.pick(labels)
    )([random.word(), random.word(), random.word()]),
};

const END_NAMES = [
  () => ['source', 'target'],
  (random) => [random.word(), random.word()],
  (random) => [capital(random.word()), capital(random.word())],
  (random) => ((stem) => [`${stem}er_id`, `${stem}ee_id`])(random.word()),
  (random) => ((stem) => [`${stem}1Id`, `${stem}2Id`])(capital(random.word())),
  (random) => ((stem) => [`${stem}_${random.word()}`, `${stem}_${random.word()}`])(random.word()),
];

function idsOf(random) {
  const areIntegers = random.chance(0.55);
  const idOf = random.pick(areIntegers ? INTEGER_IDS : TEXT_IDS);
  const spellings = areIntegers
    ? random.pick([
        [String, String],
        [String, String],
        [String, asFloat],
        [asFloat, asFloat],
        [asR, asR],
        [asNumPy, asNumPy],
        [inQuotes, inQuotes],
      ])
    : random.pick([
        [String, String],
        [inQuotes, inQuotes],
      ]);
  const pairs = edgesOf(random).map((edge) => edge.map((v) => idOf(v)));
  return { pairs, ends: [0, 1].map((end) => (row) => spellings[end](pairs[row][end])) };
}

const written = (header, cells, pairs, delimiter) =>
  [...header, ...pairs.map((_, row) => cells.map((cell) => cell(row)))]
    .map((row) => `${row.join(delimiter)}\n`)
    .join('');

/** The ends among other columns, in any order, under invented names or none. */
export function tableOf(seed) {
  const random = randomOf(seed);
  const { pairs, ends } = idsOf(random);
  const kinds = random.shuffled(Object.keys(EXTRAS)).slice(0, random.below(5));
  const columns = kinds.map((kind) => ({
    kind,
    name: random.word() + random.pick(['', '', '_id']),
    cell: EXTRAS[kind](random),
  }));
  const names = random.pick(END_NAMES)(random);
  const first = random.below(columns.length + 1);
  const second = random.chance(0.7) ? first : first + random.below(columns.length + 1 - first);
  columns.splice(second, 0, { kind: 'target', name: names[1], cell: ends[1] });
  columns.splice(first, 0, { kind: 'source', name: names[0], cell: ends[0] });
  const index = random.pick([undefined, undefined, undefined, 'pandas', 'R']);
  const header = random.chance(0.75) ? [columns.map(({ name }) => name)] : [];
  const delimiter = random.pick([',', ',', '\t', ';', index === 'pandas' ? '|' : ' ']);
  if (index) columns.unshift({ kind: index, cell: (row) => String(row + Number(index === 'R')) });
  if (index === 'pandas') header[0]?.unshift('');
  const text = written(
    header,
    columns.map(({ cell }) => cell),
    pairs,
    delimiter,
  );
  return { pairs, text, shape: columns.map(({ kind }) => kind).join(' ') };
}

/** Graphs whose columns look like row numbers, constants or labels. */
const REGULAR = [
  (i) => [i, i + 1],
  (i, n) => [i, (i + 1) % n],
  (i, n) => [n - i, n - i - 1],
  (i) => [0, i + 1],
  (i) => [i + 1, 0],
  (i) => [i + 1, i >> 1],
  (i, n, random) => [i + 1, random.below(i + 1)],
  (i, n, random) => [random.below(i + 1), i + 1],
  (i, n, random) => [i, random.below(n)],
  (i) => [i >> 2, 1000 + (i & 3)],
  (i, n, random) => [random.below(5), random.below(5)],
];

/** Two ids a line, with or without weights and times after them. */
export function plainListOf(seed) {
  const random = randomOf(seed);
  const count = random.pick([3, 6, 10, 20, 50, 100, 500, 2500]);
  const regular = random.pick(REGULAR);
  const edges = random.chance(0.5)
    ? edgesOf(random)
    : Array.from({ length: count }, (_, i) => regular(i, count, random));
  const idOf = random.pick([...INTEGER_IDS, ...INTEGER_IDS, ...TEXT_IDS]);
  const pairs = edges.map((edge) => edge.map((v) => idOf(v)));
  const kinds = random.shuffled(Object.keys(MEASURES)).slice(0, random.below(3));
  const cells = [
    (row) => pairs[row][0],
    (row) => pairs[row][1],
    ...kinds.map((kind) => MEASURES[kind](random)),
  ];
  return {
    pairs,
    text: written([], cells, pairs, random.pick([' ', '\t', ','])),
    shape: kinds.join(' '),
  };
}

// One graph in dresses that would pass for another.
import { expect, test } from 'vitest';
import { attempt, fileOf } from './support.js';

const TREES = 'ash elm fir oak yew box bay fig gum may nut tea'.split(' ');
const PAIRS = TREES.flatMap((_, i) => [1, 2].map((step) => [i, (i + step) % 12]));
const numbers = (line) => PAIRS.map(([u, v], row) => `${line(u, v, row)}\n`).join('');
const names = (line) => numbers((u, v, row) => line(TREES[u], TREES[v], row));
const edgesOf = (write) =>
  write((u, v) => `${u}-${v}`)
    .trim()
    .replaceAll('\n', ' ');

test.each([
  ['a comma in each time', '', names, (u, v, i) => `${u} ${v} 2024-01-19 22:40:00,${100 + i}`],
  ["SciPy's row and col", 'row,col,data\n', numbers, (u, v, i) => `${u},${v},${(7 * i) % 40}`],
  ['row and col beside a weight', 'row,col,weight\n', numbers, (u, v) => `${u},${v},1`],
  [
    'years called from and to',
    'one,other,from,to\n',
    names,
    (u, v, i) => `${u},${v},${1990 + i},${2000 + 2 * i}`,
  ],
  ['a rule under the header', 'src  dst\n---  ---\n', names, (u, v) => `${u}  ${v}`],
  [
    'types under the header',
    'src,dst,n\nstring,string,int\n',
    names,
    (u, v, i) => `${u},${v},${i}`,
  ],
  ['a dash between the ids', '', numbers, (u, v) => `${u} - ${v}`],
  ['a third count', '12 24 7\n', numbers, (u, v) => `${u} ${v}`],
  ['the edges counted first', '24 12\n', numbers, (u, v) => `${u} ${v}`],
  ['a count of graphs above the counts', '1\n12 24\n', numbers, (u, v) => `${u} ${v}`],
  ['any number of times', '', numbers, (u, v, i) => `${u} ${v}${' 1700000000'.repeat(i % 5)}`],
])('%s is read right', async (_, top, write, line) => {
  const { error, edges } = await attempt(fileOf(top + write(line)));
  expect([error, edges]).toEqual([undefined, edgesOf(write)]);
});

test.each(['New York,Los Angeles', 'C1orf112,HLA-A', 'john.doe,mary_k'])(
  '%s, which touches no other edge, is one',
  async (first) => {
    expect((await attempt(fileOf(`${first}\n${names((u, v) => `${u},${v}`)}`))).pairs).toHaveLength(
      25,
    );
  },
);

test.each([
  ['hashtags', names((u, v) => `#${u} #${v}`), /double quotes/],
  ["pandas' header over three columns", `0,1,2\n${numbers((u, v) => `${u},${v},5`)}`, /--header/],
  ['a query below counted edges', `12 24\n${numbers((u, v) => `${u} ${v}`)}3 9\n`, /promises 24/],
  [
    'a header in another script',
    `Départ,Arrivée\n${names((u, v) => `${u},${v}`)}`,
    /"Départ, Arrivée".*--no-header/,
  ],
])('%s are warned of', async (_, text, warning) => {
  expect(
    (await attempt(fileOf(text))).notices.find((notice) => notice.includes('warning')),
  ).toMatch(warning);
});

test.each([
  [
    'lists in a cell',
    `id,friends\n${TREES.map((u, i) => `${u},"['${TREES.at(i - 1)}', '${TREES.at(i - 2)}']"\n`).join('')}`,
    /lists of ids/,
  ],
  ['lists in JSON', '{"source": 1, "target": [2, 3]}\n', /no string or number/],
  [
    'merged cells',
    `source,target\n${names((u, v, i) => `${i % 2 ? '' : u},${v}`)}`,
    /merged cells/,
  ],
  [
    'TGF',
    `${TREES.map((name, i) => `${i} ${name}\n`).join('')}#\n${numbers((u, v) => `${u} ${v}`)}`,
    /TGF/,
  ],
  [
    'a matrix with its labels last',
    numbers((u, v, i) => `${[0, 1, 2, 3, 4].map((bit) => (i >> bit) & 1)},${TREES[u]}`),
    /as in a matrix/,
  ],
  ['graph6', '>>graph6<<A_\n', /graph6/],
  ['multi-line lists', '0 2\n1 {}\n2 {}\n1 1\n2 {}\n2 0\n', /multi-line/],
])('%s are refused, with no advice to skip', async (_, text, cause) => {
  const { error } = await attempt(fileOf(text));
  expect(error.message).toMatch(cause);
  expect(error.message).not.toContain('--on-error');
});

import { join } from 'node:path';
import { expect, test } from 'vitest';
import { zipOf } from '../../bench/harness/zip.mjs';
import { run, scratch } from '../support/program.js';
import { fileOf, read } from './support.js';
import { declaredIds } from './wholes.js';

const ring = (line) =>
  Array.from(
    { length: 10 },
    (_, i) => `${line(i, (i + 1) % 10, (i + 2) % 10, (i + 5) % 10)}\n`,
  ).join('');
const RING = ring((u, ...around) => around.map((v) => `${u}-${v}`).join(' '))
  .trim()
  .replaceAll('\n', ' ');

test.each([
  ['lists of one length', ring((...ids) => ids.join(' ')), RING],
  ['lists after a colon', ring((u, ...around) => `${u}: ${around.join(', ')}`), RING],
  ['lists after a tab', ring((u, ...around) => `${u}\t${around.join(',')}`), RING],
  [
    'lists of names',
    'ash elm fir oak\nelm fir oak\nfir oak\noak\nyew\n',
    'ash-elm ash-fir ash-oak elm-fir elm-oak fir-oak',
    'oak yew',
  ],
  ["NetworkX's lists", '#x.py\n# GMT Mon Jan  1 00:00:00 2024\n# \n1 2\n2 3\n3\n', '1-2 2-3', '3'],
  [
    'SIF with several targets',
    'a pp b c\nb pp c\nc pd a b\nb pp a\nd\n',
    'a-b a-c b-c c-a c-b b-a',
    'd',
  ],
  ['a matrix of bits', '0,1,1,0\n1,0,0,0\n1,0,0,0\n0,0,0,0\n', '1-2 1-3 2-1 3-1', '1 2 3 4'],
  [
    'a title, and a separator too many',
    'Club,,,,\n\n,a,b,c,\na,0,1,0,\nb,1,0,0,\nc,0,0,0,\n',
    'a-b b-a',
    'a b c',
  ],
  [
    'labels above only',
    'a,b,c,d\n0,1,0,0\n1,0,0,0\n0,0,0,1\n0,0,1,0\n',
    'a-b b-a c-d d-c',
    'a b c d',
  ],
  [
    "pandas' numbered labels",
    ',0,1,2\n0,0.0,2.5,0.0\n1,2.5,0.0,1.0\n2,0.0,1.0,0.0\n',
    '0-1 1-0 1-2 2-1',
    '0 1 2',
  ],
  [
    "R's labels, with no corner",
    '"X1" "X2" "a.b"\n"1" 0 1 NA\n"2" 0 0 1\n"a b" 1 0 0\n',
    'X1-X2 X2-a.b a.b-X1',
    'X1 X2 a.b',
  ],
])('%s', async (_, text, edges, declared = '') => {
  const outcome = await read(fileOf(text));
  expect([outcome.edges, [...new Set(declaredIds(outcome.chunks))].join(' ')]).toEqual([
    edges,
    declared,
  ]);
});

test.each([
  ['#x.py\n# GMT Mon Jan  1 00:00:00 2024\n# \n1 2\n2 {}\n3 {}\n2 0\n', /multi-line/],
  ['1 1 2 2 3 3 4\n2 3 3 4 4 1 1\n', /transpose/],
  [
    `,${[...'abcdefgh']}\nx,0,1,0,0,0,0,0,1\ny,1,0,0,0,0,0,0,1\nz,0,0,0,3,0,0,0,0\n`,
    /--input-format matrix/,
  ],
])('%j is refused', async (text, cause) => {
  await expect(read(fileOf(text))).rejects.toThrow(cause);
});

test('a serial number and two ends under a longer header are no lists', async () => {
  const { said } = await read(
    fileOf(`tx,payer,payee,note\n${ring((u, v, w) => `${1000 + u},${v},${w},`)}`),
  );
  expect(said).toContain('edges from "payer" to "payee"');
});

test('in a labelled matrix a bad cell is a bad line, and a row of totals is warned of', async () => {
  const matrix = (cell, last = '') =>
    `,a,b,c,d,e\na,0,${cell},0,0,0\n${[...'bcde'].map((label) => `${label},1,0,0,0,0\n`).join('')}${last}`;
  await expect(read(fileOf(matrix('oops')))).rejects.toThrow(
    /line 2: expected a row of 5 numbers$/,
  );
  expect((await read(fileOf(matrix(1, 'Total,4,1,0,0,0\n')))).said).toMatch(/warning: .*"Total"/);
});

test('lists of two neighbours are pairs with a weight, and warned of', async () => {
  const text = ring((u, v, w) => `${u} ${w} ${v}`);
  expect((await read(fileOf(text))).said).toMatch(/warning: .*--input-format adjlist/);
  expect((await read(fileOf(text), { inputFormat: 'adjlist' })).pairs).toHaveLength(20);
});

test('a lone vertex joins the graph at its line, in an archive too', async () => {
  const lists = '1 2 3\n7\n2 3\n8\n3 4 5\n9';
  const cwd = scratch({ 'a.adjlist': lists, 'a.zip': zipOf({ 'a.adjlist': lists }) });
  for (const name of ['a.adjlist', 'a.zip']) {
    const { rows } = await run(['ingest', join(cwd, name), '--emit-every', '1'], { cwd });
    expect(rows.map(({ vertices }) => vertices)).toEqual([2, 3, 4, 6, 7, 8]);
  }
});

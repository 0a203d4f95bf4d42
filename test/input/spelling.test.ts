// Ids as tools spell them, and ids of two kinds.
import { appendFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { parquetOf } from './forms.js';
import { attempt, fileOf, read } from './support.js';
import { declaredIds } from './wholes.js';

const path = (count, mark = ' ') =>
  Array.from({ length: count }, (_, i) => `${i}${mark}${i + 1}\n`).join('');

test.each([
  ['pandas', 'source,target\n1,2.0\n2,3.0\n-4.0,0.0\n', '1-2 2-3 -4-0'],
  ['R', '99999 1e+05\n1.2e+07 100000\n', '99999-100000 12000000-100000'],
  ['NumPy', '1.000000000000000000e+00 2.500000000000000000e+01\n', '1-25'],
  ['Java', '1,1.0E7\n', '1-10000000'],
  ['quotes around every cell', '"source","target"\n"1","2.0"\n', '1-2'],
  ['JSON numbers', '{"src":1,"dst":2.0}\n{"src":2,"dst":3.0}\n', '1-2 2-3'],
])('integers as %s writes them are integers, with a notice', async (_, text, edges) => {
  const outcome = await read(fileOf(text));
  expect(outcome.edges).toBe(edges);
  expect(outcome.notices.filter((notice) => notice.includes('--exact-ids'))).toHaveLength(1);
  expect((await read(fileOf(text), { exactIds: true })).edges).not.toBe(edges);
});

test.each([
  ['versions', '1.0 1.5\n1.5 2.0\n2.0 1.0\n', '1.0-1.5 1.5-2.0 2.0-1.0'],
  ['among words', 'NA EU\nEU 2.0\nAS NULL\n', 'NA-EU EU-2.0 AS-NULL'],
  ['in quotes among bare integers', 'src,dst\n1,"1.0"\n"NA",2\n', '1-1.0 NA-2'],
  ['JSON strings', '{"src":"1","dst":"2.0"}\n{"src":"NA","dst":"3"}\n', '1-2.0 NA-3'],
])('%s stay as they are', async (_, text, edges) => {
  expect((await read(fileOf(text))).edges).toBe(edges);
});

test('a name among integers is no prose if its line has an operation', async () => {
  const file = fileOf(`${path(3000).replaceAll('\n', ' add\n')}5 newcomer add\n`);
  expect((await read(file, { opColumn: 3 })).edges).toMatch(/ \+?5-newcomer$/);
});

describe('far below the sample', () => {
  const late = (line, mark = ' ') => fileOf(`${path(3000, mark)}${line}\n${path(9, mark)}`);

  test.each([
    '1 NA',
    'NULL 1',
    '1 NaN',
    '\\N 1',
    'Connection reset by peer',
    'Broken pipe',
    '(24 rows)',
    'Error: timeout',
  ])('%j is a bad line', async (line) => {
    const { error } = await attempt(late(line));
    expect(error).toMatchObject({ line: 3001, message: expect.stringContaining('--exact-ids') });
    expect((await read(late(line), { onError: 'skip' })).skipped).toBe(1);
    expect((await read(late(line), { exactIds: true })).pairs).toHaveLength(3010);
  });

  test('a float is still an integer', async () => {
    expect((await read(late('7.0,1e+05', ','))).pairs[3000]).toEqual(['7', '100000']);
  });

  test('a name is read, and warned of', async () => {
    const { pairs, said } = await read(late('ash 12'));
    expect(pairs[3000]).toEqual(['ash', '12']);
    expect(said).toMatch(/warning: "ash" stands among integer ids/);
  });

  test.each(['1.23457E+11', '1.2345678901234568e+18'])(
    '%s has lost digits, and skipping is not advised',
    async (id) => {
      const { error } = await attempt(late(`1 ${id}`));
      expect(error.message).toMatch(/rounded/);
      expect(error.message).not.toContain('--on-error');
    },
  );
});

test('a resumed run spells as the first did, and a flag cannot change that', async () => {
  for (const [options, edges] of [
    [{}, '2-3'],
    [{ exactIds: true }, '2-3.0'],
  ]) {
    const file = fileOf('1 2\n');
    const { position: from } = await read(file, options);
    appendFileSync(file, '2 3.0\n');
    expect((await read(file, { from })).edges).toBe(edges);
    if (!options.exactIds)
      await expect(read(file, { from, exactIds: true })).rejects.toThrow(/--exact-ids contradicts/);
  }
});

describe('two sides', () => {
  const ratings = parquetOf(
    ['user', 'item'].map((name) => ({ name, data: [1, 20], type: 'INT32' })),
  );

  test.each([
    ['a header', 'user,item\n1,1\n20,é\n', 'user:1-item:1 user:20-item:é'],
    ['no header', '0 2147483647\n', 'left:0-right:2147483647'],
    ['JSON Lines', '{"user":1,"item":1}\n', 'user:1-item:1'],
    ['Parquet', ratings, 'user:1-item:1 user:20-item:20'],
    ['KONECT', '% bip unweighted\n1 1\n', 'left:1-right:1'],
    ['a matrix', '0 1 1\n1 0 0\n', 'left:1-right:2 left:1-right:3 left:2-right:1', 'matrix'],
  ])('are kept apart in %s', async (_, content, edges, inputFormat = undefined) => {
    expect((await read(fileOf(content), { twoSided: true, inputFormat })).edges).toBe(edges);
  });

  test('of Matrix Market are both declared', async () => {
    const { edges, chunks } = await read(fileOf('%%MatrixMarket\n2 3 1\n1 3\n'), {
      twoSided: true,
    });
    expect([edges, declaredIds(chunks).join(' ')]).toEqual([
      'left:1-right:3',
      'left:1 left:2 right:1 right:2 right:3',
    ]);
  });

  test('that share numbers are refused, unless the columns are named', async () => {
    for (const content of ['customer_id,product_id\n1,2\n2,1\n', ratings])
      await expect(read(fileOf(content))).rejects.toThrow(/--two-sided/);
    const { said } = await read(fileOf('user,item\n1,1\n'), { sourceColumn: 1, targetColumn: 2 });
    expect(said).toMatch(/warning: .*--two-sided/);
  });

  test('under unknown names are warned of where the numbers suggest them', async () => {
    const rows = Array.from({ length: 60 }, (_, i) => `${1 + (i % 7)},${1 + ((i * 11) % 50)}\n`);
    expect((await read(fileOf(`leser,buch\n${rows.join('')}`))).said).toMatch(
      /warning: .*--two-sided/,
    );
  });

  test.each(['user,friend\n1,2\n2,3\n', 'user,item\n1,101\n2,102\n'])(
    '%j is read without a word',
    async (text) => {
      expect((await read(fileOf(text))).notices).toHaveLength(1);
    },
  );

  test('hold on resume, and for a last line without its break', async () => {
    const file = fileOf('user,item\n1,1\n2,1');
    const { position: from } = await read(file, { twoSided: true });
    expect(from.pending.records).toEqual([{ source: 'user:2', target: 'item:1' }]);
    appendFileSync(file, '0\n');
    expect((await read(file, { from })).edges).toBe('user:2-item:10');
  });
});

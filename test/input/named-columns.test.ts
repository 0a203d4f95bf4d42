// A log's next file is read by the same columns, though the flags are not given again.
import { renameSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { fileOf, follow, read } from './support.js';

const BY_NAME = { sourceColumn: 'buyer', targetColumn: 'seller' };

async function rotated(first, options, next, again = {}) {
  const log = fileOf(first, 'e.log');
  const { position: from } = await read(log, options);
  renameSync(log, `${log}.1`);
  writeFileSync(log, next);
  return follow(log, { from, ...again });
}

test.each([
  ['moved', 'shop,buyer,seller\nS,a,b\n', BY_NAME, 'seller,shop,buyer\nc,S,d\n', 'd-c'],
  ['without a header', 'shop,buyer,seller\nS,a,b\n', BY_NAME, 'S,c,d\n', 'c-d'],
  [
    'beside usual names',
    'buyer,seller\na,b\n',
    BY_NAME,
    'source,target,buyer,seller\nw,x,c,d\n',
    'c-d',
  ],
  [
    'in JSON',
    '{"shop":1,"buyer":2,"seller":3}\n',
    BY_NAME,
    '{"seller":4,"shop":1,"buyer":5}\n',
    '5-4',
  ],
  [
    'with two sides',
    'buyer,seller\n1,1\n',
    { twoSided: true },
    'seller,buyer\n2,3\n',
    'buyer:3-seller:2',
  ],
  ['with exact ids', '1 2\n', { exactIds: true }, '2.0 3\n', '2.0-3'],
])('columns are found again: %s', async (_, first, options, next, edges) => {
  const run = await rotated(first, options, next);
  await run.settle(1);
  expect(run.edges).toBe(edges);
});

test('a file that lacks them is refused under the flags, and warned of without', async () => {
  const files = ['buyer,seller\na,b\n', BY_NAME, 'user_name,shop_name,weight\nc,d,1\n'];
  await expect((await rotated(...files, BY_NAME)).settle(1)).rejects.toThrow(/no column "buyer"/);
  const run = await rotated(...files);
  await run.settle(1);
  expect(run.said).toMatch(/warning: the file before was read by "buyer", "seller"/);
});

import { expect, test } from 'vitest';
import { companionKindOf } from '../../src/input/detect/companions.js';

const kindOf = (name, text) => companionKindOf(name, Buffer.from(text));
const rows = (line) => Array.from({ length: 12 }, (_, i) => `${line(i)}\n`).join('');

test.each([
  ['README', 'Club network\nby survey\n'],
  ['LICENSE.txt', 'MIT License\n\nCopyright (c) 2024\n'],
  ['notes.md', '1 2\n'],
  [
    'club.txt',
    'This file describes the club, as it was in the spring.\nThe nodes are its members. Please cite us\nif you use it.\n',
  ],
  ['nodes.csv', `Id,Label\n${rows((i) => `${i},n${i}`)}`],
  ['people.csv', `id,name,age\n${rows((i) => `${100 + i},n${i},${30 + (i % 4)}`)}`],
  ['actors.csv', `personId:ID,name,:LABEL\n${rows((i) => `p${i},n${i},Actor`)}`],
  ['club.nodes', rows((i) => `${i} n${i}`)],
  ['club-labels.txt', rows((i) => `${i} ${i % 3}`)],
  ['entity2id.txt', rows((i) => `n${i}\t${i}`)],
  ['club.v', rows(String)],
])('%s is passed over', (name, text) => {
  expect(kindOf(name, text)).toBeDefined();
});

test.each([
  ['citation.csv', `citing,cited\n${rows((i) => `a${i},a${i % 3}`)}`],
  ['node_links.txt', rows((i) => `${i} ${i + 1}`)],
  ['node-3.log', rows((i) => `${i} ${(5 * i + 1) % 12}`)],
  ['node-4.log', rows((i) => `ash${i} elm${i}`)],
  ['node5.log', '1 200\n2 300\n'],
  ['part-0.csv', `id,payer,payee\n${rows((i) => `${i},${i % 5},${(i + 1) % 5}`)}`],
  ['part-1.csv', `id,parent\n${rows((i) => `${i + 1},${i >> 1}`)}`],
  ['part-2.csv', `name,friend\n${rows((i) => `a${i},b${i}`)}`],
  ['part-6.csv', `id,parent\n${rows((i) => `${500 + i},${i}`)}`],
  ['part-7.csv', `id,name,parent_id\n${rows((i) => `${500 + i},n${i},${i}`)}`],
  ['part-3.txt', 'ash elm fir oak yew\nelm fir oak\nfir oak\n'],
  ['part-4.csv', 'source,target\n'],
  ['part-5', ''],
])('%s may hold edges', (name, text) => {
  expect(kindOf(name, text)).toBeUndefined();
});

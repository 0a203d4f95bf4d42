import fc from 'fast-check';
import { expect, test } from 'vitest';
import { NaiveGraph } from '../support/naive-graph.js';
import { PretendCluster } from './pretend-cluster.js';

const TRIANGLE = new NaiveGraph([
  [1, 2],
  [2, 3],
  [3, 1],
]).rows();
const rowsOf = (files, options = {}, request = {}) =>
  new PretendCluster(files, options).rows('vertices', request);
const path = (length) => Array.from({ length }, (_, i) => `${i} ${i + 1}\n`);

test('the graph does not depend on where splits and blocks end', async () => {
  const id = fc.constantFrom('1', '22', '007', 'é😀', 'a,b', 'say "hi"', 'two\nlines', '(x)');
  const cuts = fc.record({
    splitBytes: fc.integer({ min: 20, max: 90 }),
    blockBytes: fc.integer({ min: 1, max: 50 }),
  });
  const quoted = (cell) => `"${cell.replaceAll('"', '""')}"`;
  const property = fc.asyncProperty(
    fc.array(fc.tuple(id, id), { minLength: 1 }),
    cuts,
    fc.boolean(),
    async (pairs, cuts, isJson) => {
      const lines = isJson
        ? pairs.map(([src, dst]) => JSON.stringify({ dst, src }))
        : ['\ufeffw,target,source', ...pairs.map(([u, v]) => `0.5,${quoted(v)},${quoted(u)}`)];
      expect(await rowsOf({ edges: lines.join('\r\n') }, cuts)).toEqual(
        new NaiveGraph(pairs).rows(),
      );
    },
  );
  await fc.assert(property, { seed: 9, numRuns: 40 });
});

test('each part file is read by its own header', async () => {
  const files = {
    a: 'source,target,w\n1,2,9\n',
    b: 'w;dst;src\n9;3;2\n',
    c: '# no header\n3\t1\n',
    d: '',
  };
  expect(await rowsOf(files)).toEqual(TRIANGLE);
});

test('comments may be longer than the first look at a file', async () => {
  expect(await rowsOf({ a: `${'# remark\n'.repeat(9000)}from,to\n1,2\n2,3\n3,1\n` })).toEqual(
    TRIANGLE,
  );
});

test('the first bad line is named by its line in the file, whatever the split', async () => {
  const files = {
    a: path(300).join(''),
    b: path(300).with(249, 'lonely\n').with(290, 'x\n').join(''),
  };
  await expect(rowsOf(files, { splitBytes: 200 })).rejects.toThrow(
    /^b, line 250: expected 2 columns.*--on-error skip/,
  );
});

test('skipped lines are counted aloud', async () => {
  const notices = [];
  const request = { onError: 'skip', onNotice: (text) => notices.push(text) };
  expect(await rowsOf({ a: '1 2\n2 3\n4\n3 1\n5\n' }, { splitBytes: 8 }, request)).toEqual(
    TRIANGLE,
  );
  expect(notices.at(-1)).toMatch(/^bad lines skipped: 2\. The first is a, line 3/);
});

test('bytes that Spark has replaced are refused, even when bad lines are skipped', async () => {
  const files = { a: Buffer.from('René Renè\n', 'latin1') };
  await expect(rowsOf(files, {}, { onError: 'skip' })).rejects.toThrow('is not UTF-8');
  expect(await rowsOf({ a: Buffer.from('# café\n1 2\n2 3\n3 1\n', 'latin1') })).toEqual(TRIANGLE);
});

test.each([
  ['Matrix Market', '%%MatrixMarket matrix coordinate pattern general\n3 3 1\n1 2\n'],
  ['utf-16le', Buffer.from('\ufeff1 2\n', 'utf16le')],
  ['names end in .gz', Buffer.from('1f8b0800', 'hex')],
  ['HTML', '<html><body>Not found</body></html>\n'],
])('what Spark cannot read is refused: %s', async (cause, content) => {
  await expect(rowsOf({ a: content })).rejects.toThrow(cause);
});

test('a file far denser than its first lines is read again into more partitions', async () => {
  const padded = path(200).map((line) => `${line.trimEnd()} ${'x'.repeat(400)}\n`);
  const cluster = new PretendCluster({ a: [...padded, ...path(6000)].join('') });
  expect(await cluster.rows('vertices', { taskEdges: 1000, count: true })).toEqual([
    { count: 6001 },
  ]);
  expect(cluster.steps.color.mostEdges).toBeLessThan(1100);
});

import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { parquetOf } from '../input/forms.js';
import { NaiveGraph } from '../support/naive-graph.js';
import { run } from '../support/program.js';
import { MEDLEY, PARTS, WITH_COLON, expectEqualListings, folderOf } from './folders.js';
import { PretendCluster, STORE } from './pretend-cluster.js';

const rowsOf = (files, request = {}) =>
  new PretendCluster(STORE + folderOf(files)).rows('vertices', request);
const path = (length) => Array.from({ length }, (_, i) => `${i} ${i + 1}\n`);
const COUNT = { count: true, taskEdges: 6000 };

test('the listings of random folders are the local ones', () =>
  expectEqualListings(new PretendCluster(''), STORE, 25));

describe('the rows are the local ones, from a disk and from a store', () => {
  async function expectLocalRows(input) {
    const { rows, stderr } = await run(['vertices', input]);
    expect(rows.length, stderr).toBeGreaterThan(0);
    for (const prefix of ['', STORE]) {
      expect(await new PretendCluster(prefix + input).rows('vertices')).toEqual(rows);
    }
  }

  test.each(PARTS)('%s', (_, input) => expectLocalRows(input));
  test('a medley', () => expectLocalRows(folderOf({ ...MEDLEY, ...WITH_COLON })));
});

test('the graph does not depend on where splits end', async () => {
  const ids = ['1', '22', '007', 'é😀', 'a,b', 'say "hi"', '(x)'];
  const pairs = fc.array(fc.tuple(fc.constantFrom(...ids), fc.nat(999).map(String)), {
    minLength: 400,
    maxLength: 600,
  });
  const quoted = (cell) => `"${cell.replaceAll('"', '""')}"`;
  // Long rows fill the sample for detection early, and no file is cut inside of that.
  const pad = 'x'.repeat(1000);
  const ends = fc.constantFrom('\n', '\r\n', '\r');
  const forms = fc.constantFrom('json', 'csv', 'lines in cells');
  const property = fc.asyncProperty(pairs, ends, forms, async (pairs, end, form) => {
    const note = form === 'csv' ? pad : `${pad}${end}1,2,3${end}`;
    const lines =
      form === 'json'
        ? pairs.map(([src, dst]) => JSON.stringify({ dst, src, pad }))
        : [
            '\ufeffnote,target,source',
            ...pairs.map(([u, v]) => [note, v, u].map(quoted).join(',')),
          ];
    const cluster = new PretendCluster(STORE + folderOf({ edges: lines.join(end) }));
    expect(await cluster.rows('vertices', { taskEdges: 90 })).toEqual(new NaiveGraph(pairs).rows());
    expect(cluster.steps.readText.tasks).toBeGreaterThan(1);
  });
  await fc.assert(property, { seed: 9, numRuns: 9 });
});

test('comments may be longer than the first look at a file', async () => {
  const files = { a: `${'# remark\n'.repeat(9000)}from,to\n1,2\n2,3\n3,1\n` };
  expect(await rowsOf(files, { count: true })).toEqual([{ count: 3 }]);
});

describe('bad lines in later splits', () => {
  const files = {
    a: '1 2\n',
    b: path(20_000).with(14_999, 'lonely\n').with(19_000, 'x\n').join(''),
  };

  test('the first is named by its line in the file', () =>
    expect(rowsOf(files, COUNT)).rejects.toThrow(
      /^store:.*\/b, line 15000: expected 2 columns.*--on-error skip/,
    ));

  test('skipped ones are counted aloud', async () => {
    const notices = [];
    const request = { ...COUNT, onError: 'skip', onNotice: (text) => notices.push(text) };
    expect(await rowsOf(files, request)).toEqual([{ count: 20_001 }]);
    expect(notices.at(-1)).toMatch(/^bad lines skipped: 2\. The first is .*\/b, line 15000/);
  });
});

test('Parquet is cut at row groups, and only the two columns are fetched', async () => {
  const ids = Array.from({ length: 900 }, (_, i) => i);
  const tableOf = (targets) =>
    parquetOf(
      [
        { name: 'src', data: ids, type: 'INT32' },
        { name: 'text', data: ids.map((id) => String(id).padEnd(3000)), type: 'STRING' },
        { name: 'dst', data: targets, type: 'INT32' },
      ],
      { rowGroupSize: 100, codec: 'UNCOMPRESSED', statistics: false },
    );
  const targets = ids.map((id) => id + 1);
  const table = tableOf(targets);
  const cluster = new PretendCluster(STORE + folderOf({ table }));
  expect(await cluster.rows('vertices', { count: true, taskEdges: 300 })).toEqual([{ count: 901 }]);
  expect(cluster.steps.readParquet).toMatchObject({ tasks: 3, mostEdges: 300 });
  expect(cluster.fetchedBytes).toBeLessThan(table.length / 4);
  await expect(rowsOf({ t: tableOf(targets.with(700, null)) }, { taskEdges: 300 })).rejects.toThrow(
    /\/t, line 701: the target is null/,
  );
});

test('a folder that is passed over, or that no pattern can match in, is not listed', async () => {
  const folder = folderOf({ 'a/1': '1 2\n', 'a/_temporary/0/1': '', 'b/c/1': '' });
  const cluster = new PretendCluster(`${STORE}${folder}/[a]`);
  await cluster.rows('vertices');
  expect(cluster.listed).toEqual([`${folder}/`, `${folder}/a/`]);
});

const sample = (ending) => readFileSync(`samples/formats/club.${ending}`);

test.each([
  ...['graphml', 'gexf', 'gml', 'json', 'xlsx', 'zip', 'tar.xz'].map((it) => [it, sample(it)]),
  ['feather', readFileSync('test/fixtures/club.lz4.feather')],
  ['parquet.gz', gzipSync(sample('parquet'))],
])('club.%s is refused, and not taken for lines', (_, club) =>
  expect(rowsOf({ club })).rejects.toThrow(
    /^store:.*\/club: this is .*, which Spark does not read; /,
  ),
);

test.each([
  ['HTML', '<html><body>Not found</body></html>\n'],
  ['gzip data is cut off', gzipSync(path(20_000).join('')).subarray(0, -9)],
  ['Parquet data is cut off', sample('parquet').subarray(0, -9)],
])('what the local commands refuse is refused: %s', (cause, content) =>
  expect(rowsOf({ a: content }, { onError: 'skip' })).rejects.toThrow(cause),
);

test('a file that an executor sees otherwise is refused', async () => {
  const file = join(folderOf({ a: '1 2\n' }), 'a');
  const cluster = new PretendCluster(file);
  cluster.awaitExecutors = async () => writeFileSync(file, '1 3\n');
  await expect(cluster.rows('vertices')).rejects.toThrow('an executor has another file there');
});

test('a file far denser than its first lines is read again into more partitions', async () => {
  const padded = path(700).map((line) => `${line.trimEnd()} ${'x'.repeat(400)}\n`);
  const cluster = new PretendCluster(folderOf({ a: [...padded, ...path(6000)].join('') }));
  expect(await cluster.rows('vertices', { taskEdges: 1000, count: true })).toEqual([
    { count: 6001 },
  ]);
  expect(cluster.steps.color.mostEdges).toBeLessThan(1100);
});

test('a path without a scheme is on the default file system', async () => {
  const folder = folderOf({ 'a:b': '1 2\n' });
  const cluster = new PretendCluster('a:b');
  cluster.workingFolder = async () => STORE + folder;
  expect(await cluster.rows('vertices', { count: true })).toEqual([{ count: 2 }]);
});

// What is Parquet's own on the way to `--out`. test/python has other readers check each command's rows.
import { readFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { parquetReadObjects } from 'hyparquet';
import { expect, test } from 'vitest';
import { printRows, writeRows } from '../../src/output/rows.js';
import { run, scratch, start, until } from '../support/program.js';
import { memorySink } from './memory-sink.js';

const format = 'parquet';
const PARQUET_OUT = ['--format', format, '--out', 'out'];
const rowsIn = (...path) =>
  parquetReadObjects({ file: new Uint8Array(readFileSync(join(...path))).buffer });

test('columns of the usual names need no types, and a missing cell is null', async () => {
  const out = join(scratch(), 'out');
  const columns = ['u', 'v', 'triangles', 'truss'];
  await writeRows([[{ u: '007', v: '7', triangles: 2 ** 53 - 1 }]], { columns, format, out });
  expect(await rowsIn(out)).toEqual([{ u: '007', v: '7', triangles: 2n ** 53n - 1n, truss: null }]);
});

test.each([
  [{ count: 2n ** 63n }, '--format csv'],
  [{ count: 2 ** 53 }, 'is of integer'],
  [{ count: 0.5 }, 'is of integer'],
  [{ vertices: ['a'] }, 'is of integer'],
  [{ vertex: 7 }, 'is of text'],
  [{ novelty: 1 }, 'no type is declared'],
])('%o is refused, and the old file stays', async (row, message) => {
  const folder = scratch({ out: 'old' });
  const out = join(folder, 'out');
  await expect(writeRows([[row]], { columns: Object.keys(row), format, out })).rejects.toThrow(
    message,
  );
  expect([readdirSync(folder), readFileSync(out, 'utf8')]).toEqual([['out'], 'old']);
});

test('row groups leave as they fill, and a failure after one leaves no file', async () => {
  const folder = scratch();
  let names;
  function* pages() {
    yield Array(200).fill({ vertex: 'v'.repeat(60_000) });
    names = readdirSync(folder);
    throw new Error('stop');
  }
  const out = join(folder, 'out');
  await expect(writeRows(pages(), { columns: ['vertex'], format, out })).rejects.toThrow('stop');
  expect([names, readdirSync(folder)]).toEqual([[expect.stringMatching(/\.tmp$/)], []]);
});

test('a terminal is not sent Parquet', async () => {
  const sink = memorySink({ columns: 80, rows: 24 });
  await expect(printRows(sink, [[]], { columns: ['u'], format })).rejects.toThrow('terminal');
});

test.each([
  ['cliques count edges --format parquet', '--format parquet needs --out'],
  ['ingest edges --format parquet --out -', '--format parquet needs --out'],
  ['export edges --to parquet', '--to parquet needs --out'],
  ['export edges --to parquet --format csv --out out', '--format goes with --to edges'],
  ['spark cliques count edges --master local --format parquet --out out', 'jsonl, csv, tsv.'],
])('%s is wrong usage', async (command, message) => {
  const cwd = scratch({ edges: '1 2\n' });
  const { code, stderr } = await run(command.split(' '), { cwd });
  expect([code, stderr, readdirSync(cwd)]).toEqual([
    2,
    expect.stringContaining(message),
    ['edges'],
  ]);
});

test('--out x.parquet alone says that it gets JSON Lines', async () => {
  const cwd = scratch({ edges: '1 2\n' });
  const { stderr } = await run(['vertices', 'edges', '--out', 'x.parquet'], { cwd });
  expect(stderr).toContain('for Parquet give --format parquet');
});

test('the reports before a bad line are kept, in a whole file', async () => {
  const cwd = scratch({ edges: '1 2\n2 3\n3 1\n4\n' });
  const { code } = await run(['ingest', 'edges', '--emit-every', '1', ...PARQUET_OUT], { cwd });
  const text = await run(['ingest', 'edges', '--emit-every', '1', '--fresh'], { cwd });
  expect([code, text.rows.length]).toEqual([1, 3]);
  expect((await rowsIn(cwd, 'out')).map(({ records }) => records)).toEqual([1n, 2n, 3n]);
});

test("a follower's reports appear when it is stopped", async () => {
  const cwd = scratch({ edges: '1 2\n2 3\n3 1\n' });
  const flags = ['--follow', '--emit-every', '1', '--events', '-', ...PARQUET_OUT];
  const follower = start(['ingest', 'edges', ...flags], { cwd });
  await until(() => follower.rows.length === 3);
  expect(readdirSync(cwd)).not.toContain('out');
  follower.child.kill('SIGINT');
  expect(await follower.ended).toMatchObject({
    code: 0,
    stderr: expect.stringContaining('when the run ends'),
  });
  expect((await rowsIn(cwd, 'out')).at(-1)).toMatchObject({ triangles: 1n, final: true });
});

test('an ingest of export --to parquet has the vertices with no edge too', async () => {
  const cwd = scratch({ edges: '1 2\n2 3\n3 1\n9 9\n' });
  const { stderr } = await run(['export', 'edges', '--to', 'parquet', '--out', 'out'], { cwd });
  expect(stderr).toContain('kept as self-loop rows: 1');
  const { rows } = await run(['ingest', 'out'], { cwd });
  expect(rows).toMatchObject([{ vertices: 4, edges: 3, averageClustering: 0.75 }]);
});

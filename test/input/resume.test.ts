import {
  appendFileSync,
  copyFileSync,
  mkdirSync,
  renameSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { plainRecords } from '../../src/input/chunk-builder.js';
import { describeSources } from '../../src/input/position.js';
import { pendingChunk, positionAfter } from '../../src/input/placed-chunks.js';
import { UnsoundGraph } from '../../src/input/faults.js';
import { belongsTo } from '../../src/input/sources/plan.js';
import { scratch } from '../support/program.js';
import { attempt, fileOf, read, stored } from './support.js';

const positionOf = async (paths, options = {}) => (await read(paths, options)).position;

test('only what was appended is read, with the stored layout and line numbers', async () => {
  const file = fileOf('n;target;source\r\n0;b;a\r');
  const from = await positionOf(file);
  expect((await read(file, { from })).chunks).toEqual([]);
  appendFileSync(file, '\n1;d;c\r\noops\r\n');
  const { edges, error, position } = await attempt(file, { from });
  expect([edges, error.line]).toEqual(['c-d', 4]);
  expect(describeSources(position)).toMatchObject([{ path: file, offset: 31, line: 3 }]);
});

test('a file that has given nothing yet is detected anew', async () => {
  const file = fileOf('# soon\nsource,tar');
  const from = await positionOf(file, { onError: 'skip' });
  appendFileSync(file, 'get\n1,2\n');
  expect((await read(file, { from })).edges).toBe('1-2');
});

test('gzip is not unpacked again once complete, and may gain members', async () => {
  const file = fileOf(gzipSync('1 2\n'));
  const from = await positionOf(file);
  expect((await read(file, { from })).notices).toEqual([]);
  appendFileSync(file, gzipSync('2 3\n'));
  expect((await read(file, { from })).edges).toBe('2-3');
});

test('sources that a run does not name are kept', async () => {
  const folder = scratch({ a: '1 2\n', b: '1 2\n2 3\n' });
  const [a, b] = [join(folder, 'a'), join(folder, 'b')];
  const second = await read(b, { from: await positionOf(a) });
  expect(second.edges).toBe('1-2 2-3');
  expect((await read([a, b], { from: second.position })).edges).toBe('');
});

test('flags cannot change how a file is read in its middle', async () => {
  const file = fileOf('1 2 -1\n');
  const from = await positionOf(file);
  for (const flags of [
    { opColumn: 3 },
    { targetColumn: 3 },
    { delimiter: ',' },
    { header: true },
  ]) {
    expect((await attempt(file, { from, ...flags })).error.message).toMatch(/contradicts.*--fresh/);
  }
  await read(file, { from, targetColumn: 2, header: false, inputFormat: 'edges' });
});

describe('a file that no longer matches', () => {
  const filler = '7 8\n'.repeat(30_000);

  test.each([
    ['truncated', 'src,dst\n1,2\n2,3\n', 'src,dst\n1,2\n'],
    ['rewritten longer under the same header', 'src,dst\n1,2\n', 'src,dst\n1,3\n4,5\n'],
    ['changed just ahead of the offset', `${filler}1 2\n`, `${filler}1 3\n4 5\n`],
    ['changed at its head', `1 2\n${filler}`, `1 3\n${filler}`],
    ['another archive', gzipSync('1 2\n'), gzipSync('1 3\n4 5\n')],
  ])('is refused when %s, or added on request', async (_, before, after) => {
    const file = fileOf(before);
    const from = await positionOf(file);
    writeFileSync(file, after);
    const { error, chunks } = await attempt(file, { from });
    expect(error.message).toMatch(/no longer matches.*--fresh.*--add-changed/);
    expect(chunks).toEqual([]);
    const added = await read(file, { from, addChanged: true });
    expect(added.edges).toBe((await read(file)).edges);
    expect((await read(file, { from: added.position })).edges).toBe('');
  });

  test('is noticed among the records that a cut passes over', async () => {
    const file = fileOf('1 2\n2 3\n');
    const from = stored(positionAfter((await read(file)).chunks[0], 1));
    writeFileSync(file, '5 6\n2 3\n');
    expect((await attempt(file, { from })).error.message).toMatch(/no longer matches/);
  });
});

test('a moved or copied file is the same file, and a namesake is not', async () => {
  const file = fileOf('1 2\n2 3');
  const from = await positionOf(file);
  const copy = join(scratch(), 'edges');
  copyFileSync(file, copy);
  appendFileSync(copy, '4\n');
  renameSync(file, `${file}.moved`);
  expect(await belongsTo(from, copy)).toBe(true);
  expect(await belongsTo(from, `${file}.moved`)).toBe(true);
  expect(await belongsTo(from, fileOf('1 2\n5 6\n'))).toBe(false);
  const { edges, position } = await read(copy, { from });
  expect(edges).toBe('2-34');
  expect(position.sources.map(({ path }) => path)).toEqual([copy]);
});

describe('a last line without its line break', () => {
  test('comes alone, and is kept in the position', async () => {
    const { chunks, position } = await read(fileOf('+ 1 2 5\n- é 3 6'), {
      opColumn: 1,
      timeColumn: 4,
      needsTimes: true,
    });
    expect(chunks.map(({ count, provisional }) => [count, provisional])).toEqual([
      [1, undefined],
      [1, true],
    ]);
    expect(position.sources[0].offset).toBe(8);
    expect(plainRecords(pendingChunk(position))).toEqual([
      { source: 'é', target: '3', time: 6000, removal: true },
    ]);
  });

  test.each(['1 2\n12 3', '12 3'])('is read again as it has become, in %j', async (content) => {
    const file = fileOf(content);
    const from = await positionOf(file);
    expect((await read(file, { from })).chunks.map((chunk) => chunk.provisional)).toEqual([true]);
    appendFileSync(file, '4\n');
    const { edges, position } = await read(file, { from });
    expect([edges, pendingChunk(position)]).toEqual(['12-34', undefined]);
  });

  test('may be skipped now and good later', async () => {
    const file = fileOf('1 2\n12');
    const from = await positionOf(file, { onError: 'skip' });
    expect(pendingChunk(from)).toMatchObject({ count: 0, skippedAt: [0] });
    appendFileSync(file, ' 3\n');
    expect((await read(file, { from })).edges).toBe('12-3');
  });

  test('is counted for good, once, when another input comes first', async () => {
    const [a, b] = [fileOf('1 2\n2 3', 'a'), fileOf('5 6\n', 'b')];
    const second = await read(b, { from: await positionOf(a) });
    expect(second.edges).toBe('2-3 5-6');
    expect(second.chunks.some((chunk) => chunk.provisional)).toBe(false);
    appendFileSync(a, '\r\n3 4\nx\n');
    const { edges, error } = await attempt(a, { from: second.position });
    expect([edges, error.line]).toEqual(['3-4', 4]);
  });

  test('is not lost with its file', async () => {
    const file = fileOf('1 2\n2 3');
    const from = await positionOf(file);
    writeFileSync(file, '8 9\n');
    expect((await read(file, { from, addChanged: true })).edges).toBe('2-3 8-9');
  });

  test('that grows after counting for good is refused before anything is read', async () => {
    const [a, b] = [fileOf('1 2', 'a'), fileOf('5 6\n', 'b')];
    const from = await positionOf([a, b]);
    appendFileSync(a, '3\n');
    appendFileSync(b, '6 7\n');
    const { error, chunks } = await attempt([b, a], { from });
    expect(error).toBeInstanceOf(UnsoundGraph);
    expect([error.canReread, error.line, chunks]).toEqual([true, 1, []]);
    expect((await attempt(a, { from })).error.canReread).toBe(false);
    const withPipe = { sources: [...from.sources, { path: '-', offset: 4 }] };
    expect((await attempt([a, b], { from: withPipe })).error.canReread).toBe(false);
  });
});

describe('a folder', () => {
  test('is its parts in order, each with its own header', async () => {
    const folder = scratch({
      'part-10.csv.gz': gzipSync('dst,src\n4,3\n'),
      'part-2.csv': 'src,dst\n1,2',
      'part-3.csv': '',
      'part-4.csv': 'src,dst\n',
      _SUCCESS: '',
      '.part-2.csv.crc': '\0\x01',
      'out.db': 'x',
    });
    for (const inner of ['_temporary', 'year=2024']) {
      mkdirSync(join(folder, inner));
      writeFileSync(join(folder, inner, 'part-0'), 'src,dst\n5,6\n');
    }
    const { edges, position } = await read(folder);
    expect(edges).toBe('1-2 3-4 5-6');
    writeFileSync(join(folder, 'part-0.csv'), 'src,dst\n7,8\n');
    expect(await belongsTo(position, folder)).toBe(true);
    expect((await read(folder, { from: position })).edges).toBe('7-8');
  });

  test('made by splitting a file keeps the columns of its one header', async () => {
    const folder = scratch({ xaa: 'n,src,dst\n0,1,2\n', xab: '1,2,3\n', xac: '2,3,4\n' });
    expect((await read(folder)).edges).toBe('1-2 2-3 3-4');
  });

  test('without parts is refused, unless a job has said that it succeeded', async () => {
    const marker = fileOf('', '_SUCCESS');
    expect((await read(dirname(marker))).chunks).toEqual([]);
    rmSync(marker);
    expect((await attempt(dirname(marker))).error.message).toMatch(/no part files/);
  });
});

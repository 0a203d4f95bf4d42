// Compression, Parquet and the samples.
import { readFileSync, readdirSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { InputError } from '../../src/errors.js';
import { positionAfter } from '../../src/input/placed-chunks.js';
import { NaiveGraph } from '../support/naive-graph.js';
import { mutated, parquetOf } from './forms.js';
import { attempt, fileOf, follow, read, stored } from './support.js';

const sample = (name) => readFileSync(`samples/formats/${name}`);
const CLUB = '1-2 1-3 2-3 2-4 3-4 4-5 5-6 4-6';

test.each(readdirSync('samples/formats'))('samples/formats/%s is the club', async (name) => {
  const { pairs } = await read(`samples/formats/${name}`);
  expect(new NaiveGraph(pairs).figures()).toMatchObject({ vertices: 6, edges: 8, triangles: 3 });
});

describe.each([
  ['gzip', gzipSync(sample('club.txt'))],
  ['bzip2', sample('club.txt.bz2')],
  ['zstd', sample('club.txt.zst')],
  ['xz', sample('club.txt.xz')],
])('%s', (kind, packed) => {
  test('is told by content, in several members, and resumes', async () => {
    const file = fileOf(Buffer.concat([packed, packed]));
    const { edges, chunks, said } = await read(file);
    expect([edges, said.includes(kind)]).toEqual([`${CLUB} ${CLUB}`, true]);
    const from = stored(positionAfter(chunks[0], 7));
    expect((await read(file, { from })).edges).toBe(`4-6 ${CLUB}`);
  });

  test('can be followed', async () => {
    const run = follow(fileOf(packed));
    await run.settle(8);
    expect(run.edges).toBe(CLUB);
  });

  test('is refused wherever it is cut off', async () => {
    for (let length = 11; length < packed.length; length += 7) {
      const { error } = await attempt(fileOf(packed.subarray(0, length)), { onError: 'skip' });
      expect(error?.message, `${length} bytes`).toMatch(`the ${kind} data is cut off`);
    }
  });

  test('when damaged, gives the same records or a clear error', async () => {
    const body = mutated(packed.subarray(10)).map((rest) =>
      Buffer.concat([packed.subarray(0, 10), rest]),
    );
    const property = fc.asyncProperty(body, async (bytes) => {
      const { error, edges } = await attempt(fileOf(bytes), { onError: 'skip' });
      if (error) expect(error).toBeInstanceOf(InputError);
      else expect(edges).toBe(CLUB);
    });
    await fc.assert(property, { seed: 7, numRuns: Number(process.env.RUNS ?? 40) });
  });
});

test('a cut-off archive keeps its whole lines, and counts no part of one', async () => {
  const packed = gzipSync('1000 2000\n'.repeat(5000), { level: 0 });
  const { error, pairs } = await attempt(fileOf(packed.subarray(0, 30_023)));
  expect(error.message).toMatch(/cut off/);
  expect(pairs).toEqual(Array(3000).fill(['1000', '2000']));
});

test('zeros may pad gzip, but nothing may hide behind them', async () => {
  const [packed, zeros] = [gzipSync('1 2\n'), Buffer.alloc(600_000)];
  expect((await read(fileOf(Buffer.concat([packed, zeros])))).edges).toBe('1-2');
  expect((await attempt(fileOf(Buffer.concat([packed, zeros, packed])))).error.message).toMatch(
    /damaged/,
  );
});

describe('Parquet', () => {
  test('keeps long ids to the digit, and reads times and operations', async () => {
    const file = fileOf(
      parquetOf([
        { name: 'timestamp', data: [new Date(5), new Date(6)], type: 'TIMESTAMP' },
        { name: 'Target', data: [9007199254740993n, 4n], type: 'INT64' },
        { name: 'Source', data: [1, -2], type: 'DOUBLE' },
        { name: 'sign', data: [1, -1], type: 'INT32' },
      ]),
    );
    expect((await read(file, { needsTimes: true, opColumn: 'sign' })).records).toEqual([
      { source: '1', target: '9007199254740993', time: 5, removal: false },
      { source: '-2', target: '4', time: 6, removal: true },
    ]);
  });

  test('keeps whole decimals to the digit', async () => {
    const decimal = { converted_type: 'DECIMAL', scale: 0, repetition_type: 'REQUIRED' };
    const schema = [
      { name: 'root', num_children: 2 },
      { name: 'src', type: 'FIXED_LEN_BYTE_ARRAY', type_length: 16, precision: 38, ...decimal },
      { name: 'dst', type: 'INT64', precision: 18, ...decimal },
    ];
    const columns = [
      { name: 'src', data: [10n ** 25n + 1n] },
      { name: 'dst', data: [9007199254740993n] },
    ];
    expect((await read(fileOf(parquetOf(columns, { schema })))).edges).toBe(
      '10000000000000000000000001-9007199254740993',
    );
  });

  test('a null is a bad row', async () => {
    const file = fileOf(
      parquetOf([
        { name: 'src', data: ['a', null, 'c'] },
        { name: 'dst', data: ['b', 'x', 'd'] },
      ]),
    );
    const { edges, error, position } = await attempt(file);
    expect([edges, error.line]).toEqual(['a-b', 2]);
    const rest = await read(file, { from: position, onError: 'skip' });
    expect([rest.edges, rest.skipped]).toEqual(['c-d', 1]);
    expect((await read(file, { from: rest.position })).chunks).toEqual([]);
  });

  test('is refused when cut off, and read when compressed', async () => {
    const whole = sample('club.parquet');
    expect((await attempt(fileOf(whole.subarray(0, -20)))).error.message).toMatch(/cut off/);
    expect((await read(fileOf(gzipSync(whole)))).edges).toBe((await read(fileOf(whole))).edges);
  });
});

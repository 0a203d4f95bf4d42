import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { int64, tableFromArrays, tableToIPC, timestamp } from '@uwdata/flechette';
import { expect, test } from 'vitest';
import { positionAfter } from '../../src/input/placed-chunks.js';
import { parquetOf } from './forms.js';
import { attempt, fileOf, read, stored } from './support.js';

const arrowOf = (columns, format = 'file', options = {}) =>
  Buffer.from(tableToIPC(tableFromArrays(columns, { maxBatchRows: 2, ...options }), { format }));

test.each(['file', 'stream'])('an Arrow %s gives text, long integers and times', async (format) => {
  const columns = {
    src: ['é', 'b', 'é'],
    dst: [9007199254740993n, 2n, 3n],
    time: [1e3, 2e3, 3e3].map((ms) => new Date(ms)),
  };
  const bytes = arrowOf(columns, format, { types: { dst: int64(), time: timestamp() } });
  for (const content of [bytes, gzipSync(bytes)]) {
    const { edges, records, said } = await read(fileOf(content), { needsTimes: true });
    expect([edges, records.map(({ time }) => time)]).toEqual([
      'é-9007199254740993 b-2 é-3',
      [1e3, 2e3, 3e3],
    ]);
    expect(said).toContain('Arrow');
  }
});

test.each(['lz4', 'zstd'])("pandas' Feather in %s reads as its CSV does", async (codec) => {
  const { edges } = await read(`test/fixtures/club.${codec}.feather`);
  expect(edges).toBe((await read('samples/formats/club.csv')).edges);
});

test('reading goes on from any row', async () => {
  const file = fileOf(arrowOf({ src: [1, 2, 3, 4, 5], dst: [2, 3, 4, 5, 6] }));
  const from = stored(positionAfter((await read(file)).chunks[0], 3));
  expect((await read(file, { from })).edges).toBe('4-5 5-6');
});

test('a null is a bad row, and a file that is cut off is refused', async () => {
  const { error } = await attempt(fileOf(arrowOf({ src: [1, null], dst: [2, 3] })));
  expect(error.message).toMatch(/line 2: the source is null/);
  const whole = readFileSync('test/fixtures/club.lz4.feather');
  await expect(read(fileOf(whole.subarray(0, -40)))).rejects.toThrow(/cut off/);
});

test('typed columns are weighed by their values too', async () => {
  const rows = [...Array(30).keys()];
  const columns = {
    folio: rows.map((i) => 500 + i),
    de: rows.map((i) => `c${i % 9}`),
    para: rows.map((i) => `c${(i + 1) % 10}`),
  };
  const parquet = parquetOf(Object.entries(columns).map(([name, data]) => ({ name, data })));
  for (const content of [arrowOf(columns), parquet])
    expect((await read(fileOf(content))).said).toContain('edges from "de" to "para"');
});

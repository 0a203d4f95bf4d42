import { rmSync, truncateSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { ParquetFolder } from '../../src/events/parquet-outlet.js';
import { scratch } from '../support/program.js';
import { parquetRows, partsOf } from './support.js';

const range = (first, count) => Array.from({ length: count }, (_, i) => first + i);

/** Writes the records, and gives the mark after them as a checkpoint would hold it. */
function write(outlet, records) {
  const cells = new Map([['record', Float64Array.from(records)]]);
  outlet.write([{ count: records.length, cells, listed: [], texts: [] }]);
  return JSON.parse(JSON.stringify(outlet.mark()));
}

const recordsIn = async (folder) => (await parquetRows(folder)).map(({ record }) => record);

it('goes back to any mark, through several parts', async () => {
  const folder = join(scratch(), 'e.parquet');
  const first = new ParquetFolder(folder, ['record']);
  const marks = range(0, 270).map((record) => write(first, [record]));
  expect(partsOf(folder)).toHaveLength(3);
  for (const last of [269, 256, 255, 130, 127, 5]) {
    const large = [2 ** 32 + 5, Number.MAX_SAFE_INTEGER];
    write(new ParquetFolder(folder, ['record'], marks[last]), large);
    expect(await recordsIn(folder)).toEqual([...range(0, last + 1), ...large]);
  }
});

it('leaves a large part as it is, and notices when that is harmed', async () => {
  const folder = join(scratch(), 'e.parquet');
  const outlet = new ParquetFolder(folder, ['record']);
  const many = range(0, 700_000).map((i) => i * 4_294_967_311);
  write(outlet, many);
  const mark = write(outlet, [7]);
  const [large, small] = partsOf(folder);
  expect(small).toMatch(/part-00000002.parquet$/);
  expect((await recordsIn(folder)).join() === [...many, 7].join()).toBe(true);
  truncateSync(large, 1000);
  expect(() => new ParquetFolder(folder, ['record'], mark)).toThrow(/cut short/);
  rmSync(large);
  expect(() => new ParquetFolder(folder, ['record'], mark)).toThrow(/has lost part-00000001/);
});

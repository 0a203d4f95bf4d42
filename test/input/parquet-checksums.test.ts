// The files were written by pyarrow with write_page_checksum: two row groups of 20 rows, in plain
// pages of 10 sources, and with a dictionary of targets.
import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { attempt, fileOf, read } from './support.js';

const PAIRS = Array.from({ length: 40 }, (_, i) => [`${i}`, `v${i % 7}`]);
const int64 = (value) => Buffer.from(BigInt64Array.of(BigInt(value)).buffer);

describe.each([1, 2])('pages of version %d', (version) => {
  const sound = readFileSync(`test/fixtures/parquet/checksums-v${version}.parquet`);

  function changedAt(bytes) {
    const damaged = Buffer.from(sound);
    damaged[sound.indexOf(bytes)] ^= 1;
    return fileOf(damaged);
  }

  test('are read when sound', async () => {
    expect((await read(fileOf(sound))).pairs).toEqual(PAIRS);
  });

  test.each([
    ['a dictionary', 'v3', 0, 'rows 1 to 20'],
    ['a later page of a later row group', Buffer.concat([35, 36].map(int64)), 20, 'rows 21 to 40'],
  ])('a change in %s is found before its rows count', async (_, bytes, counted, rows) => {
    const { error, pairs } = await attempt(changedAt(bytes), { onError: 'skip' });
    expect(error.message).toMatch(`the Parquet data is damaged (a page of ${rows} fails`);
    expect(pairs).toEqual(PAIRS.slice(0, counted));
  });
});

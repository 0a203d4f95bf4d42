import { writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { InputError } from '../../src/errors.js';
import { MAX_ID_BYTES, MAX_LINE_BYTES } from '../../src/input/limits.js';
import { attempt, fileOf, read } from './support.js';

const long = (bytes) => 'x'.repeat(bytes);
const json = (line) => `{"src":1,"dst":2}\n${line}\n{"src":2,"dst":3}\n`;

// In each, the records 1-2 and 2-3 lie on either side of the bad line.
test.each([
  ['one field', '1 2\n4\n2 3\n', 2, /expected 2 columns, found 1/],
  ['one field between comments', '1 2\n# a\n   oops\n# b\n2 3\n', 3, /expected 2 columns/],
  ['an empty id', 'src,dst\r\n1,2\r\n4,\r\n2,3\r\n', 3, /target is empty/],
  ['an empty id between tabs', '1\t2\t9\n4\t\t9\n2\t3\t9\n', 2, /target is empty/],
  ['an unquoted separator', 'src,dst\n1,2\nDoe, J,Roe\n2,3\n', 3, /needs double quotes/],
  ['a quote left open', '1,2\n4,"5\n2,3\n', 2, /quote is never closed/],
  ['a quote that a later one seems to close', '1,2\n4,"5\n2,"3"\n', 2, /quote is never closed/],
  ['a zero inside an id', '1 2\n4\0 5\n2 3\n', 2, /not text/],
  ['binary data', Buffer.from('1 2\n\x02\xff 5\n2 3\n', 'latin1'), 2, /binary data/],
  ['half a character', Buffer.from('\ufeff1 2\n\ud800 5\n2 3\n', 'utf16le'), 2, /not valid utf-16/],
  ['a long id', `1 2\n4 ${long(MAX_ID_BYTES + 1)}\n2 3\n`, 2, /limit of 65535 bytes/],
  ['a long line', `1 2\n4 5 ${long(3 * MAX_LINE_BYTES)}\r\n2 3\n`, 2, /limit of 1 MiB/],
  ['broken JSON', json('{"src":4,"dst":5'), 2, /not valid JSON/],
  ['a missing key', json('{"src":4}'), 2, /target \(key "dst"\) is missing/],
  ['null', json('{"src":null,"dst":5}'), 2, /is null/],
  ['deep nesting', json('['.repeat(100_000)), 2, /not valid JSON/],
  ['half a pair of escapes', json('{"src":"\\ud800","dst":5}'), 2, /not text/],
  ['a vertex past the header', '%%MatrixMarket\n3 3 3\n1 2\n4 1\n2 3\n', 4, /vertices 1 to 3/],
  ['vertex 0', 'p edge 3 3\ne 1 2\ne 0 1\ne 2 3\n', 3, /vertices 1 to 3/],
])('%s stops the reading at its line, or is skipped', async (_, content, line, cause) => {
  const file = fileOf(content);
  const stopped = await attempt(file);
  expect(stopped.edges).toBe('1-2');
  expect(stopped.error).toBeInstanceOf(InputError);
  expect(stopped.error).toMatchObject({ file, line, message: expect.stringMatching(cause) });

  const rest = await read(file, { from: stopped.position, onError: 'skip' });
  expect([rest.edges, rest.skipped]).toEqual(['2-3', 1]);
  expect(rest.said).toContain(`line ${line}: skipped`);
});

test('a mended line is read on from', async () => {
  const file = fileOf('1 2\n2\n3 4\n');
  const { position } = await attempt(file);
  writeFileSync(file, '1 2\n2 3\n3 4\n');
  expect((await read(file, { from: position })).edges).toBe('2-3 3-4');
});

test('the limits are exact', async () => {
  const padded = (bytes) => fileOf(`1 2\n3 4 ${long(bytes - 4)}\n`);
  expect((await read(padded(MAX_LINE_BYTES - 1))).edges).toBe('1-2 3-4');
  expect((await attempt(padded(MAX_LINE_BYTES))).error.line).toBe(2);
  expect((await read(fileOf(`1 ${long(MAX_ID_BYTES)}\n`))).pairs[0][1]).toBe(long(MAX_ID_BYTES));
});

test('a long last line is counted once', async () => {
  for (const ending of ['', '\n']) {
    const file = fileOf(`1 2\n${long(2 * MAX_LINE_BYTES)}${ending}`);
    expect((await read(file, { onError: 'skip' })).skipped).toBe(1);
  }
});

test('an open quote swallows nothing, however much follows', async () => {
  for (const filler of ['3,4\n'.repeat(5000), `3,4,${long(5000)}\n`.repeat(500)]) {
    const { pairs, skipped } = await read(fileOf(`1,2\n1,"2\n${filler}`), { onError: 'skip' });
    expect([pairs.length, skipped]).toEqual([filler.split('\n').length, 1]);
  }
});

test("a hub's line in METIS may pass the usual limit", async () => {
  const leaves = Array.from({ length: 200_000 }, (_, i) => i + 2);
  const file = fileOf(`200001 200000\n${leaves.join(' ')}\n${'1\n'.repeat(200_000)}`, 'star.graph');
  const { chunks } = await read(file);
  expect(chunks.reduce((sum, chunk) => sum + chunk.count, 0)).toBe(400_000);
});

test('a skipped METIS line keeps its vertex number', async () => {
  const file = fileOf('3 2\n2\n1 x 3\n2\n', 'a.graph');
  expect((await read(file, { onError: 'skip' })).edges).toBe('1-2 3-2');
});

test('invalid bytes are bad where UTF-8 was asked for', async () => {
  const { error } = await attempt(fileOf(Buffer.from('\xe9 a\n', 'latin1')), { encoding: 'utf8' });
  expect(error.message).toMatch(/line 1: .* not valid utf-8/);
});

test('warnings are few, and add up', async () => {
  const { skipped, notices } = await read(fileOf(`1 2\n${'x\n'.repeat(100)}`), { onError: 'skip' });
  expect(skipped).toBe(100);
  expect(notices.filter((text) => text.includes('skipped:'))).toHaveLength(5);
  expect(notices.at(-1)).toBe('95 more bad lines were skipped');
});

test('a missing file is refused before any other is read', async () => {
  const file = fileOf('1 2\n');
  const { error, chunks } = await attempt([file, `${file}.gone`]);
  expect([error.message, chunks]).toEqual([`${file}.gone: no such file`, []]);
});

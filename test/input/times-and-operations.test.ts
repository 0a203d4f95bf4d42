import { expect, test } from 'vitest';
import { attempt, fileOf, read } from './support.js';

const NOON = Date.UTC(2024, 0, 31, 12);
const timesIn = async (content, options = {}) =>
  (await read(fileOf(content), { needsTimes: true, ...options })).records.map(({ time }) => time);

test.each([
  ['1706702400', NOON],
  ['1706702400.25', NOON + 250],
  ['1.7067024e9', NOON],
  ['1706702400123', NOON + 123],
  ['1706702400123000', NOON + 123],
  ['1706702400123000000', NOON + 123],
  ['0', 0],
  ['-1.5', -1500],
  ['2024-01-31', NOON - 12 * 3600e3],
  ['2024-01-31T12:00:00', NOON],
  ['2024-01-31 12:00', NOON],
  ['2024/01/31 12:00:00 UTC', NOON],
  ['2024-01-31T12:00:00.123Z', NOON + 123],
  ['2024-01-31T13:30:00+01:30', NOON],
  ['20240131T070000-0500', NOON],
])('the time %s', async (text, time) => {
  expect(await timesIn(`src,dst,time\n1,2,${text}\n`)).toEqual([time]);
  expect(await timesIn(`1 2 ${text}\n`, { timeColumn: 3 })).toEqual([time]);
  expect(await timesIn(`{"src":1,"dst":2,"timestamp":"${text}"}\n`)).toEqual([time]);
});

test.each([
  ['01/02/2024', /ambiguous/],
  ['20240131', /ambiguous/],
  ['20240131120000', /not understood/],
  ['2023-02-29', /not understood/],
  ['2024-01-31T25:00', /not understood/],
  ['', /not understood/],
])('the time %j is refused', async (text, message) => {
  const { error } = await attempt(fileOf(`src,dst,time\n1,2,${text}\n`), { needsTimes: true });
  expect(error.message).toMatch(message);
  expect(error.line).toBe(2);
});

test('a clock after a date keeps its zone between blanks', async () => {
  expect(await timesIn('1 2 2024-01-31 13:00:00 +0100\n', { timeColumn: 3 })).toEqual([NOON]);
  expect(await timesIn('1 2 2024-01-31 9:00\n', { timeColumn: 3 })).toEqual([NOON - 3 * 3600e3]);
});

test('a time column is found in a header, a comment or KONECT, and never guessed', async () => {
  expect(await timesIn('Timestamp,src,dst\n5,1,2\n')).toEqual([5000]);
  expect(await timesIn('# src dst time\n1 2 5\n')).toEqual([5000]);
  expect(await timesIn('% asym positive\n1 2 1 5\n')).toEqual([5000]);
  for (const content of ['1 2 1706702400\n', 'p edge 2 1\ne 1 2\n']) {
    expect((await attempt(fileOf(content), { needsTimes: true })).error.message).toMatch(
      /--time-column/,
    );
  }
});

test('without a window no time is read, but its column is no id', async () => {
  const { records } = await read(fileOf('soon 1 2\n'), { timeColumn: 1 });
  expect(records).toEqual([{ source: '1', target: '2' }]);
});

test.each([
  ['+ 1 2\n- 1 2\n', 1],
  ['1 2 1\n1 2 -1\n', 3],
  ['src,dst,action\n1,2,ADD\n1,2,Remove\n', 'action'],
  ['add,1,2\ndelete,1,2\n', 1],
  ['{"op":"+","src":1,"dst":2}\n{"op":-1,"src":1,"dst":2}\n', 'op'],
  ['[1,2,"add"]\n[1,2,"remove"]\n', 3],
])('operations in %j', async (content, opColumn) => {
  expect((await read(fileOf(content), { opColumn })).records).toEqual([
    { source: '1', target: '2', removal: false },
    { source: '1', target: '2', removal: true },
  ]);
});

test('no column is taken for operations without the flag, and an unknown one is bad', async () => {
  const file = fileOf('src,dst,op\n1,2,-1\n1,2,0\n');
  expect((await read(file)).chunks.some((chunk) => chunk.removals)).toBe(false);
  expect((await attempt(file, { opColumn: 'op' })).error.message).toMatch(
    /line 3: the operation "0"/,
  );
});

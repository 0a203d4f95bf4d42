import { appendFileSync } from 'node:fs';
import { parquetWriteBuffer } from 'hyparquet-writer';
import { expect, test } from 'vitest';
import { positionAfter } from '../../src/input/placed-chunks.js';
import { fileOf, read, stored } from './support.js';

const timed = { needsTimes: true, onError: 'skip' };
const linesOf = ({ chunks }) => chunks.flatMap((chunk) => [...(chunk.lines ?? [])]);

// Each record's time is the line that it starts on.
const CSV =
  '# a remark\nsource,target,time\na,b,3\n\n# more\nb,c,6\r\nbad\n"c\nd",e,8\ne,"f""",10\nf,g,11\n';
const JSON_LINES =
  '{"source":1,"target":2,"time":1}\n\n{"source":"\\u0061","target":2,"time":3}\n{\n{"source":3,"target":2,"time":5}\n';

test.each([
  ['a table', CSV, [3, 6, 8, 10, 11]],
  ['JSON Lines', JSON_LINES, [1, 3, 5]],
])('timed records of %s know their lines', async (_, text, lines) => {
  const path = fileOf(text);
  const outcome = await read(path, timed);
  expect(linesOf(outcome)).toEqual(lines);
  expect(outcome.chunks.find((chunk) => chunk.count).inputName).toBe(path);
});

test('lines are those of the file after a resume, also from inside a chunk', async () => {
  const path = fileOf(CSV);
  const first = await read(path, timed);
  const chunk = first.chunks.find(({ count }) => count);
  const inside = stored(positionAfter(chunk, 2));
  expect(linesOf(await read(path, { ...timed, from: inside }))).toEqual([8, 10, 11]);
  appendFileSync(path, '\ng,h,13\n');
  expect(linesOf(await read(path, { ...timed, from: first.position }))).toEqual([13]);
});

test('in Parquet they are rows', async () => {
  const columnData = [
    { name: 'source', data: ['a', null, 'c'] },
    { name: 'target', data: ['b', 'b', 'b'] },
    { name: 'time', data: [1, 2, 3] },
  ];
  const path = fileOf(Buffer.from(parquetWriteBuffer({ columnData })));
  expect(linesOf(await read(path, timed))).toEqual([1, 3]);
});

test('records without times carry no lines', async () => {
  expect(linesOf(await read(fileOf(CSV), { onError: 'skip' }))).toEqual([]);
});

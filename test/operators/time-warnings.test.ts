import { appendFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { Graph, fromPairs, readEdges } from '../../src/index.js';
import { reportsOf } from '../support/pipeline.js';
import { run, scratch } from '../support/program.js';

const START = 1_700_000_000;
const window = { milliseconds: 100_000 };
const range = (length, value) => Array.from({ length }, (_, i) => value(i));
const rowsOf = (times) => times.map((time, i) => `${i},${i + 1},${START + time}\n`).join('');

async function warningsOf(seconds, options = {}) {
  const said = [];
  const pairs = seconds.map((time, i) => [i, i + 1, { time: 1000 * time }]);
  const onNotice = (text) => said.push(text);
  await reportsOf(fromPairs(pairs), new Graph({ window }), { onNotice, ...options });
  return said;
}

describe('a mistyped time', () => {
  const text =
    `# a remark\nsource,target,time\n7001,7002,${START}\n\nbad\n7003,7004,${START}0\n` +
    rowsOf(range(1500, (i) => i));

  it('is told of with its line, and so are the records that it makes late', async () => {
    const cwd = scratch({ 'e.csv': text });
    const args = ['ingest', 'e.csv', '--window', '30d', '--on-error', 'skip'];
    const { code, rows, stderr } = await run(args, { cwd });
    expect([code, rows[0].late]).toEqual([0, 1500]);
    expect(stderr.match(/.*warning.*/g)).toEqual([
      expect.stringMatching(/^e\.csv, line 6: .*2508-09-16.* empties the 30d window/),
      expect.stringMatching(/^e\.csv, line 7: .* 10 of the first 10 .* late.*\(e\.csv, line 6\)/),
      expect.stringMatching(/^e\.csv, line 7: .* 1,000 of the first 1,000 /),
    ]);

    appendFileSync(join(cwd, 'e.csv'), `\n${rowsOf([1, 2, 3])}`);
    const resumed = await run(args, { cwd });
    expect(resumed.stderr).toMatch(/e\.csv, line 1508: .* 3 of the first 3 .*an earlier run/);
  });

  it("reaches the reader's onNotice, the same for any batch size", async () => {
    const path = join(scratch({ 'e.csv': text }), 'e.csv');
    const heard = async (batchSize) => {
      const said = [];
      const onNotice = (notice) => notice.includes('warning') && said.push(notice);
      const source = readEdges(path, { needsTimes: true, onError: 'skip', onNotice });
      await reportsOf(source, new Graph({ window }), { batchSize });
      return said;
    };
    const whole = await heard(1e6);
    expect(whole).toHaveLength(3);
    for (const batchSize of [2, 7]) expect(await heard(batchSize)).toEqual(whole);
  });
});

it('says nothing of times in order, nor of a rare late one', async () => {
  expect(await warningsOf(range(5000, (i) => (i % 200 === 199 ? -500 : 99 * i) / 2))).toEqual([]);
});

it('takes a leap of exactly the window for one that empties it', async () => {
  expect(await warningsOf([0, 99, 199])).toEqual([expect.stringMatching(/^record 3: .*empties/)]);
});

it('tells of a few gaps in a sparse feed, and still of a far longer one', async () => {
  const said = await warningsOf([...range(500, (i) => 200 * i), 1e9]);
  expect(said.map((text) => text.split(':')[0])).toEqual([2, 3, 4, 501].map((n) => `record ${n}`));
});

it('tells of late records that begin after a long run of good ones', async () => {
  const said = await warningsOf([0, -500, ...range(5000, (i) => i), ...range(20, (i) => i)]);
  expect(said).toEqual([expect.stringMatching(/^record 5003: .* late.*\(record 5002\)/)]);
});

it('tells of a short input that is newest first', async () => {
  expect(await warningsOf([400, 350, 200, 100])).toEqual([
    expect.stringMatching(/^record 3: warning: 2 of the first 2 .*Sort the input/),
  ]);
});

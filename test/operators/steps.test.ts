import { appendFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { lastValueFrom, toArray } from 'rxjs';
import { expect, it } from 'vitest';
import { Graph, emitEvery, fromPairs } from '../../src/index.js';
import { expectFigures, feeds, naiveGraphOf, pairsOf } from '../support/feeds.js';
import { counted } from '../support/pipeline.js';
import { run, scratch } from '../support/program.js';

const DAY = 86_400_000;

const stepped = (pairs, milliseconds, graph = new Graph(), options = {}) =>
  lastValueFrom(
    counted(fromPairs(pairs), graph, options).pipe(
      emitEvery(undefined, { step: { milliseconds } }),
      toArray(),
    ),
  );

it('reports each multiple once, of the records before the first that reaches it', () =>
  fc.assert(
    fc.asyncProperty(
      feeds({ removals: true, times: true, maxLength: 80 }),
      fc.constantFrom(700, 1000, 7000, 30_000),
      fc.constantFrom(undefined, 20, { milliseconds: 25_000 }),
      fc.constantFrom(1, 5, 1000),
      async (records, step, window, batchSize) => {
        const reports = await stepped(pairsOf(records), step, new Graph({ window }), { batchSize });
        expect(reports.pop()).toMatchObject({ records: records.length, final: true });
        const wanted = [];
        for (let time = step * (Math.floor(records[0]?.time / step) + 1); ; time += step) {
          const first = records.findIndex((record) => record.time >= time);
          if (first < 0) break;
          wanted.push({ time, records: first, final: false });
        }
        expect(reports).toMatchObject(wanted);
        for (const report of reports) {
          expectFigures(report, naiveGraphOf(records.slice(0, report.records), window));
        }
      },
    ),
    { seed: 7, numRuns: 40 },
  ));

it('goes on across resumes, with no step lost or told twice', async () => {
  const line = (u, v, day) => `${u},${v},${new Date(day * DAY).toISOString()}`;
  const parts = [
    `source,target,time\n${line(1, 2, 20_001)}\n${line(2, 3, 20_006)}\n`,
    `${line(3, 1, 20_002)}\nbad\n${line(3, 4, 20_021)}`,
    '',
    `\n${line(4, 1, 20_027)}\n`,
  ];
  const cwd = scratch();
  const args = ['ingest', 'e.csv', '--step', '7d', '--on-error', 'skip'];
  const seriesOf = async (...flags) =>
    (await run([...args, ...flags], { cwd })).rows.filter(({ final }) => !final);
  const series = [];
  for (const part of parts) {
    appendFileSync(join(cwd, 'e.csv'), part);
    series.push(...(await seriesOf()));
  }
  expect(series.map(({ time, records, skipped }) => [time / DAY, records, skipped])).toEqual([
    [20_006, 1, 0],
    [20_013, 3, 1],
    [20_020, 3, 1],
    [20_027, 4, 1],
  ]);
  expect(await seriesOf('--no-checkpoint')).toEqual(series);
  const table = await run([...args, '--no-checkpoint', '--format', 'table'], { cwd });
  expect(table.stdout).toContain('2024-10-10T00:00:00Z');
});

it.each([
  ['records without times', [[1, 2]], /needs a time on each record/],
  [
    'a leap of over a million steps',
    [
      [1, 2, { time: 0 }],
      [2, 3, { time: 2e9 }],
    ],
    /million steps of 1s/,
  ],
])('refuses %s', (_, pairs, message) => expect(stepped(pairs, 1000)).rejects.toThrow(message));

it('tells the step that a last line reaches only once it has grown', async () => {
  const cwd = scratch({ 'e.csv': 'source,target,time\n1,2,1741046400\n2,3,174113' });
  await run(['ingest', 'e.csv', '--step', '1d'], { cwd });
  appendFileSync(join(cwd, 'e.csv'), '2801\n');
  const { rows } = await run(['ingest', 'e.csv', '--step', '1d'], { cwd });
  expect(rows).toMatchObject([{ time: 1_741_132_800_000, records: 1 }, { final: true }]);
});

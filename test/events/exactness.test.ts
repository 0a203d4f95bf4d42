import { appendFileSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import fc from 'fast-check';
import { connect, forkJoin, lastValueFrom, take, tap, toArray } from 'rxjs';
import { describe, expect, it } from 'vitest';
import { Graph, checkpoint, emitEvents, fromPairs, loadGraph } from '../../src/index.js';
import { openCheckpoint, readEdges, scoreLinks } from '../../src/index.js';
import { expectGraph, feeds, linesOf, naiveGraphOf, pairsOf } from '../support/feeds.js';
import { skewedFeed } from '../support/feeds.js';
import { counted, reportsOf } from '../support/pipeline.js';
import { run, scratch } from '../support/program.js';
import { dataFile, describeWithData } from '../support/public-data.js';
import { eventsOf, expectEvents, naiveEvents, only } from './naive-events.js';

const RUNS = { seed: 16, numRuns: Number(process.env.EVENT_RUNS ?? 25) };
const batchSizes = fc.constantFrom(1, 2, 7, 64, 10_000);
const seconds = fc.integer({ min: 1, max: 80 }).map((n) => ({ milliseconds: 1000 * n }));

const KINDS = [false, true].flatMap((removals) => [
  { name: 'no window', removals, times: false, windows: fc.constant(undefined) },
  { name: 'a window of records', removals, times: false, windows: fc.integer({ min: 1, max: 90 }) },
  { name: 'a window of time', removals, times: true, windows: seconds },
]);

const feedsOf = (kind) => feeds({ ...kind, maxLength: 150 }).filter(({ length }) => length > 0);

describe.each(KINDS)('$name, removals: $removals', (kind) => {
  it('every column is that of the graph just before the record, and the graph is left whole', () =>
    fc.assert(
      fc.asyncProperty(
        feedsOf(kind),
        kind.windows,
        batchSizes,
        async (records, window, batchSize) => {
          const wanted = naiveEvents(records, window);
          const [graph, plain] = [new Graph({ window }), new Graph({ window })];
          const batches = counted(fromPairs(pairsOf(records)), graph, { batchSize });
          expectEvents(await eventsOf(batches, { columns: Object.keys(wanted[0]) }), wanted);
          expectGraph(graph, naiveGraphOf(records, window));
          await reportsOf(fromPairs(pairsOf(records)), plain);
          expect(graph.totals()).toEqual(plain.totals());
        },
      ),
      RUNS,
    ));

  it('any few columns, under any condition, are the same', () =>
    fc.assert(
      fc.asyncProperty(
        feedsOf(kind),
        kind.windows,
        batchSizes,
        fc.gen(),
        async (records, window, batchSize, draw) => {
          const all = naiveEvents(records, window);
          const names = Object.keys(all[0]);
          const columns = draw(fc.shuffledSubarray, names, { minLength: 1, maxLength: 3 });
          const counts = names.filter((name) =>
            /^(degree|triangles|commonN|componentS|record)/.test(name),
          );
          const tested = draw(fc.constantFrom, ...counts);
          const least = draw(fc.constantFrom, ...all)[tested];
          const batches = counted(fromPairs(pairsOf(records)), new Graph({ window }), {
            batchSize,
          });
          const events = await eventsOf(batches, { columns, when: `${tested}>=${least}` });
          expectEvents(
            events,
            only(
              all.filter((event) => event[tested] >= least),
              columns,
            ),
          );
        },
      ),
      RUNS,
    ));

  it('resuming at any record changes nothing', () =>
    fc.assert(
      fc.asyncProperty(
        feedsOf(kind),
        kind.windows,
        batchSizes,
        fc.nat(),
        async (records, window, batchSize, at) => {
          const folder = scratch();
          const [file, path] = [join(folder, 'edges'), join(folder, 'graph.db')];
          const wanted = naiveEvents(records, window);
          const reading = {
            ...{ header: false, sourceColumn: 1, targetColumn: 2, exactIds: true },
            ...(kind.removals && { opColumn: 3 }),
            ...(kind.times && { timeColumn: 4, needsTimes: true }),
          };
          const cut = 1 + (at % records.length);
          const events = [];
          for (const part of [records.slice(0, cut), records.slice(cut)]) {
            appendFileSync(file, linesOf(part).join(''));
            const store = openCheckpoint(path, { window });
            const source = readEdges(file, { ...reading, from: store.position });
            const batches = counted(source, store.graph, { batchSize }).pipe(checkpoint(store, 20));
            const columns = Object.keys(wanted[0]);
            events.push(...(await eventsOf(batches, { columns }).finally(() => store.close())));
          }
          expectEvents(events, wanted);
          expectGraph(loadGraph(path), naiveGraphOf(records, window));
        },
      ),
      { ...RUNS, numRuns: Math.ceil(RUNS.numRuns / 4) },
    ));
});

describe.each([
  { removals: false, window: undefined },
  { removals: true, window: undefined },
  { removals: true, window: 17_000 },
])('hubs and a dense core, removals: $removals, window: $window', ({ removals, window }) => {
  // Long enough for the three hubs' lists to get their hash tables.
  const records = skewedFeed(7, removals ? 50_000 : 25_000, removals);
  const eventsWith = (options, graph = new Graph({ window })) =>
    eventsOf(counted(fromPairs(pairsOf(records)), graph, options));

  it('are exact, and the same to the last bit for any threads and batches', async () => {
    const graph = new Graph({ window });
    const crew = { chunksBeforeStarting: 0 };
    const events = await eventsWith({ threads: 3, crew, batchSize: 2 ** 13 }, graph);
    const sample = only(naiveEvents(records, window, 1999), Object.keys(events[0]));
    expectEvents(
      events.filter(({ record }) => record % 1999 === 0),
      sample,
    );
    expectGraph(graph, naiveGraphOf(records, window));
    const alone = await eventsWith({ threads: 1, batchSize: 777 });
    expect(JSON.stringify(alone) === JSON.stringify(events)).toBe(true);
  });
});

it('scores a pair as links does, but for the rounding of a last bit', async () => {
  const records = skewedFeed(3, 20_000, false);
  const graph = new Graph();
  await reportsOf(fromPairs(pairsOf(records)), graph);
  const repeats = pairsOf(records.filter(({ u, v }) => u !== v).slice(0, 2000));
  const events = await eventsOf(counted(fromPairs(repeats), graph));
  const scores = {
    jaccard: 'jaccard',
    adamicAdar: 'adamic-adar',
    resourceAllocation: 'resource-allocation',
  };
  for (const [column, score] of Object.entries(scores)) {
    const rows = [];
    for await (const page of scoreLinks(graph, repeats, { score })) rows.push(...page);
    const errors = events.map(
      (event, i) => Math.abs(event[column] - rows[i].score) / rows[i].score,
    );
    expect(errors.filter((error) => error > Number.EPSILON)).toEqual([]);
    expect(errors.filter((error) => error === 0).length).toBeGreaterThan(1500);
  }
});

it('lists more common neighbours than one stretch holds', async () => {
  const leaves = Array.from({ length: 70_000 }, (_, i) => i + 2);
  const pairs = [
    ...leaves.flatMap((leaf) => [
      [0, leaf],
      [leaf, 1],
    ]),
    [0, 1],
    [1, 0],
    [2, 3],
  ];
  const options = {
    columns: ['common', 'trianglesU', 'resourceAllocation'],
    when: 'record>140000',
  };
  expect(await eventsOf(counted(fromPairs(pairs), new Graph()), options)).toEqual([
    { common: leaves.map(String), trianglesU: 0, resourceAllocation: 35_000 },
    { common: leaves.map(String), trianglesU: 70_000, resourceAllocation: 35_000 },
    { common: ['0', '1'], trianglesU: 1, resourceAllocation: 2 / 70_001 },
  ]);
});

it('branches of a shared pipeline have their own events, and one may leave', async () => {
  const records = skewedFeed(2, 300, true);
  const batches = counted(fromPairs(pairsOf(records)), new Graph({ window: 90 }), {
    batchSize: 40,
  });
  let observers;
  const branches = (shared) =>
    forkJoin([
      shared.pipe(emitEvents({ columns: ['degreeU'] }), take(50), toArray()),
      shared.pipe(
        tap(({ run }) => (observers = run.observers.length)),
        emitEvents(),
        toArray(),
      ),
    ]);
  const [few, all] = await lastValueFrom(batches.pipe(connect(branches)));
  expectEvents(all, only(naiveEvents(records, 90), Object.keys(all[0])));
  expect(few).toEqual(only(all.slice(0, 50), ['degreeU']));
  expect(observers).toBe(1);
});

describe('the library refuses', () => {
  const PAIRS = [
    [1, 2],
    [1, 2, { remove: true }],
  ];
  it.each([
    ['components with removals', { columns: ['sameComponent'] }, /never forgets/],
    ['times that the records lack', { when: 'time>5' }, /needs a time on each record/],
  ])('%s', (_, options, message) =>
    expect(eventsOf(counted(fromPairs(PAIRS), new Graph()), options)).rejects.toThrow(message),
  );

  it('an unknown column, at once', () => {
    expect(() => emitEvents({ columns: ['degree'] })).toThrow(/no column "degree".*degreeU/);
  });
});

describeWithData('CollegeMsg', () => {
  it.each([
    ['events', []],
    ['events-30d', ['--window', '30d', '--time-column', '3']],
  ])('gives the reference %s', async (name, flags) => {
    const text = gunzipSync(readFileSync(dataFile(`reference/CollegeMsg.${name}.jsonl.gz`)));
    const wanted = String(text)
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line));
    const file = dataFile('temporal/CollegeMsg.txt.gz');
    const { stdout } = await run(['ingest', file, '--no-checkpoint', '--events', '-', ...flags]);
    const lines = stdout.trimEnd().split('\n');
    expect(lines).toHaveLength(59_835);
    const rows = lines.filter((_, i) => (i + 1) % 50 === 0).map((line) => JSON.parse(line));
    const columns = Object.keys(rows[0]).filter((column) => column !== 'time');
    expectEvents(only(rows, columns), wanted);
  });
});

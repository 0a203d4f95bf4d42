import * as fs from 'node:fs';
import { join } from 'node:path';
import { parse } from 'csv-parse/sync';
import { describe, expect, it } from 'vitest';
import { readStatus } from '../../checkpoints/status.js';
import { parseCondition } from '../../src/events/conditions.js';
import {
  CheckpointError,
  Graph,
  InputError,
  UsageError,
  checkpoint,
  fromPairs,
  ingest,
  openCheckpoint,
  readEdges,
} from '../../src/index.js';
import { counted, reportsOf } from '../support/pipeline.js';
import { run, scratch, start, until } from '../support/program.js';
import { eventsOf } from './naive-events.js';
import { contentOf, parquetRows, partsOf } from './support.js';

const EDGES = '1 2\n2 3\n3 1\n3 4\n1 2\n4 4\n';
const read = (cwd, name) => fs.readFileSync(join(cwd, name), 'utf8');

/** The program's own ingest, without the cost of starting the program. */
const ingestIn = (cwd, input, { db, events, ...options }) =>
  ingest(join(cwd, input), {
    ...options,
    db: db && join(cwd, db),
    events: events && join(cwd, events),
  });

describe('--when', () => {
  const PAIRS = [
    [1, 2],
    [2, 'a b'],
    ['a b', 1],
    [10, 2],
    [2, 1],
    [9, 9],
  ].map(([u, v], i) => [...[u, v], { time: Date.UTC(2025, 0, i + 1) }]);

  it.each([
    [['commonNeighbors>=1'], [3, 5]],
    [[' degreeU  == 1 '], [2, 3]],
    [
      ['record!=2', 'record<4'],
      [1, 3],
    ],
    [['jaccard>.25', 'adamicAdar>1.4e0'], [3]],
    [['record<=2'], [1, 2]],
    [['change=repeat'], [5]],
    [['change!=add'], [5, 6]],
    [['sameComponent=false'], [1, 2, 4]],
    [['u="a b"'], [3]],
    [['v=02'], []],
    [
      ['u!=nobody', 'u>2'],
      [3, 4, 6],
    ],
    [['time>=2025-01-05'], [5, 6]],
    [[`time<${Date.UTC(2025, 0, 2)}`], [1]],
  ])('%j keeps records %j', async (when, records) => {
    const events = await eventsOf(counted(fromPairs(PAIRS), new Graph()), { when });
    expect(events.map(({ record }) => record)).toEqual(records);
  });

  it.each([
    ...['', 'commonNeighbors', 'commonNeighbors>', 'commonNeighbors=>5', 'u=>5', 'degree>3'],
    ...['constructor=1', 'degreeU>degreeV', 'degreeU>1 && degreeV>1', 'u=a and v=b', 'u="a'],
    ...['degreeU>process.exit(0)', 'degreeU>0x10', 'change=added', 'change<add', 'common=1'],
    ...['sameComponent=1', 'time>soon'],
  ])('%j is a usage error that lists the columns', (text) => {
    expect(() => parseCondition(text)).toThrow(UsageError);
    expect(() => parseCondition(text)).toThrow(/columns are record, u, v, .* common$/);
  });
});

it('ids stay text in every format', async () => {
  const ids = ['007', '7', '=1+1', 'a,b', '"q"', 'é\u{1f600}', '12345678901234567890'];
  const pairs = [
    ...ids.flatMap((id) => [
      ['x', id],
      [id, 'y'],
    ]),
    ['x', 'y'],
  ];
  const lines = pairs.map(([source, target]) => `${JSON.stringify({ source, target })}\n`);
  const cwd = scratch({ 'edges.jsonl': lines.join('') });
  const args = ['ingest', 'edges.jsonl', '--no-checkpoint', '--event-columns', 'u,v,common'];
  const { rows } = await run([...args, '--events', '-'], { cwd });
  expect(rows.map(({ u, v }) => [u, v])).toEqual(pairs);
  expect(rows.at(-1).common).toEqual(['7', ids[6], '"q"', '007', '=1+1', 'a,b', ids[5]]);

  for (const name of ['e.parquet', 'e.csv', 'e.tsv'])
    await ingestIn(cwd, 'edges.jsonl', { events: name, eventColumns: 'u,v,common' });
  expect(await parquetRows(join(cwd, 'e.parquet'))).toEqual(rows);
  const inert = (id) => (id === '=1+1' ? `'${id}` : id);
  const cells = parse(read(cwd, 'e.csv'), { columns: true }).map(({ u, v }) => [u, v]);
  expect(cells).toEqual(pairs.map((pair) => pair.map(inert)));
  expect(read(cwd, 'e.tsv')).toMatch(/^u\tv\tcommon\nx\t007\t\n007\ty\t\n/);
});

it('reports go only to --out when the events take standard output', async () => {
  const cwd = scratch({ edges: EDGES });
  const { rows } = await run(['ingest', 'edges', '--events', '-', '--out', 'reports'], { cwd });
  expect(rows.map(({ change }) => change).join()).toBe('add,add,add,add,repeat,loop');
  expect(JSON.parse(read(cwd, 'reports'))).toMatchObject({ records: 6, final: true });
});

it('has the column time where times are read, and no components where edges can leave', async () => {
  const header = async (options) => {
    const cwd = scratch({ 'f.csv': fs.readFileSync('samples/follows.csv') });
    await ingestIn(cwd, 'f.csv', { events: 'e.csv', ...options });
    return read(cwd, 'e.csv').split('\n')[0];
  };
  expect(await header({})).toMatch(/^record,u,v,change,.*,sameComponent$/);
  expect(await header({ timeColumn: 'time' })).toMatch(/^record,u,v,time,.*,sameComponent$/);
  expect(await header({ opColumn: 'action' })).toMatch(/^record,u,v,change,.*Allocation$/);
  expect(await header({ eventColumns: 'time,u' })).toBe('time,u');
});

it('warns of a time in a condition that looks like seconds', async () => {
  const args = ['ingest', 'samples/follows.csv', '--no-checkpoint', '--events', '-', '--when'];
  expect((await run([...args, 'time>1741400000'])).stderr).toContain('compares with 1970-01-21');
  expect((await run([...args, 'time>2025-01-20'])).stderr).not.toContain('warning');
});

it('a result with no rows still has its columns', async () => {
  const cwd = scratch({ edges: EDGES });
  for (const events of ['e.csv', 'e.parquet'])
    await ingestIn(cwd, 'edges', { events, when: 'degreeU>9', eventColumns: 'u,v' });
  expect(read(cwd, 'e.csv')).toBe('u,v\n');
  expect(partsOf(join(cwd, 'e.parquet'))).toHaveLength(1);
  expect(await parquetRows(join(cwd, 'e.parquet'))).toEqual([]);
});

it.each([['--db', 'graph.db'], ['--no-checkpoint']])(
  'keeps the rows before a bad line (%s)',
  async (...flags) => {
    const cwd = scratch({ edges: `${EDGES.repeat(50)}5\n${EDGES}` });
    const { code } = await run(['ingest', 'edges', ...flags, '--events', 'e.parquet'], { cwd });
    expect(code).toBe(1);
    expect(await parquetRows(join(cwd, 'e.parquet'))).toHaveLength(300);
  },
);

it.each([
  [['--events', '-', '--when', 'neighbours>3'], 2, /names no column.*commonNeighbors/],
  [['--events', '-', '--event-columns', 'u,w'], 2, /no column "w"/],
  [['--when', 'degreeU>3'], 2, /goes with --events or --serve/],
  [['--events', '-', '--window', '5', '--when', 'sameComponent=true'], 2, /never forgets/],
  [['--events', 'e', '--out', 'e'], 2, /cannot share/],
  [['--events', '-', '--out', '-'], 2, /cannot share/],
  [['--events', 'e.csv.gz'], 2, /does not compress/],
  [['--events', 'in/edges'], 1, /it is an input/],
  [['--events', 'in/new.parquet'], 1, /would be read as part of the input/],
  [['--events', 'in.db'], 1, /or the checkpoint/],
  [['--events', 'nowhere/e'], 1, /folder does not exist/],
  [['--events', 'file.parquet'], 1, /a folder of parts/],
  [['--events', 'theirs.parquet'], 1, /holds data.parquet/],
])('refuses %j', async (flags, code, message) => {
  const cwd = scratch({ 'file.parquet': 'theirs' });
  for (const name of ['in/edges', 'theirs.parquet/data.parquet']) {
    fs.mkdirSync(join(cwd, name, '..'));
    fs.writeFileSync(join(cwd, name), EDGES);
  }
  const before = fs.readdirSync(cwd, { recursive: true });
  expect(await run(['ingest', 'in', ...flags], { cwd })).toMatchObject({
    code,
    stderr: expect.stringMatching(message),
  });
  expect(fs.readdirSync(cwd, { recursive: true })).toEqual(before);
});

it('the program refuses to resume without its events, unless it is given --new-events', async () => {
  const cwd = scratch({ edges: EDGES });
  await ingestIn(cwd, 'edges', { db: 'edges.db', events: 'e.csv' });
  expect(await run(['ingest', 'edges'], { cwd })).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/made with --events \S*e.csv/),
  });
  expect((await run(['ingest', 'edges', '--new-events'], { cwd })).code).toBe(0);
});

describe.each(['e.jsonl', 'e.parquet'])('resuming %s', (name) => {
  async function begun() {
    const cwd = scratch({ edges: EDGES });
    const resume = (options) =>
      ingestIn(cwd, 'edges', { db: 'edges.db', events: name, ...options });
    await resume();
    fs.appendFileSync(join(cwd, 'edges'), '4 1\n');
    const path = join(cwd, name);
    return { cwd, resume, path, file: name === 'e.jsonl' ? path : partsOf(path)[0] };
  }

  it.each([
    ['cut short', (file) => fs.truncateSync(file, fs.statSync(file).size - 9), /cut short/],
    [
      'replaced',
      (file) => fs.writeFileSync(file, fs.readFileSync(file).fill(32, 30, 34)),
      /replaced/,
    ],
    ['deleted', (file) => fs.rmSync(file), /is gone|has lost part/],
  ])('refuses a file that was %s, and goes on once it is back', async (_, harm, message) => {
    const { cwd, resume, path, file } = await begun();
    const bytes = () => fs.existsSync(file) && fs.readFileSync(file);
    const whole = bytes();
    harm(file);
    const harmed = bytes();
    const refused = resume();
    await expect(refused).rejects.toThrow(CheckpointError);
    await expect(refused).rejects.toThrow(message);
    expect(bytes()).toEqual(harmed);
    fs.writeFileSync(file, whole);
    await resume();
    await resume({ events: `whole-${name}`, db: undefined });
    expect(await contentOf(path)).toBe(await contentOf(join(cwd, `whole-${name}`)));
  });

  it('refuses other flags, or none, but follows a file that has moved', async () => {
    const { cwd, resume, path } = await begun();
    const before = await contentOf(path);
    for (const options of [
      { events: undefined },
      { events: 'e.csv' },
      { when: 'degreeU>0' },
      { eventColumns: 'u,v' },
    ])
      await expect(resume(options)).rejects.toThrow(`made with --events ${path}`);
    const toStream = await run(['ingest', 'edges', '--events', '-'], { cwd });
    expect(toStream.stderr).toContain(`made with --events ${path}`);
    expect(await contentOf(path)).toBe(before);
    expect(readStatus(join(cwd, 'edges.db')).report.records).toBe(6);
    fs.renameSync(path, join(cwd, `moved-${name}`));
    await resume({ events: `moved-${name}` });
    expect(await contentOf(join(cwd, `moved-${name}`))).toContain('"record":7');
  });

  it('refuses to go on after the library has counted records without it', async () => {
    const { cwd, resume } = await begun();
    const store = openCheckpoint(join(cwd, 'edges.db'));
    const source = readEdges(join(cwd, 'edges'), { from: store.position });
    await reportsOf(source, store.graph, { save: checkpoint(store) }).finally(() => store.close());
    await expect(resume()).rejects.toThrow(/after number 6 were counted without/);
  });

  it('--new-events starts a new file, replaces none, and may stay on the command line', async () => {
    const { cwd, resume } = await begun();
    const anew = { newEvents: true, eventColumns: 'record' };
    await expect(resume(anew)).rejects.toThrow(/Move this one away/);
    await resume({ ...anew, events: `new-${name}` });
    fs.appendFileSync(join(cwd, 'edges'), '4 2\n');
    await resume({ ...anew, events: `new-${name}` });
    expect((await contentOf(join(cwd, `new-${name}`))).match(/\d+/g)).toEqual(['7', '8']);
    await resume({ newEvents: true, events: undefined });
    await resume({ events: undefined });
    await expect(resume()).rejects.toThrow(/8 records were counted without/);
  });

  it('--fresh starts the file over, but not before the input has given something', async () => {
    const { resume, path } = await begun();
    const before = await contentOf(path);
    await expect(resume({ fresh: true, sourceColumn: 'nope' })).rejects.toThrow(InputError);
    expect(await contentOf(path)).toBe(before);
    await resume({ fresh: true, eventColumns: 'record' });
    expect((await contentOf(path)).match(/\d+/g).join('')).toBe('1234567');
  });

  it('stops, and saves no more, if the file is taken away in mid-run', async () => {
    const { cwd, path } = await begun();
    const running = start(['ingest', 'edges', '--follow', '--events', name], { cwd });
    await until(() => readStatus(join(cwd, 'edges.db')).report.records === 7);
    fs.renameSync(path, join(cwd, 'away'));
    fs.appendFileSync(join(cwd, 'edges'), '4 2\n');
    expect(await running.ended).toMatchObject({
      code: 1,
      stderr: expect.stringMatching(/was moved/),
    });
    expect(readStatus(join(cwd, 'edges.db')).report.records).toBe(7);
  });
});

import { appendFileSync, mkdirSync, readdirSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { describe, expect, it } from 'vitest';
import { builtFile } from '../../src/built-file.js';
import { parseCount, parseCountOrDuration } from '../../src/values.js';
import { run, scratch, start, until } from '../support/program.js';
import { dataFile, describeWithData, expected } from '../support/public-data.js';

const TRIANGLE = '1 2\n2 3\n3 1\n';
const ingest = (cwd, ...args) => run(['ingest', ...args], { cwd });

describe('ingest', () => {
  it('also starts as dist/cli.js, which scripts may name', async () => {
    const options = { input: TRIANGLE, program: builtFile('cli.js') };
    expect((await run(['ingest', '-'], options)).rows).toMatchObject([{ triangles: 1 }]);
  });

  it('reports at exact multiples, counted across resumes, and ends with a final report', async () => {
    const cwd = scratch({ 'e.txt': TRIANGLE });
    const first = await ingest(cwd, 'e.txt', '--emit-every', '2');
    expect(first.stderr).toMatch(/^checkpoint: e\.txt\.db\n/);
    expect(first.stdout.split('\n')[1]).toBe(
      '{"records":3,"vertices":3,"edges":3,"duplicates":0,"selfLoops":0,"skipped":0,' +
        '"triangles":1,"averageClustering":1,"transitivity":1,"maxDegree":2,"final":true}',
    );
    appendFileSync(join(cwd, 'e.txt'), '2 1\n4 4\n4 1\n');
    const { rows } = await ingest(cwd, 'e.txt', '--emit-every', '2');
    expect(rows).toMatchObject([
      { records: 4, duplicates: 1, final: false },
      { records: 6, selfLoops: 1, final: false },
      { records: 6, edges: 4, final: true },
    ]);
  });

  it('adds the top and watched vertices', async () => {
    const cwd = scratch({ 'e.txt': `${TRIANGLE}3 x\n` });
    const { rows } = await ingest(cwd, 'e.txt', '--top', '1', '--watch', 'x', 'nobody');
    expect(rows[0].top).toEqual([{ vertex: '1', degree: 2, triangles: 1, clustering: 1 }]);
    expect(rows[0].watch).toEqual([{ vertex: 'x', degree: 1, triangles: 0, clustering: 0 }]);
  });

  it('stops at a bad line with all before it saved, and goes on with --on-error skip', async () => {
    const cwd = scratch({ 'e.txt': '1 2\n2 3\n4\n3 1\n' });
    const stopped = await ingest(cwd, 'e.txt', '--quiet');
    expect(stopped.code).toBe(1);
    expect(stopped.stderr).toMatch(/^stream: e\.txt, line 3: .*--on-error skip.*\n$/);
    const status = await run(['status', 'e.txt.db'], { cwd });
    expect(status.rows).toMatchObject([{ records: 2, sources: [{ offset: 8 }] }]);
    const { rows } = await ingest(cwd, 'e.txt', '--on-error', 'skip');
    expect(rows).toMatchObject([{ records: 3, skipped: 1, triangles: 1 }]);
  });

  it('counts a last line with no newline, and is still right when it has grown', async () => {
    const cwd = scratch({ 'a.txt': '1 2\n12 3', 'b.txt': '5 6\n6 7' });
    const vertices = async () =>
      (await run(['vertices', 'a.txt.db'], { cwd })).rows.map((row) => row.vertex).join();
    await ingest(cwd, 'a.txt', 'b.txt');
    expect(await vertices()).toBe('1,2,3,5,6,7,12');
    appendFileSync(join(cwd, 'b.txt'), '8\n');
    await ingest(cwd, 'a.txt', 'b.txt');
    expect(await vertices()).toBe('1,2,3,5,6,12,78');
    appendFileSync(join(cwd, 'a.txt'), '4\n');
    expect((await ingest(cwd, 'a.txt', 'b.txt')).rows).toMatchObject([{ records: 4 }]);
    expect(await vertices()).toBe('1,2,5,6,12,34,78');
  });

  it('refuses the checkpoint of another file of the same name, unless --db names it', async () => {
    const cwd = scratch({ 'e.txt': TRIANGLE });
    mkdirSync(join(cwd, 'other'));
    writeFileSync(join(cwd, 'other/e.txt'), '7 8\n');
    await ingest(cwd, 'e.txt');
    const refused = await ingest(cwd, 'other/e.txt');
    expect(refused.code).toBe(1);
    expect(refused.stderr).toMatch(/different file.*--fresh/);
    expect((await ingest(cwd, 'other/e.txt', '--db', 'e.txt.db')).rows[0].edges).toBe(4);
    expect((await ingest(cwd, 'other/e.txt', '--fresh')).rows[0].edges).toBe(1);
  });

  it('keeps the old checkpoint when --fresh finds nothing to read', async () => {
    const cwd = scratch({ 'e.txt': TRIANGLE });
    await ingest(cwd, 'e.txt');
    expect((await ingest(cwd, 'typo.txt', '--db', 'e.txt.db', '--fresh')).code).toBe(1);
    expect((await run(['status', 'e.txt.db'], { cwd })).rows[0].triangles).toBe(1);
  });

  it('saves standard input only with --db', async () => {
    const cwd = scratch();
    expect((await run(['ingest', '-'], { cwd, input: TRIANGLE })).rows[0].triangles).toBe(1);
    expect(readdirSync(cwd)).toEqual([]);
    await run(['ingest', '-', '--db', 'g.db'], { cwd, input: '1 2\n2 3' });
    const { rows } = await run(['ingest', '-', '--db', 'g.db'], { cwd, input: '3 1\n' });
    expect(rows).toMatchObject([{ records: 3, triangles: 1 }]);
  });

  it('takes a column for removals only when told to', async () => {
    const cwd = scratch({ 'e.txt': '1 2 1\n2 3 1\n3 1 1\n1 2 -1\n1 9 -1\n' });
    expect((await ingest(cwd, 'e.txt', '--no-checkpoint')).rows[0]).toMatchObject({ edges: 4 });
    expect((await ingest(cwd, 'e.txt', '--op-column', '3')).rows).toMatchObject([
      { vertices: 4, edges: 2, removed: 1, absent: 1, triangles: 0 },
    ]);
  });

  it('ends quietly, with a checkpoint, when its reader leaves', async () => {
    const lines = Array.from({ length: 300_000 }, (_, i) => `${i} ${i + 1}\n`);
    const cwd = scratch({ 'e.txt': lines.join('') });
    const running = start(['ingest', 'e.txt', '--emit-every', '10', '--quiet'], { cwd });
    running.child.stdout.once('data', () => running.child.stdout.destroy());
    await running.ended;
    expect(running).toMatchObject({ code: 0, stderr: '' });
    const [{ records }] = (await run(['status', 'e.txt.db'], { cwd })).rows;
    expect(records).toBeGreaterThan(0);
    expect(records).toBeLessThan(300_000);
  });

  it('waits for a stalled reader, yet stops with a checkpoint when told to', async () => {
    const lines = Array.from({ length: 60_000 }, (_, i) => `${i} ${i + 1}\n`);
    const cwd = scratch({ 'e.txt': lines.join('') });
    const running = start(['ingest', 'e.txt', '--emit-every', '1'], { cwd });
    await until(() => running.stdout);
    running.child.stdout.pause();
    await sleep(500);
    running.child.kill('SIGTERM');
    await until(() => running.child.exitCode !== null);
    running.child.stdout.resume();
    await running.ended;
    expect(running.code).toBe(143);
    const [{ records }] = (await run(['status', 'e.txt.db'], { cwd })).rows;
    expect(records - running.rows.at(-1).records).toBeLessThanOrEqual(1);
    expect(records).toBeLessThan(60_000);
    expect((await ingest(cwd, 'e.txt')).rows).toMatchObject([{ records: 60_000, duplicates: 0 }]);
  });

  it('reports and saves when a followed file pauses, and then writes nothing', async () => {
    const cwd = scratch();
    const running = start(['ingest', 'e.log', '--follow', '--emit-every', '1e6'], { cwd });
    await until(() => running.stderr.includes('e.log.db'));
    writeFileSync(join(cwd, 'e.log'), `${TRIANGLE}4`);
    await until(() => running.rows.length > 0);
    const written = () => statSync(join(cwd, 'e.log.db-wal')).mtimeMs;
    const before = written();
    expect((await run(['status', 'e.log.db'], { cwd })).rows[0].records).toBe(3);
    await sleep(800);
    expect(written()).toBe(before);
    running.child.kill('SIGINT');
    await running.ended;
    expect(running.code).toBe(0);
    expect(running.rows).toMatchObject([{ final: false }, { records: 3, final: true }]);
  });

  it.each([
    [[]],
    [['e.txt', '--emit-every', '0']],
    [['e.txt', '--db', 'x.db', '--no-checkpoint']],
    [['e.txt', '--db', 'e.txt']],
  ])('exits with 2 for wrong usage: %j', async (args) => {
    expect((await ingest(scratch({ 'e.txt': TRIANGLE }), ...args)).code).toBe(2);
  });
});

it('reads counts and durations as people write them', () => {
  const counts = ['1e6', '1000000', '1_000_000', '1M', '1000k', '0.001G'];
  expect(counts.map(parseCount)).toEqual(counts.map(() => 1e6));
  expect(parseCountOrDuration('5m')).toEqual({ milliseconds: 300_000 });
  for (const bad of ['', '-1', '1.5', '1e99', '5x', '0s']) {
    expect(() => parseCountOrDuration(bad)).toThrow(/Expected/);
  }
});

describeWithData('public graphs', () => {
  const figures = ({ vertices, edges, triangles, maxDegree, averageClustering, transitivity }) => ({
    ...{ vertices, edges, triangles, maxDegree },
    averageClustering: expect.closeTo(averageClustering, 11),
    transitivity: expect.closeTo(transitivity, 11),
  });
  const reports = (list) => list.map((report) => ({ records: report.records, ...figures(report) }));

  it.each(Object.keys(expected).filter((name) => name.startsWith('graphs/')))(
    '%s',
    async (name) => {
      expect((await ingest(scratch(), dataFile(name))).rows).toMatchObject([
        figures(expected[name]),
      ]);
    },
  );

  it.each(['graphs/facebook_combined.txt', 'temporal/CollegeMsg.txt.gz'])(
    '%s after each 20,000 records',
    async (name) => {
      const { rows } = await ingest(scratch(), dataFile(name), '--emit-every', '20000');
      expect(rows.slice(0, -1)).toMatchObject(reports(expected[name].every20000));
    },
  );

  it('CollegeMsg in a window of 30 days', async () => {
    const name = 'temporal/CollegeMsg.txt.gz';
    const flags = ['--window', '30d', '--time-column', '3', '--emit-every', '10000'];
    const { rows } = await ingest(scratch(), dataFile(name), ...flags);
    expect(rows).toMatchObject(reports(expected[name].window30dEvery10000));
  });
});

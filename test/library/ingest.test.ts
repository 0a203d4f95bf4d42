import { appendFileSync, existsSync, readFileSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { of } from 'rxjs';
import { describe, expect, it } from 'vitest';
import { CheckpointError, UsageError, ingest, openGraph } from '../../src/index.js';
import { run, scratch } from '../support/program.js';
import { warnings } from './support.js';

function filesOf(text) {
  const cwd = scratch({ edges: text });
  return { cwd, edges: join(cwd, 'edges'), db: join(cwd, 'edges.db') };
}

async function reportsOf(source, options) {
  const reports = [];
  await ingest(source, { ...options, onReport: (report) => reports.push(report) });
  return reports;
}

describe('ingest', () => {
  it("gives the command's reports and events", async () => {
    const cwd = scratch();
    const flags = '--window 30d --step 7d --emit-every 25 --top 2 --watch acct-07 --no-checkpoint';
    const events = ['--events', join(cwd, 'theirs.csv'), '--when', 'degreeU>1'];
    const { rows } = await run(['ingest', 'samples/payments.csv', ...flags.split(' '), ...events]);
    const options = { window: '30d', step: '7d', emitEvery: 25, top: 2, watch: 'acct-07' };
    const ours = { ...options, events: join(cwd, 'ours.csv'), when: 'degreeU>1' };
    expect(rows.length).toBeGreaterThan(3);
    expect(await reportsOf('samples/payments.csv', ours)).toEqual(rows);
    expect(readFileSync(ours.events, 'utf8')).toBe(readFileSync(events[1], 'utf8'));
  });

  it('takes turns with the command on one checkpoint', async () => {
    const { cwd, edges, db } = filesOf('1 2\n2 3\n3 1');
    const records = async () =>
      (await reportsOf(edges, { db, emitEvery: 1 })).map((it) => it.records);
    expect(await records()).toEqual([1, 2, 3, 3]);
    expect(await records()).toEqual([3]);
    appendFileSync(edges, '0\n1 3\n');
    expect((await run(['ingest', 'edges'], { cwd })).rows).toMatchObject([{ records: 4 }]);
    appendFileSync(edges, '4 1\n');
    expect(await records()).toEqual([5, 5]);
    expect((await openGraph(db)).totals()).toEqual((await openGraph(edges)).totals());
  });

  it('reads the inputs anew if a line that was counted has grown', async () => {
    const { cwd, edges, db } = filesOf('1 2\n2 3\n3 1');
    writeFileSync(join(cwd, 'more'), '5 6\n');
    const inputs = [edges, join(cwd, 'more')];
    await ingest(inputs, { db });
    appendFileSync(edges, '0\n');
    expect((await ingest(inputs, { db })).totals()).toMatchObject({ records: 4, triangles: 0 });
  });

  it('refuses what the command refuses, and then lets go of the checkpoint', async () => {
    const { cwd, edges, db } = filesOf('1 2\n2 3\n');
    const events = join(cwd, 'events.csv');
    await ingest(edges, { db, events });
    await expect(ingest(edges, { db })).rejects.toThrow(/made with --events/);
    await expect(ingest(edges, { db, events, window: 5 })).rejects.toThrow(/no --window/);
    writeFileSync(edges, '7 8\n8 9\n');
    await expect(ingest(edges, { db, events })).rejects.toThrow(/no longer matches/);
    expect((await ingest(edges, { db, events, addChanged: true })).totals().edges).toBe(4);
    expect((await ingest(edges, { db, fresh: true })).totals().edges).toBe(2);
  });

  it.each([
    { emitEvery: 0 },
    { window: 'a month' },
    { step: 7 },
    { top: 0 },
    { checkpoint: false },
    { db: undefined, checkpointEvery: '5s' },
    { when: 'degreeU>1' },
    { kafkaTls: true },
  ])('refuses %j before it makes a file', async (options) => {
    const { cwd, edges, db } = filesOf('1 2\n');
    await expect(ingest(edges, { db, ...options })).rejects.toThrow(UsageError);
    expect(readdirSync(cwd)).toEqual(['edges']);
  });

  it('holds the lock while it follows, and ends in good order at the signal', async () => {
    const { cwd, edges, db } = filesOf('1 2\n');
    const stop = new AbortController();
    async function onReport() {
      if (stop.signal.aborted) return;
      await expect(ingest(edges, { db })).rejects.toThrow(CheckpointError);
      expect((await run(['ingest', 'edges'], { cwd })).code).toBe(1);
      stop.abort();
    }
    const options = { db, follow: true, emitEvery: 1, signal: stop.signal, onReport };
    expect((await ingest(edges, options)).totals().records).toBe(1);
    expect((await ingest(edges, { db })).totals().records).toBe(1);
  });

  it('throws if it is stopped short of the end, having saved what it read', async () => {
    const { edges, db } = filesOf('1 2\n2 3\n3 1\n');
    const stop = new AbortController();
    const options = { db, emitEvery: 1, signal: stop.signal, onReport: () => stop.abort('enough') };
    await expect(ingest(edges, options)).rejects.toBe('enough');
    expect((await openGraph(db)).totals().records).toBe(1);
    expect((await ingest(edges, { db })).totals()).toMatchObject({ records: 3, triangles: 1 });
  });

  it('adds pairs of any kind to a checkpoint, and keeps its place in a file', async () => {
    const { edges, db } = filesOf('1 2\n');
    const arriving = async function* () {
      yield [3, 1];
    };
    for (const source of [edges, [[2, 3]], arriving(), of([3, 4]), new Map([[4, 1]]), edges])
      await ingest(source, { db });
    expect((await openGraph(db)).totals()).toMatchObject({ records: 5, triangles: 2 });
  });

  it("counts a file's unfinished last line once, ahead of pairs", async () => {
    const { cwd, edges, db } = filesOf('1 2\n2 3');
    await ingest(edges, { db });
    const wanted = { records: 3, triangles: 1 };
    expect((await ingest([[3, 1]], { db })).totals()).toMatchObject(wanted);
    expect((await openGraph(db)).totals()).toMatchObject(wanted);
    expect((await ingest(edges, { db })).totals()).toMatchObject(wanted);
    appendFileSync(join(cwd, 'edges'), '0\n');
    await expect(ingest(edges, { db })).rejects.toThrow(/has grown/);
  });

  it('never reads the files anew in place of a graph that began with pairs', async () => {
    const { cwd, edges, db } = filesOf('1 2\n2 3');
    writeFileSync(join(cwd, 'more'), '5 6\n');
    const inputs = [edges, join(cwd, 'more')];
    await ingest([[3, 1]], { db });
    await ingest(inputs, { db });
    appendFileSync(edges, '0\n');
    await expect(ingest(inputs, { db })).rejects.toThrow(/has grown/);
    expect((await openGraph(db)).totals().records).toBe(4);
  });

  it('stops endless pairs at the signal', async () => {
    const stop = new AbortController();
    function* endless() {
      for (let v = 0; ; v++) yield [v, v + 1];
    }
    const options = { emitEvery: 100, signal: stop.signal, onReport: () => stop.abort('enough') };
    await expect(ingest(endless(), options)).rejects.toBe('enough');
  });

  it('saves nothing without a db', async () => {
    await ingest('samples/friends.txt');
    expect(['friends.txt.db', 'samples/friends.txt.db'].filter(existsSync)).toEqual([]);
  });
});

describe('openGraph', () => {
  it('reads a file as the commands do', async () => {
    const { rows } = await run(['status', 'samples/follows.csv', '--op-column', 'action']);
    const graph = await openGraph(pathToFileURL('samples/follows.csv'), { opColumn: 'action' });
    expect([{ ...graph.totals(), final: true }]).toEqual(rows);
  });

  it('gives no part of a graph', async () => {
    const signal = AbortSignal.abort('enough');
    await expect(openGraph('samples/friends.txt', { signal })).rejects.toBe('enough');
    await expect(openGraph([])).rejects.toThrow(UsageError);
  });
});

it.each([ingest, openGraph])('%o warns of doubts, unless there is an onNotice', async (open) => {
  const warned = warnings();
  const { edges } = filesOf('1 2\n2 3\n4\n3 1\n');
  await open(edges, { onError: 'skip', onNotice() {} });
  expect(warned).toEqual([]);
  await open(edges, { onError: 'skip' });
  expect(warned).toEqual([expect.stringContaining('line 3: skipped')]);
});

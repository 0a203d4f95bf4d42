// What happens to a checkpoint's file while it is being written.
import { appendFileSync, copyFileSync, readFileSync, readdirSync } from 'node:fs';
import { renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import Sqlite from 'better-sqlite3';
import { Subject, lastValueFrom } from 'rxjs';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { verifyCheckpoint } from '../../checkpoints/verify.js';
import { checkpoint, fromPairs, loadGraph, openCheckpoint } from '../../src/index.js';
import { PairPacker } from '../../src/pipeline/pairs.js';
import { counted, reportsOf } from '../support/pipeline.js';
import { run, scratch, start, until } from '../support/program.js';

// A busy file is waited for five seconds before the writer goes on without it.
vi.mock('../../checkpoints/sqlite.js', async (original) => {
  const { connect } = await original<typeof import('../../checkpoints/sqlite.js')>();
  return { connect: (name, options) => connect(name, { timeout: 10, ...options }) };
});

/** A pipeline that stays open, with 100 records saved. */
function live(options = {}, every = 100) {
  const cwd = scratch();
  const path = join(cwd, 'graph.db');
  const said = [];
  const store = openCheckpoint(path, { ...options, onNotice: (text) => said.push(text) });
  onTestFinished(() => store.close());
  const chunks = new Subject();
  const ended = lastValueFrom(counted(chunks, store.graph).pipe(checkpoint(store, every)));
  let next = 0;
  function add(count) {
    const packer = new PairPacker();
    for (; count > 0; count--, next++) packer.add([next >> 1, (next >> 1) + 1 + (next & 1)]);
    chunks.next(packer.take(true));
  }
  add(100);
  store.save();
  const end = () => (chunks.complete(), ended.finally(() => store.close()));
  return { cwd, path, store, said, add, ended, end };
}

async function another(path) {
  const store = openCheckpoint(path);
  await reportsOf(fromPairs([['a', 'b']]), store.graph, { save: checkpoint(store) });
  store.close();
  return path;
}

const removeAll = (cwd) => readdirSync(cwd).forEach((name) => rmSync(join(cwd, name)));

describe.each([
  ['deleted', ({ path }) => rmSync(path)],
  ['deleted with its side files', ({ cwd }) => removeAll(cwd)],
  ['left without its log', ({ path }) => rmSync(`${path}-wal`)],
  ['moved', ({ path }) => renameSync(path, join(scratch(), 'moved'))],
  ['overwritten', async ({ path }) => copyFileSync(await another(join(scratch(), 'b')), path)],
])('a checkpoint that is %s', (_, meddle) => {
  it('is written anew though no records come, and goes on from there', async () => {
    const writer = live();
    await meddle(writer);
    writer.store.lookAfterFile();
    expect(verifyCheckpoint(writer.path).records).toBe(100);
    writer.add(150);
    await writer.end();
    expect(verifyCheckpoint(writer.path)).toEqual(writer.store.graph.totals());
    expect(writer.said).toEqual([expect.stringMatching(/written anew/)]);
    expect(readdirSync(writer.cwd)).toEqual(['graph.db']);
  });

  it('is written anew by the last save', async () => {
    const writer = live({ window: 70 });
    await meddle(writer);
    writer.add(30);
    await writer.end();
    expect(verifyCheckpoint(writer.path)).toMatchObject({ records: 130, edges: 70 });
  });
});

it('a follower writes a deleted checkpoint anew, and resumes from it', async () => {
  const cwd = scratch({ log: '1 2\n2 3\n' });
  const follower = start(['ingest', 'log', '--follow'], { cwd });
  await until(() => follower.rows.length > 0);
  for (const name of readdirSync(cwd)) if (name !== 'log') rmSync(join(cwd, name));
  await until(() => follower.stderr.includes('written anew'));
  follower.child.kill('SIGKILL');
  await follower.ended;
  appendFileSync(join(cwd, 'log'), '1 3\n');
  const { rows, stderr } = await run(['ingest', 'log'], { cwd });
  expect(stderr).toMatch(/resuming after record 2/);
  expect(rows).toMatchObject([{ records: 3, triangles: 1 }]);
});

describe('the run fails', () => {
  it('when another file takes the name, and leaves that file whole', async () => {
    const { path, ended, store } = live();
    const other = await another(join(scratch(), 'other.db'));
    const bytes = readFileSync(other);
    renameSync(other, path);
    await expect(ended).rejects.toThrow(/another file was put in the checkpoint's place/);
    store.close();
    expect(readFileSync(path)).toEqual(bytes);
    expect(loadGraph(path).neighbors('a')).toEqual(['b']);
  });

  it('when a file takes the name before the first save', async () => {
    const path = join(scratch(), 'graph.db');
    const store = openCheckpoint(path);
    writeFileSync(path, 'my notes');
    const saving = reportsOf(fromPairs([[1, 2]]), store.graph, { save: checkpoint(store) });
    await expect(saving).rejects.toThrow(/not a checkpoint/);
    store.close();
    expect(readFileSync(path, 'utf8')).toBe('my notes');
  });

  it('when the folder is gone', async () => {
    const { cwd, end } = live();
    rmSync(cwd, { recursive: true });
    await expect(end()).rejects.toThrow(/cannot write the checkpoint/);
  });
});

describe('a busy checkpoint', () => {
  function hold(path) {
    const holder = new Sqlite(path).exec('BEGIN IMMEDIATE');
    onTestFinished(() => void holder.close());
    return holder;
  }

  it.each([
    ['a save', {}, 100, 1000],
    ["a window's segment in mid-batch", { window: 5000 }, 1e9, 120_000],
  ])('holds up %s, but not the counting', async (_, options, every, more) => {
    const { path, store, said, add, end } = live(options, every);
    const holder = hold(path);
    add(more);
    store.lookAfterFile();
    expect(store.graph.totals().records).toBe(100 + more);
    expect(verifyCheckpoint(path).records).toBe(100);
    holder.exec('COMMIT');
    store.lookAfterFile();
    expect(verifyCheckpoint(path).records).toBe(100 + more);
    holder.close();
    add(10);
    await end();
    expect(verifyCheckpoint(path)).toEqual(store.graph.totals());
    expect(said).toEqual([expect.stringMatching(/locked/), expect.stringMatching(/free again/)]);
  });

  it('fails the last save, and stays whole', async () => {
    const { path, add, end } = live();
    hold(path);
    add(150);
    await expect(end()).rejects.toThrow(/another program keeps it locked/);
    expect(verifyCheckpoint(path).records).toBe(100);
  });
});

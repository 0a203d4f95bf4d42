import { spawnSync } from 'node:child_process';
import { linkSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { lastValueFrom } from 'rxjs';
import { describe, expect, it, onTestFinished } from 'vitest';
import { checkpoint, fromPairs, loadGraph, openCheckpoint, readEdges } from '../../src/index.js';
import { reportsOf } from '../support/pipeline.js';
import { run, scratch, start, until } from '../support/program.js';

const SIDES = ['-lock', '-wal', '-shm'];

async function writing() {
  const cwd = scratch({ edges: '5 6\n' });
  const path = join(cwd, 'graph');
  const store = openCheckpoint(path);
  onTestFinished(() => store.close());
  await reportsOf(fromPairs([[1, 2]]), store.graph, { save: checkpoint(store) });
  return { cwd, path, store };
}

/** What another process finds locked. The first release goes by the first of these alone. */
function lockedOf(path) {
  const script = `
    const isLocked = (path, sql) => {
      try { new (require('better-sqlite3'))(path, { timeout: 0 }).exec(sql); return false; }
      catch (error) { return error.code === 'SQLITE_BUSY'; }
    };
    const path = process.argv[1];
    const lockFile = isLocked(path + '-lock', 'BEGIN IMMEDIATE');
    const database = isLocked(path, 'PRAGMA locking_mode = EXCLUSIVE; BEGIN EXCLUSIVE');
    console.log(JSON.stringify({ lockFile, database }));`;
  return JSON.parse(spawnSync(process.execPath, ['-e', script, path]).stdout.toString());
}

async function expectSecondRefused(cwd, db = 'graph') {
  const { code, stderr } = await run(['ingest', 'edges', '--db', db], { cwd });
  expect([code, stderr]).toEqual([1, expect.stringMatching(/another ingest is writing/)]);
}

describe("the writer's locks", () => {
  it('outlast our own reading of its files, under any name and on any thread', async () => {
    const { cwd, path } = await writing();
    loadGraph(path);
    for (const suffix of ['', ...SIDES]) {
      const alias = join(cwd, `alias${suffix}.txt`);
      linkSync(path + suffix, alias);
      await lastValueFrom(readEdges(alias)).catch(() => {});
      await lastValueFrom(readEdges([alias, 'samples/formats/club.parquet'])).catch(() => {});
      expect(() => loadGraph(`${path}${suffix || '-lock'}`)).toThrow(/not a checkpoint/);
    }
    expect(lockedOf(path)).toEqual({ lockFile: true, database: true });
  });

  it.skipIf(process.platform !== 'linux').each([
    ['opens and closes', (path) => readFileSync(`${path}-lock`)],
    ['deletes', (path) => rmSync(`${path}-lock`)],
  ])('outlast a host program that %s the lock file', async (_, meddle) => {
    const { cwd, path, store } = await writing();
    meddle(path);
    await expectSecondRefused(cwd);
    store.lookAfterFile();
    expect(lockedOf(path).lockFile).toBe(true);
  });

  it('outlast the search for a rotated log that the checkpoint is named after', async () => {
    const cwd = scratch({ log: '1 2\n2 3\n', edges: '5 6\n' });
    const follower = start(['ingest', 'log', '--follow', '--db', 'log.ckpt'], { cwd });
    await until(() => follower.rows.length > 0);
    writeFileSync(join(cwd, 'log'), '7 8\n');
    await until(() => follower.rows.at(-1).records === 3);
    expect(lockedOf(join(cwd, 'log.ckpt'))).toEqual({ lockFile: true, database: true });
    await expectSecondRefused(cwd, 'log.ckpt');
  });
});

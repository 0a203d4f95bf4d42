// Readers that may not write. Only root can become those users, so without it these are skipped.
import { spawnSync } from 'node:child_process';
import { chmodSync, chownSync, copyFileSync, readdirSync } from 'node:fs';
import { statSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeEach, expect, it, onTestFinished, vi } from 'vitest';
import { reading } from '../../checkpoints/database.js';
import { checkpoint, fromPairs, openCheckpoint } from '../../src/index.js';
import { reportsOf } from '../support/pipeline.js';
import { PROGRAM, scratch } from '../support/program.js';

const [OWNER, READER] = [65534, 1234];

function as(user, cwd, args, env = {}) {
  const options = { uid: user, gid: user, cwd, env: { ...process.env, ...env } };
  const { status, stdout, stderr } = spawnSync(process.execPath, [PROGRAM, ...args], options);
  return status === 0 ? JSON.parse(`${stdout}`.split('\n')[0]) : `exit ${status}: ${stderr}`;
}

beforeEach(({ skip }) => {
  skip(process.getuid?.() !== 0, 'needs root');
  const read = ['-c', 'test -r "$0" -a -x "$1"', PROGRAM, process.execPath];
  skip(spawnSync('sh', read, { uid: READER }).status !== 0, 'other users cannot reach the program');
});

/** The owner's checkpoint of one record, open for writing, in a folder that all may write. */
async function writing(mode = 0o777) {
  const cwd = scratch({ edges: '2 3\n' });
  chmodSync(cwd, mode);
  const path = join(cwd, 'g.db');
  const store = openCheckpoint(path);
  onTestFinished(() => store.close());
  await reportsOf(fromPairs([[1, 2]]), store.graph, { save: checkpoint(store) });
  chownSync(path, OWNER, OWNER);
  return { cwd, path, store };
}

/** What a reader of the first release left behind. */
function leave(path, log = '') {
  writeFileSync(`${path}-wal`, log);
  writeFileSync(`${path}-shm`, Buffer.alloc(32768));
  for (const suffix of ['-wal', '-shm']) chownSync(path + suffix, READER, READER);
}

const INGEST = ['ingest', 'edges', '--db', 'g.db'];
const STATUS = ['status', 'g.db'];

it("another user reads during and after a run, and leaves nothing in the writer's way", async () => {
  const { cwd, store } = await writing();
  expect(as(READER, cwd, STATUS)).toMatchObject({ records: 1 });
  store.close();
  expect(as(READER, cwd, STATUS)).toMatchObject({ records: 1 });
  expect(readdirSync(cwd)).toEqual(['edges', 'g.db']);
  expect(as(OWNER, cwd, INGEST)).toMatchObject({ records: 2 });
});

it("the writer clears an older reader's leftovers", async () => {
  const { cwd, path, store } = await writing();
  store.close();
  leave(path);
  expect(as(OWNER, cwd, INGEST)).toMatchObject({ records: 2 });
});

it('where it may not, it names a way out that works', async () => {
  const { cwd, path, store } = await writing(0o1777);
  store.close();
  leave(path);
  expect(as(OWNER, cwd, INGEST)).toMatch(/exit 1.*g\.db-wal and .*g\.db-shm.*`stream status`/);
  as(READER, cwd, STATUS);
  expect(as(OWNER, cwd, INGEST)).toMatchObject({ records: 2 });
});

it("another user's log with something in it is never removed", async () => {
  const { cwd, path, store } = await writing();
  store.close();
  leave(path, 'frames');
  expect(as(OWNER, cwd, INGEST)).toMatch(/exit 1.*Do not delete it/);
  expect(statSync(`${path}-wal`).size).toBe(6);
});

const NO_ROOM_FOR_A_COPY = { TMPDIR: '/nowhere' };

it.each([
  ['alone', [], NO_ROOM_FOR_A_COPY],
  ['with its log', ['-wal'], NO_ROOM_FOR_A_COPY],
  ['with both side files', ['-wal', '-shm'], NO_ROOM_FOR_A_COPY],
  ['with its log, by way of another copy', ['-wal'], { SQLITE_USE_URI: '0' }],
])('a copy opens from a read-only place %s', async (_, sides, env) => {
  const { path, store } = await writing();
  if (sides.length === 0) store.close();
  const cwd = scratch();
  const name = 'odd ?#%41 name';
  for (const suffix of ['', ...sides]) copyFileSync(path + suffix, join(cwd, name + suffix));
  chmodSync(cwd, 0o555);
  expect(as(READER, cwd, ['verify', name], env)).toMatchObject({ records: 1 });
});

it('a read without locks is done again if the file changes meanwhile', async () => {
  const { path, store } = await writing();
  store.close();
  const user = vi.spyOn(process, 'geteuid').mockReturnValue(READER);
  onTestFinished(() => user.mockRestore());
  let reads = 0;
  expect(reading(path, () => (++reads === 1 && utimesSync(path, 1, 1), reads))).toBe(2);
  expect(() => reading(path, () => utimesSync(path, 1, ++reads))).toThrow(/keeps changing/);
});

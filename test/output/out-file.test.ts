import * as fs from 'node:fs';
import { join } from 'node:path';
import Database from 'better-sqlite3';
import { expect, test } from 'vitest';
import { openRowWriter, printRows, writeRows } from '../../src/output/rows.js';
import { scratch } from '../support/program.js';

const columns = ['n'];
const manyRows = Array.from({ length: 50_000 }, (_, n) => ({ n }));
const textOf = (path) => fs.readFileSync(path, 'utf8');

function makeDatabase(path, applicationId) {
  const database = new Database(path);
  database.exec(`PRAGMA application_id = ${applicationId}; CREATE TABLE t (x)`);
  return database;
}

test.each(['failure', 'abort'])('the old file outlasts a %s part-way', async (kind) => {
  const folder = scratch({ out: 'old' });
  const controller = new AbortController();
  function* pages() {
    yield manyRows;
    expect(fs.readdirSync(folder)).toHaveLength(2);
    if (kind === 'failure') throw new Error('stop');
    controller.abort(new Error('stop'));
  }
  const out = join(folder, 'out');
  await expect(writeRows(pages(), { columns, out, signal: controller.signal })).rejects.toThrow(
    'stop',
  );
  expect(fs.readdirSync(folder)).toEqual(['out']);
  expect(textOf(out)).toBe('old');
});

test('a link is written through, and the file keeps its mode', async () => {
  const folder = scratch({ real: 'old' });
  fs.chmodSync(join(folder, 'real'), 0o660);
  fs.symlinkSync('real', join(folder, 'link'));
  await writeRows([[{ n: 1 }]], { columns, out: join(folder, 'link') });
  expect(textOf(join(folder, 'real'))).toBe('{"n":1}\n');
  expect(fs.statSync(join(folder, 'real')).mode & 0o777).toBe(0o660);
});

test.each([
  ['input', /an input/],
  ['link-to-input', /an input/],
  ['hard-link', /an input/],
  ['parts/part-0', /an input/],
  ['coming.db', /the checkpoint of this command/],
  ['link-to-coming', /the checkpoint of this command/],
  ['coming.db-wal', /belongs to/],
  ['other.db', /is a checkpoint/],
  ['link-to-other', /is a checkpoint/],
  ['other.db-wal', /belongs to/],
  ['other.db-shm', /belongs to/],
  ['other.db-lock', /belongs to/],
  ['parts', /is a folder/],
  ['missing/out', /folder does not exist/],
  ['loop', /symbolic links/],
])('--out %s is refused before any work', async (name, message) => {
  const folder = scratch({ input: '1 2\n' });
  const at = (file) => join(folder, file);
  makeDatabase(at('other.db'), 0x45444753).close();
  fs.mkdirSync(at('parts'));
  fs.writeFileSync(at('parts/part-0'), '1 2\n');
  fs.linkSync(at('input'), at('hard-link'));
  fs.symlinkSync('input', at('link-to-input'));
  fs.symlinkSync('coming.db', at('link-to-coming'));
  fs.symlinkSync('other.db', at('link-to-other'));
  fs.symlinkSync('loop', at('loop'));
  const pages = { [Symbol.iterator]: () => expect.unreachable() };
  const protect = ['input', 'parts', 'coming.db'].map(at);
  await expect(writeRows(pages, { columns, out: at(name), protect })).rejects.toThrow(message);
});

test('a checkpoint that appears during the work is not replaced either', async () => {
  const out = join(scratch(), 'out');
  function* pages() {
    yield manyRows;
    makeDatabase(out, 0x45444753).close();
  }
  await expect(writeRows(pages(), { columns, out })).rejects.toThrow('is a checkpoint');
  expect(textOf(out)).toMatch(/^SQLite/);
});

test('another database can be replaced, but not while it is in use', async () => {
  const out = join(scratch(), 'out');
  const database = makeDatabase(out, 0);
  database.exec('PRAGMA journal_mode = WAL; INSERT INTO t VALUES (1)');
  await expect(writeRows([], { columns, out })).rejects.toThrow('in use');
  database.close();
  await writeRows([], { columns, out });
  expect(textOf(out)).toBe('');
});

test('slow rows show in their file at once, in order even when nobody waits', async () => {
  const out = join(scratch(), 'out');
  const writer = openRowWriter({ columns, out, format: 'csv' });
  await writer.write([{ n: 1 }]);
  expect(textOf(out)).toBe('n\n1\n');
  writer.write([{ n: 2 }]);
  writer.write([{ n: 3 }]);
  await writer.end();
  expect(textOf(out)).toBe('n\n1\n2\n3\n');
});

test('an aborted writer keeps the rows that it has shown', async () => {
  const folder = scratch();
  const writer = openRowWriter({ columns, out: join(folder, 'out'), format: 'csv' });
  await writer.write([{ n: 1 }]);
  writer.abort();
  expect(fs.readdirSync(folder)).toEqual(['out']);
  expect(textOf(join(folder, 'out'))).toBe('n\n1\n');
});

test('no page is asked for while a write is waiting', async () => {
  let pulled = 0;
  function* pages() {
    while (pulled++ < 100) yield manyRows;
  }
  await new Promise((stalled) => {
    const sink = { write: () => new Promise(() => setTimeout(stalled, 20)) };
    printRows(sink, pages(), { columns });
  });
  expect(pulled).toBe(1);
});

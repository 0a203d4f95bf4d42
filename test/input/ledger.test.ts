// Content is counted once under whatever name it turns up, and nothing is passed over in silence.
import * as fs from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { readRecords } from '../../src/input/index.js';
import { describeSources } from '../../src/input/position.js';
import { oldestFirst, readingsOf } from '../../src/input/sources/names.js';
import { belongsTo } from '../../src/input/sources/plan.js';
import { scratch } from '../support/program.js';
import { attempt, follow, read } from './support.js';
import { tarOf, zipOf } from './wholes.js';

/** A folder, with what tests do to its files. */
function folderOf(files = {}) {
  const folder = scratch();
  const at = (name) => join(folder, name);
  function write(name, content) {
    fs.mkdirSync(join(at(name), '..'), { recursive: true });
    fs.writeFileSync(at(name), content);
  }
  for (const [name, content] of Object.entries(files)) write(name, content);
  return {
    folder,
    at,
    write,
    append: (name, content) => fs.appendFileSync(at(name), content),
    rename: (name, to) => fs.renameSync(at(name), at(to)),
    remove: (name) => fs.rmSync(at(name)),
    pack(name, to = `${name}.gz`) {
      write(to, gzipSync(fs.readFileSync(at(name))));
      fs.rmSync(at(name));
    },
    /** Makes it look as if nothing had been written to it for an hour. */
    age: (name) => fs.utimesSync(at(name), new Date(), new Date(Date.now() - 3600e3)),
  };
}

async function expectEdges(run, edges) {
  await run.settle(edges.split(' ').length);
  expect(run.edges).toBe(edges);
}

async function stoppedAt(input, count, options = {}) {
  const run = follow(input, options);
  await run.settle(count);
  return (await run.stop()).position;
}

const FILLER = '7 8\n'.repeat(20_000);

describe.each([
  ['zip', zipOf],
  ['tar.gz', async (members) => gzipSync(await tarOf(members))],
])('a part that was packed into a %s file', (ending, pack) => {
  async function afterPacking(content) {
    const d = folderOf({ a: FILLER });
    const { position } = await read(d.folder);
    d.write(`a.${ending}`, await pack({ a: content }));
    d.remove('a');
    d.write('b', '1 2\n');
    return attempt(d.folder, { from: position });
  }

  test('is not counted again', async () => {
    const run = await afterPacking(FILLER);
    expect([run.error, run.edges]).toEqual([undefined, '1-2']);
  });

  test('is refused if it had grown', async () => {
    const run = await afterPacking(`${FILLER}3 4\n`);
    expect(run.error.message).toMatch(/member "a" holds what has been counted.*unpack it/);
    expect(run.edges).toBe('');
  });

  test('is told from other content', async () => {
    expect((await afterPacking('3 4\n')).edges).toBe('3-4 1-2');
  });
});

describe('reading a folder again', () => {
  test.each([
    ['renamed', (d) => d.rename('a', 'z')],
    ['copied', (d) => d.write('z', '1 2\n2 3\n')],
    ['copied in part', (d) => d.write('z', '1 2\n2')],
    ['compressed', (d) => d.pack('a')],
    ['compressed under another name', (d) => d.pack('a', 'inner/z')],
    ['swapped with another', (d) => (d.rename('a', 'z'), d.rename('b', 'a'), d.rename('z', 'b'))],
  ])('counts nothing twice when a part was %s', async (_, change) => {
    const d = folderOf({ a: '1 2\n2 3\n', b: '5 6\n' });
    const from = (await read(d.folder)).position;
    change(d);
    d.write('c', '8 9\n');
    const again = await read(d.folder, { from });
    expect(again.edges).toBe('8-9');
    expect((await read(d.folder, { from: again.position })).chunks).toEqual([]);
  });

  test('knows a stale copy after its original has gone, and says what it passes over', async () => {
    const d = folderOf({ a: '1 2\n2 3\n' });
    const first = await read(d.folder);
    d.write('z', '1 2\n');
    const second = await read(d.folder, { from: first.position });
    expect(second.said).toMatch(/z: passed over, as a copy of .*a$/);
    d.remove('a');
    d.pack('z');
    expect((await read(d.folder, { from: second.position })).edges).toBe('');
  });

  test.each([
    ['begins with all of another', '1 2\n', '1 2\n3 4\n'],
    ['differs only in the middle', `${FILLER}1 2\n${FILLER}`, `${FILLER}1 3\n${FILLER}`],
  ])('counts a part that %s', async (_, one, other) => {
    const d = folderOf({ 'part-1': one });
    const from = (await read(d.folder)).position;
    d.write('part-10', other);
    expect((await read(d.folder, { from })).edges).toBe((await read(d.at('part-10'))).edges);
  });

  test('counts equal files that were there from the start, even after a kill', async () => {
    const d = folderOf({ a: '1 2\n', b: '1 2\n', 'b.gz': gzipSync('1 2\n') });
    const { chunks, edges } = await read(d.folder);
    expect(edges).toBe('1-2 1-2');
    expect((await read(d.folder, { from: chunks[0].position })).edges).toBe('1-2');
  });

  test('counts a part once that was only seen, and then grew and was packed and unpacked', async () => {
    const d = folderOf({ a: '1 2\n', b: '3 4\n' });
    const from = (await read(d.folder)).chunks[0].position;
    d.append('b', '4 5\n');
    d.pack('b');
    const second = await read(d.folder, { from });
    d.remove('b.gz');
    d.write('b', '3 4\n4 5\n');
    const third = await read(d.folder, { from: second.position });
    expect([second.edges, third.edges]).toEqual(['3-4 4-5', '']);
  });

  test('takes what an editor has added, and not its backup', async () => {
    const d = folderOf({ 'a.csv': '1 2\n' });
    const from = (await read(d.folder)).position;
    d.rename('a.csv', 'a.bak');
    d.write('a.csv', '1 2\n3 4\n');
    expect((await read(d.folder, { from })).edges).toBe('3-4');
  });

  test('finds its parts, moved elsewhere and compressed', async () => {
    const from = (await read(folderOf({ a: '1 2\n' }).folder)).position;
    const moved = folderOf({ 'a.gz': gzipSync('1 2\n'), b: '3 4\n' });
    expect(await belongsTo(from, moved.folder)).toBe(true);
    expect((await read(moved.folder, { from })).edges).toBe('3-4');
  });

  test('reads a rotated log oldest first, also when the shell has listed it', async () => {
    for (const isListed of [false, true]) {
      const d = folderOf({ 'e.log.1': '1 2\n', 'e.log': '2 3\n' });
      const inputs = () => (isListed ? fs.readdirSync(d.folder).map(d.at) : d.folder);
      const first = await read(inputs());
      d.append('e.log', '3 4\n');
      d.pack('e.log.1', 'e.log.3.gz');
      d.pack('e.log', 'e.log.2.gz');
      d.write('e.log.1', '4 5\n');
      d.write('e.log', '5 6\n');
      const second = await read(inputs(), { from: first.position });
      expect([first.edges, second.edges]).toEqual(['1-2 2-3', '3-4 4-5 5-6']);
    }
  });

  test('passes over a README, unless it is named, and refuses a folder of nothing else', async () => {
    const d = folderOf({ README: 'see also\n', a: '1 2\n' });
    expect(await read(d.folder)).toMatchObject({
      edges: '1-2',
      said: expect.stringMatching(/README: passed over/),
    });
    expect((await read(d.at('README'))).edges).toBe('see-also');
    d.remove('a');
    expect((await attempt(d.folder)).error.message).toMatch(/no part files/);
  });

  test('forgets what has gone only as new parts come, and never what is on disk', async () => {
    const d = folderOf({ kept: '0 0\n' });
    let { position } = await read(d.folder);
    for (let round = 0; round < 4; round++) {
      const names = Array.from({ length: 400 }, (_, i) => `${400 * round + i + 1}`);
      for (const name of names) d.write(name, `${name} ${name}\n`);
      // All parts are entered before the first is read.
      const chunks = readRecords([d.folder], { from: position });
      ({ position } = (await chunks.next()).value);
      await chunks.return(undefined);
      names.forEach(d.remove);
    }
    expect(position.sources).toHaveLength(1 + 400 + 1000);
    expect((await read(d.folder, { from: position })).edges).toBe('');
  });
});

describe('a followed folder', () => {
  test('counts the last line of a finished part, and says when it holds one back', async () => {
    const d = folderOf({ 'part-0': '1 2', 'part-1': '2 3\n3 4' });
    ['part-0', 'part-1'].forEach(d.age);
    const run = follow(d.folder);
    await expectEdges(run, '1-2 2-3');
    expect(run.said).toMatch(/part-1: its last line has no line break/);
    d.write('_SUCCESS', '');
    await expectEdges(run, '1-2 2-3 3-4');
  });

  test('does not read a part again when it is compressed', async () => {
    const d = folderOf({ p1: '1 2\n', p2: '3 4\n' });
    const run = follow(d.folder);
    await run.settle(2);
    d.pack('p1');
    d.write('p3', '5 6\n');
    await expectEdges(run, '1-2 3-4 5-6');
  });

  test.each([
    ['Parquet', fs.readFileSync('samples/formats/club.parquet')],
    ['gzip', gzipSync(fs.readFileSync('samples/formats/club.txt'))],
    ['zip', fs.readFileSync('samples/formats/club.zip')],
    ['GraphML', fs.readFileSync('samples/formats/club.graphml')],
  ])('outlasts a %s part that is being written', async (_, whole) => {
    const d = folderOf({ a: '8 9\n' });
    const run = follow(d.folder);
    await run.settle(1);
    d.write('b', whole.subarray(0, -30));
    d.age('b');
    await run.until(() => /b: warning: .*trying again/.test(run.said));
    d.append('b', whole.subarray(-30));
    await run.settle(9);
    expect(run.pairs).toHaveLength(9);
  });

  test('sees a change in any of many parts', async () => {
    const names = Array.from({ length: 250 }, (_, i) => `part-${i}`);
    const d = folderOf(Object.fromEntries(names.map((name, i) => [name, `${i} 0\n`])));
    const run = follow(d.folder);
    await run.settle(250);
    d.append('part-77', 'a b\n');
    d.write('part-250', 'c d\n');
    await run.settle(252);
    expect(run.edges).toMatch(/ 249-0 a-b c-d$/);
  });
});

describe('a pattern', () => {
  test('stands for the files and folders that match', async () => {
    const d = folderOf({ 'a/1.csv': '1 2\n', 'a/1.txt': '7 7\n', 'b/c/2.csv/part': '3 4\n' });
    expect((await read(d.at('*/*.csv'))).edges).toBe('1-2');
    expect((await read(d.at('**/*.csv'))).edges).toBe('1-2 3-4');
    expect((await attempt(d.at('*.tsv'))).error.message).toMatch(/\*\.tsv: no such file/);
  });

  test('is followed through new files, and rotations out of it', async () => {
    const d = folderOf({ 'a.log.1': '7 7\n', 'a.log': '1 2\n' });
    const from = await stoppedAt(d.at('*.log'), 1);
    d.append('a.log', '2 3\n');
    d.rename('a.log.1', 'a.log.2');
    d.pack('a.log', 'a.log.1.gz');
    d.write('a.log', '3 4\n');
    const run = follow(d.at('*.log'), { from });
    await run.settle(2);
    d.write('b.log', '4 5\n');
    await expectEdges(run, '2-3 3-4 4-5');
  });
});

test('a link that a pattern matches is followed through the rotations of its target', async () => {
  const d = folderOf({ 'pods/0.log': '1 2\n', 'links/_': '' });
  fs.symlinkSync(d.at('pods/0.log'), d.at('links/a.log'));
  const from = await stoppedAt(d.at('links/*.log'), 1);
  d.pack('pods/0.log', 'pods/0.log.20261220-000001.gz');
  d.write('pods/0.log.20261220-000002', '2 3\n');
  d.write('pods/0.log', '3 4\n');
  await expectEdges(follow(d.at('links/*.log'), { from }), '2-3 3-4');
});

describe('a followed log', () => {
  test('does not take a half-written or late archive for a generation', async () => {
    const d = folderOf({ 'e.log.20261220-000000': '7 7\n', 'e.log': '1 2\n' });
    const run = follow(d.at('e.log'));
    await run.settle(1);
    d.rename('e.log', 'e.log.20261220-000001');
    d.write('e.log.20261220-000001.gz', gzipSync('1 2\n').subarray(0, 12));
    d.write('e.log', '2 3\n');
    await run.settle(2);
    d.pack('e.log.20261220-000000');
    d.pack('e.log.20261220-000001');
    d.rename('e.log', 'e.log.20261220-000002');
    d.write('e.log', '3 4\n');
    await expectEdges(run, '1-2 2-3 3-4');
    expect(describeSources(run.position)).toMatchObject([{ path: d.at('e.log'), line: 1 }]);
  });

  test('counts once what is written, rotated and compressed between two looks', async () => {
    const d = folderOf({ 'e.log': '' });
    const run = follow(d.at('e.log'));
    await run.settle(0);
    d.append('e.log', '1 2\n');
    d.pack('e.log', 'e.log.1.gz');
    d.write('e.log', '2 3\n');
    await expectEdges(run, '1-2 2-3');
  });

  test('does not take an older generation for a lost header', async () => {
    const d = folderOf({ 'e.log.1': 'src,dst\n7,7\n', 'e.log': 'src,dst\n' });
    const from = await stoppedAt(d.at('e.log'), 0);
    d.write('e.log', 'dst,src\n2,1\n');
    await expectEdges(follow(d.at('e.log'), { from }), '1-2');
  });

  test('counts a generation that repeats an earlier one', async () => {
    const d = folderOf({ 'e.log': '1 2\n' });
    const run = follow(d.at('e.log'));
    for (const generation of [1, 2]) {
      await run.settle(generation);
      d.rename('e.log', `e.log-2026010${generation}`);
      d.write('e.log', '1 2\n');
    }
    await expectEdges(run, '1-2 1-2 1-2');
  });

  test('is one with those of its generations that are named too', async () => {
    const d = folderOf({ 'e.log.1': '1 2\n', 'e.log': '2 3\n' });
    const run = follow(['e.log', 'e.log.1'].map(d.at));
    await run.settle(2);
    d.rename('e.log.1', 'e.log.2');
    d.rename('e.log', 'e.log.1');
    d.write('e.log', '3 4\n');
    await expectEdges(run, '1-2 2-3 3-4');
  });

  test("leaves alone another log's generations in a subfolder", async () => {
    const d = folderOf({ 'e.log': '1 2\n', 'other/e.log': '7 7\n' });
    const from = await stoppedAt(d.at('e.log'), 1);
    d.write('other/e.log.1', '8 8\n');
    d.rename('e.log', 'e.log.1');
    d.write('e.log', '2 3\n');
    await expectEdges(follow(d.at('e.log'), { from }), '2-3');
  });

  test.each([
    ['its old content has an odd name', 'archived'],
    ['a number is missing', 'e.log.3'],
  ])('says that there may be a gap if %s', async (_, name) => {
    const d = folderOf({ 'e.log': '1 2\n' });
    const from = await stoppedAt(d.at('e.log'), 1);
    d.rename('e.log', name);
    await sleep(15);
    d.write('e.log.1', '2 3\n');
    d.write('e.log', '3 4\n');
    const run = follow(d.at('e.log'), { from });
    await expectEdges(run, '2-3 3-4');
    expect(run.said).toMatch(/may be a gap/);
  });

  test('keeps a bounded ledger', async () => {
    const d = folderOf({ 'e.log': '0 0\n' });
    let from = await stoppedAt(d.at('e.log'), 1);
    let names = [];
    for (let round = 0; round < 4; round++) {
      names.forEach(d.remove);
      names = Array.from({ length: 60 }, (_, i) => `e.log.${1_800_000_000 + 60 * round + i}`);
      for (const name of names) {
        d.rename('e.log', name);
        d.write('e.log', `${name} 0\n`);
      }
      from = await stoppedAt(d.at('e.log'), 60, { from });
    }
    expect(from.sources).toHaveLength(2 + 60 + 100);
  });
});

describe('names', () => {
  test.each([
    ['e.log', 'e.log.1 e.log.2.gz e.log.3.xz e.log.1.gz.tmp e.1.log e.2.log.bz2 e.log.1.old'],
    ['e.log', 'e.log-20240131 e.log20240131 e.log.2024-01-31_10 e.log-1706659200.zst e.log-week05'],
    ['e.log', 'e-20240131.log.gz e-2024-01-31T10-00-00.000.log e.log.20240131-100000.tmp'],
    ['abc-json.log', 'abc-json.log.1 abc-json.log.2.gz'],
    ['current', '@4000000065ba2b3c1f2e3d4c.s @4000000065ba2b3c1f2e3d4c.u'],
  ])('%s has the generations %s', (log, names) => {
    for (const name of names.split(' '))
      expect(readingsOf(name), name).toContainEqual(expect.objectContaining({ log }));
  });

  test.each(['e-2.log', 'e.log.bak', 'e.log.~1~', 'e.log.1.sha256', 'e.log2'])(
    '%s is no generation of e.log',
    (name) => expect(readingsOf(name).map(({ log }) => log)).not.toContain('e.log'),
  );

  test.each([
    ['numbers that fall', ['10', '2', '1'], [1, 1, 1]],
    ['numbers that rise', ['1', '2', '10'], [1, 2, 3]],
    ['dates, whatever the times', ['20241231', '20250101'], [2, 1]],
    ['days first, by their times', ['31-12-2024', '01-01-2025'], [1, 2]],
  ])('generations are ordered by %s', (_, stamps, times) => {
    const files = stamps.map((stamp, i) => ({ path: stamp, stamp, modified: times[i] }));
    expect(oldestFirst(files.toReversed())).toEqual(files);
  });
});

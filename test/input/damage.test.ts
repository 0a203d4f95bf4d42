// Records that were garbled ahead of a checksum do not stay in a graph that passes for sound.
import { spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { verifyCheckpoint } from '../../checkpoints/verify.js';
import { UnsoundGraph } from '../../src/input/faults.js';
import { run, scratch } from '../support/program.js';
import { attempt, fileOf, follow, read, stored } from './support.js';
import { zipOf } from './wholes.js';

const LINES = 150_000;
const linesWith = (middle) => {
  const half = '1000 2000\n'.repeat(LINES / 2);
  return `${half.slice(0, 400_000)}${middle}\n${half.slice(400_010)}${half}`;
};
const [SOUND, GARBLED] = ['1000 2000', '1000 2001'].map(linesWith);

/** An archive of other text, under the sound text's checksum. */
const withTrailerOf = (sound, garbled, length) =>
  Buffer.concat([garbled.subarray(0, -length), sound.subarray(-length)]);

const gzipped = (text) => withTrailerOf(gzipSync(SOUND), gzipSync(text), 8);
const zstd = (input) => spawnSync('zstd', ['-c'], { input }).stdout;
const countOf = ({ chunks }) => chunks.reduce((sum, { count }) => sum + count, 0);

test.for(['gzip', 'zstd'])('%s: the sound file mends the checkpoint', async (kind, { skip }) => {
  skip(kind === 'zstd' && !zstd(''), 'it needs zstd');
  const [sound, damaged] =
    kind === 'gzip'
      ? [gzipSync(SOUND), gzipped(GARBLED)]
      : [zstd(SOUND), withTrailerOf(zstd(SOUND), zstd(GARBLED), 4)];
  const cwd = scratch({ e: damaged });
  expect((await run(['ingest', 'e'], { cwd })).stderr).toMatch(/data is damaged/);
  expect(() => verifyCheckpoint(join(cwd, 'e.db'))).toThrow(/records of a damaged copy/);
  writeFileSync(join(cwd, 'e'), sound);
  expect((await run(['ingest', 'e'], { cwd })).rows).toMatchObject([{ records: LINES, edges: 1 }]);
  expect(verifyCheckpoint(join(cwd, 'e.db')).edges).toBe(1);
});

describe('once damage is known', () => {
  async function failed(content) {
    const file = fileOf(content);
    const { error, position } = await attempt(file);
    expect(error.message).toMatch(/is damaged/);
    return { file, from: position };
  }

  test('nothing else is added, whatever the flags', async () => {
    const { file, from } = await failed(gzipped(GARBLED));
    expect((await attempt(fileOf('5 6\n'), { from })).error).toMatchObject({ canReread: false });
    writeFileSync(file, gzipSync(SOUND));
    for (const flags of [{ addChanged: true }, { follow: true }])
      expect((await attempt(file, { from, ...flags })).error).toBeInstanceOf(UnsoundGraph);
  });

  test('it is told in place of the bad line that it made', () =>
    failed(gzipped(linesWith('1000_2000'))));

  test('records that prove sound are kept', async () => {
    const { file, from } = await failed(withTrailerOf(gzipSync(GARBLED), gzipSync(SOUND), 8));
    writeFileSync(file, gzipSync(SOUND));
    const rest = await read(file, { from });
    expect(from.sources[0].records + countOf(rest)).toBe(LINES);
    expect(rest.position.sources[0].damaged).toBeUndefined();
  });

  test('the same holds for a member of a zip', async () => {
    const sound = zipOf({ e: SOUND });
    const other = zipOf({ e: GARBLED });
    const checksumOf = (zip) => zip.subarray(14, 18);
    const damaged = Buffer.from(other);
    for (let at; (at = damaged.indexOf(checksumOf(other))) >= 0;)
      checksumOf(sound).copy(damaged, at);
    const { file, from } = await failed(damaged);
    writeFileSync(file, sound);
    expect((await attempt(file, { from })).error).toMatchObject({ canReread: true });
  });
});

test('a kill ahead of the checksum does not hide a garbled middle', async () => {
  const file = fileOf(gzipped(GARBLED));
  const from = stored((await attempt(file)).chunks[0].position);
  writeFileSync(file, gzipSync(SOUND));
  for (const follow of [false, true])
    expect((await attempt(file, { from, follow })).error.message).toMatch(/damaged copy.*--fresh/);
});

test('a follower counts nothing of a damaged part, and takes the sound one', async () => {
  const folder = scratch({ a: gzipped(GARBLED), b: '5 6\n' });
  const running = follow(folder);
  await running.until(() => /a: warning: the gzip data is damaged/.test(running.said));
  expect(running.edges).toBe('5-6');
  writeFileSync(join(folder, 'a'), gzipSync(SOUND));
  await running.until(() => countOf(running) === LINES + 1);
});

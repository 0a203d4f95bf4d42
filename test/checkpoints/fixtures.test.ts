// Checkpoints as released versions wrote them, beside their inputs. Never regenerate one: a new
// format gets a new folder.
import {
  appendFileSync,
  cpSync,
  mkdirSync,
  readFileSync,
  readdirSync,
  renameSync,
  rmSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { readStatus } from '../../checkpoints/status.js';
import { verifyCheckpoint } from '../../checkpoints/verify.js';
import { loadGraph } from '../../src/index.js';
import { contentOf } from '../events/support.js';
import { follow, read } from '../input/support.js';
import { expectGraph, naiveGraphOf } from '../support/feeds.js';
import { run, scratch } from '../support/program.js';

function recordsIn(path) {
  const lines = readFileSync(path, 'utf8').split('\n');
  return lines
    .filter((line) => line && !/^(#|source,)/.test(line))
    .map((line) => line.split(/[ ,]/))
    .map(([u, v, time, op]) => ({ u, v, time: Date.parse(time), remove: op === 'remove' }));
}

function copyOf(format) {
  const cwd = scratch();
  cpSync(join('test/fixtures', format), cwd, { recursive: true });
  return cwd;
}

/** The stored position, as a program may have saved it, with its files in the given folder. */
function positionIn(cwd, name) {
  const json = JSON.stringify(readStatus(join(cwd, name)).position);
  return JSON.parse(json.replaceAll('/var/tmp/graphs', cwd));
}

const FOLLOWS = { inputs: ['follows.csv'], more: 'ash,yew,2025-02-20T00:00:00Z,add\n' };

describe.each(['format-1', 'format-2'])('%s', (format) => {
  it.each([
    { name: 'plain.db', inputs: ['friends.txt', 'numbers.txt'], more: '4\n34 7\n', flags: [] },
    { name: 'removals.db', ...FOLLOWS, flags: ['--op-column', 'action'] },
    {
      name: 'window.db',
      ...FOLLOWS,
      flags: ['--op-column', 'action', '--window', '30d'],
      window: { milliseconds: 30 * 86_400_000 },
    },
  ])('$name opens whole, and resumes', async ({ name, inputs, more, flags, window }) => {
    const cwd = copyOf(format);
    const path = join(cwd, name);
    function expectWhole() {
      const records = inputs.flatMap((input) => recordsIn(join(cwd, input)));
      expect(verifyCheckpoint(path).records).toBe(records.length);
      expectGraph(loadGraph(path), naiveGraphOf(records, window));
    }
    const bytes = readFileSync(path);
    expectWhole();
    expect(readFileSync(path).equals(bytes)).toBe(true);
    appendFileSync(join(cwd, inputs.at(-1)), more);
    expect((await run(['ingest', ...inputs, '--db', name, ...flags], { cwd })).code).toBe(0);
    expectWhole();
  });

  it('goes on in the middle of an archive', async () => {
    const cwd = copyOf(format);
    const from = positionIn(cwd, 'half-unpacked.db');
    const { pairs } = await read(join(cwd, 'friends.txt'));
    expect((await read(join(cwd, 'friends.txt.gz'), { from })).pairs).toEqual(pairs.slice(200));
  });

  it('knows finished archives, and from then on their content', async () => {
    const cwd = copyOf(format);
    const folder = join(cwd, 'moved');
    mkdirSync(folder);
    for (const name of ['friends.txt.gz', 'numbers.txt.gz'])
      renameSync(join(cwd, name), join(folder, name));
    const first = await read(folder, { from: positionIn(cwd, 'unpacked.db') });
    expect(first.chunks.filter(({ count }) => count > 0)).toMatchObject([
      { count: 1, provisional: true },
    ]);
    const plain = join(cwd, 'other');
    writeFileSync(plain, gunzipSync(readFileSync(join(folder, 'friends.txt.gz'))));
    expect((await read([plain, folder], { from: first.position })).edges).toBe(first.edges);
  });

  it.each([
    ['half-unpacked.db', 200],
    ['unpacked.db', 450],
  ])('%s knows an archive that has been unpacked since', async (name, counted) => {
    const cwd = copyOf(format);
    const from = positionIn(cwd, name);
    rmSync(join(cwd, 'friends.txt.gz'));
    const { pairs } = await read(join(cwd, 'friends.txt'));
    const resumed = await read(join(cwd, 'friends.txt'), { from: { sources: from.sources } });
    expect(resumed.pairs).toEqual(pairs.slice(counted));
  });

  it.each([false, true])('goes on in the middle of a rotation (moved: %s)', async (isMoved) => {
    const cwd = copyOf(format);
    const from = isMoved
      ? readStatus(join(cwd, 'rotating.db')).position
      : positionIn(cwd, 'rotating.db');
    // A checkout gives the files times that say nothing.
    for (const name of readdirSync(join(cwd, 'logs'))) utimesSync(join(cwd, 'logs', name), 0, 0);
    const running = follow(join(cwd, 'logs/edges.log'), { from });
    await running.settle(3);
    expect([running.edges, running.said]).toEqual([
      '4-1 4-5 5-1',
      expect.not.stringMatching(/gap/),
    ]);
  });
});

describe('format-3', () => {
  it("topic.db opens whole, with its partitions' offsets", () => {
    const path = join(copyOf('format-3'), 'topic.db');
    expect(verifyCheckpoint(path)).toMatchObject({ records: 4, triangles: 1, skipped: 0 });
    expect(readStatus(path).position.sources[0].topic.partitions).toEqual([
      { offset: 2, end: 2 },
      { offset: 1, pass: 1, end: 2 },
    ]);
  });

  it.each([
    ['text.db', 'events.csv', ['--window', '30d', '--op-column', 'action']],
    ['parquet.db', 'events.parquet', ['--step', '7d']],
  ])('%s opens whole, and goes on in %s', async (name, file, flags) => {
    const cwd = copyOf('format-3');
    expect(verifyCheckpoint(join(cwd, name)).records).toBe(10);
    appendFileSync(join(cwd, 'follows.csv'), FOLLOWS.more);
    const ingest = (...more) => run(['ingest', 'follows.csv', ...flags, ...more], { cwd });
    const resumed = await ingest('--db', name, '--events', file);
    const unbroken = await ingest('--no-checkpoint', '--events', `whole-${file}`);
    expect(resumed.rows).toEqual(unbroken.rows.filter(({ records }) => records >= 10));
    expect(await contentOf(join(cwd, file))).toBe(await contentOf(join(cwd, `whole-${file}`)));
  });
});

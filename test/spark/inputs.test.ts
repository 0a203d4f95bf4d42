// Reading and failing, with real Spark in local mode.
import { existsSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { plan } from '../../src/spark/analyses.js';
import { saveRows } from '../../src/spark/save.js';
import {
  MEDLEY,
  PARTS,
  WITH_COLON,
  expectEqualListings,
  folderOf,
} from '../spark-kernels/folders.js';
import { run, scratch } from '../support/program.js';
import { sparkEnvironment } from './standalone.mjs';
import { localRows, openApplication, savedRows } from './support.js';

const env = sparkEnvironment();
const LOCAL = ['--master', 'local[2]', '--conf', 'spark.ui.enabled=false'];
const TRIANGLE = '1 2\n2 3\n3 1\n';

/** Ahead of a local path, this reaches it through Hadoop as if it were remote. */
const VIEW = 'viewfs://test/disk';

const fileOf = (name, content) => join(scratch({ [name]: content }), name);

describe('inputs', () => {
  let application;
  beforeAll(async () => {
    const settings = {
      'spark.ui.enabled': 'false',
      'spark.hadoop.fs.viewfs.mounttable.test.link./disk': 'file:///',
    };
    application = await openApplication({ master: 'local[2]', settings, env });
  });
  afterAll(() => application?.close());

  async function expectLocalRows(path) {
    const rows = await application.rows('vertices', path);
    expect(rows.length).toBeGreaterThan(0);
    expect(rows).toEqual(await localRows(['vertices', path]));
  }

  test('the listings of random folders are the local ones', () =>
    expectEqualListings(application.cluster, VIEW, 60));

  test.each(PARTS)('%s', (_, path) => expectLocalRows(path));

  test('a medley, with a link and a real checkpoint, into a folder with an odd name', async () => {
    const folder = folderOf({ ...MEDLEY, ...WITH_COLON, 'z.txt': TRIANGLE });
    symlinkSync(folder, join(folder, 'a', 'loop'));
    expect((await run(['ingest', 'z.txt'], { cwd: folder })).code).toBe(0);
    const out = join(scratch(), 'é 10:00 [a]%20');
    const result = await plan(application.cluster, 'vertices', folder, { taskEdges: 1e6 });
    await saveRows(application.cluster, result, out);
    expect(savedRows(out)).toEqual(await localRows(['vertices', folder]));
  });

  test('the other compressions, which the bundle must hold', () =>
    expectLocalRows('samples/formats/club.txt.{xz,zst}'));

  test('a bad line in a later split of a remote file is named by its line', async () => {
    const lines = Array.from({ length: 40_000 }, (_, i) => `${i % 9973},${(i * i) % 9967}\n`);
    const file = fileOf('e.csv', ['source,target\n', ...lines.with(35_000, '12\n')].join(''));
    await expect(application.rows('vertices', VIEW + file, { taskEdges: 15_000 })).rejects.toThrow(
      `${VIEW}${file}, line 35002: expected 2 columns`,
    );
  });

  test('an empty file is an empty graph, and a missing one an error', async () => {
    const file = fileOf('e.txt', '');
    expect(await application.rows('clustering', file)).toEqual(
      await localRows(['clustering', file]),
    );
    await expect(application.rows('clustering', `${VIEW}${file}.gone`)).rejects.toThrow(
      `${VIEW}${file}.gone: no such file`,
    );
  });

  test('Parquet whose decoding never ends is an error', async () => {
    const file = fileOf(
      'e.parquet',
      readFileSync('samples/formats/club.parquet').fill(255, 15, 16),
    );
    await expect(application.rows('vertices', file)).rejects.toThrow('decoding does not end');
  });

  test('s3a:// without its jars says which to add', () =>
    expect(application.rows('vertices', 's3a://bucket/edges')).rejects.toThrow('hadoop-aws'));
});

describe('the program', () => {
  const spark = (args, more = {}) =>
    run(['spark', ...args, ...LOCAL], { env: { ...env, ...more } });

  test('prints what the local command prints, with Spark found through Python', async () => {
    const file = fileOf('e.txt', `${TRIANGLE}=1+1 1\n=1+1 2\n`);
    const args = ['cliques', 'count', file, '--per-vertex', '--format', 'table', '--quiet'];
    const [ours, local] = [await spark(args, { SPARK_HOME: undefined }), await run(args)];
    expect(ours).toMatchObject({ code: 0, stdout: local.stdout, stderr: '' });
  });

  test('never writes over what exists', async () => {
    const file = fileOf('e.txt', TRIANGLE);
    const { code, stderr } = await spark(['vertices', file, '--out', file]);
    expect([code, readFileSync(file, 'utf8')]).toEqual([1, TRIANGLE]);
    expect(stderr).toContain('exists already');
  });

  test('says what to install when an executor has no Node', async () => {
    const { code, stderr } = await spark([
      'vertices',
      fileOf('e.txt', TRIANGLE),
      '--node',
      'no-such-node',
      '--quiet',
    ]);
    expect(code).toBe(1);
    expect(stderr).toMatch(/^stream: an executor cannot start no-such-node\. Install Node 20.*\n$/);
  });

  test('a task that ends without a word fails the job', async () => {
    const folder = scratch({ 'e.txt': TRIANGLE });
    const [node, out] = [join(folder, 'node'), join(folder, 'result')];
    writeFileSync(node, '#!/bin/sh\n', { mode: 0o755 });
    const { code, stderr } = await spark([
      'vertices',
      join(folder, 'e.txt'),
      '--node',
      node,
      '--out',
      out,
    ]);
    expect([code, existsSync(join(out, '_SUCCESS'))]).toEqual([1, false]);
    expect(stderr).toContain('its output stopped before the end');
  });

  test('says what to install when there is no Java', async () => {
    const { code, stderr } = await spark(['vertices', 'e.txt'], { JAVA_HOME: scratch() });
    expect(code).toBe(1);
    expect(stderr).toMatch(/^stream: Java was not found\. Install Java 17.*\n$/);
  });
});

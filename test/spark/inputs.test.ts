// Reading and failing, with real Spark in local mode.
import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { parquetWriteBuffer } from 'hyparquet-writer';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { run, scratch } from '../support/program.js';
import { sparkEnvironment } from './standalone.mjs';
import { localRows, openApplication } from './support.js';

const env = sparkEnvironment();
const LOCAL = ['--master', 'local[2]', '--conf', 'spark.ui.enabled=false'];
const TRIANGLE = '1 2\n2 3\n3 1\n';

const fileOf = (name, content) => join(scratch({ [name]: content }), name);
const parquetOf = (columnData) => new Uint8Array(parquetWriteBuffer({ columnData }));

describe('inputs', () => {
  let application;
  beforeAll(async () => {
    application = await openApplication({
      master: 'local[2]',
      settings: { 'spark.ui.enabled': 'false' },
      env,
    });
  });
  afterAll(() => application?.close());

  async function expectLocalRows(path, request = {}) {
    const rows = await application.rows('vertices', path, request);
    expect(rows.length).toBeGreaterThan(0);
    expect(rows).toEqual(await localRows(['vertices', path]));
  }

  test('a folder of parts, each with its own header, under an awkward name', async () => {
    const folder = join(scratch(), "it's [a], {b} $(c) 50%");
    mkdirSync(folder);
    const parts = {
      'part-0.csv': '\ufeffsource,target\r\n"a,b",007\r\n7,007\r\n',
      'part-1.csv.gz': gzipSync('weight,target,source\n1,"tab\there",7\n1,é😀,é😀\n1,"a,b",7\n'),
      'part-2.csv': '',
      _SUCCESS: 'no edges',
    };
    for (const [name, content] of Object.entries(parts)) writeFileSync(join(folder, name), content);
    await expectLocalRows(folder);
  });

  test('JSON Lines keep big numbers to the digit', () =>
    expectLocalRows(
      fileOf(
        'e.jsonl',
        '{"src":9007199254740992,"dst":9007199254740993}\n{"dst":"5","src":"\\"\\n"}\n',
      ),
    ));

  test('Parquet, by column name', async () => {
    const columns = [
      { name: 'w.`x`', data: [0.5, 1, 2], type: 'DOUBLE' },
      { name: 'dst', data: ['9007199254740993', 'a\t"b\n', '1'], type: 'STRING' },
      { name: 'src', data: [1n, 9007199254740993n, -4n], type: 'INT64' },
    ];
    await expectLocalRows(fileOf('e[1].parquet', parquetOf(columns)));
    columns[1].data[1] = null;
    await expect(
      application.rows('vertices', fileOf('null.parquet', parquetOf(columns))),
    ).rejects.toThrow(/null\.parquet: the target is empty/);
  });

  const lines = Array.from({ length: 40_000 }, (_, i) => `${i % 9973},${(i * i) % 9967}\n`);

  test('a bad line in a later split is named by its line', async () => {
    const file = fileOf('e.csv', ['source,target\n', ...lines.with(35_000, '12\n')].join(''));
    await expect(application.rows('vertices', file, { taskEdges: 15_000 })).rejects.toThrow(
      /e\.csv, line 35002: expected 2 columns/,
    );
  });

  test('bzip2 is read in splits', async () => {
    const ids = (i) => `${Math.imul(i, 0x9e3779b1) >>> 1},${Math.imul(i + 1, 0x9e3779b1) >>> 1}\n`;
    const file = fileOf(
      'e.csv',
      `source,target\n${Array.from({ length: 40_000 }, (_, i) => ids(i)).join('')}`,
    );
    execFileSync(env.PYSPARK_PYTHON, [
      '-c',
      'import bz2,sys; p=sys.argv[1]; open(p+".bz2","wb").write(bz2.compress(open(p,"rb").read(),1))',
      file,
    ]);
    await expectLocalRows(`${file}.bz2`, { taskEdges: 40_000 });
  });

  test('a cut-off archive is an error', async () => {
    const file = fileOf('e.csv.gz', gzipSync(lines.join('')).subarray(0, -1000));
    await expect(application.rows('vertices', file)).rejects.toThrow('is cut off');
  });

  test('ids that are not UTF-8 are refused, never merged', async () => {
    const file = fileOf('e.txt', Buffer.from('René Renè\n', 'latin1'));
    await expect(application.rows('vertices', file)).rejects.toThrow('is not UTF-8');
  });

  test('an empty file is an empty graph, and a missing one an error', async () => {
    const file = fileOf('e.txt', '');
    expect(await application.rows('clustering', file)).toEqual(
      await localRows(['clustering', file]),
    );
    await expect(application.rows('clustering', `${file}.gone`)).rejects.toThrow('no such file');
  });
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
    const script = `#!/bin/sh\n[ -z "$EDGESTREAM_STEP" ] || exec "${process.execPath}" "$@"\n`;
    writeFileSync(node, script, { mode: 0o755 });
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

// Against a standalone master with two workers of two cores.
import { execFileSync } from 'node:child_process';
import { existsSync, readFileSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { plan } from '../../src/spark/analyses.js';
import { saveRows } from '../../src/spark/save.js';
import { MEDLEY, WITH_COLON, folderOf } from '../spark-kernels/folders.js';
import { run, scratch, start } from '../support/program.js';
import { dataFile, describeWithData, expected } from '../support/public-data.js';
import { startS3 } from './s3.js';
import { startCluster } from './standalone.mjs';
import { localRows, openApplication, rowsOfParts, savedRows } from './support.js';

const FACEBOOK = 'graphs/facebook_combined.txt';
const ENRON = 'graphs/email-Enron.txt.gz';

let cluster;
beforeAll(async () => void (cluster = await startCluster({ cores: 2 })));
afterAll(() => cluster?.stop());

const sum = (rows, column) => rows.reduce((total, row) => total + row[column], 0);
const asSet = (rows) => rows.map((row) => JSON.stringify(row)).sort();

describe('one application', () => {
  let s3, application, coresAtStart;
  beforeAll(async () => {
    s3 = await startS3();
    const settings = { ...cluster.settings, ...s3.settings };
    application = await openApplication({ ...cluster, settings });
    await application.cluster.awaitExecutors();
    coresAtStart = (await application.cluster.describe()).cores;
  });
  afterAll(() => Promise.all([application?.close(), s3?.stop()]));

  test('is sized by the cores of all its executors', () => expect(coresAtStart).toBe(4));

  test('reads s3a://, and writes to it through the magic committer', async () => {
    const files = { ...MEDLEY, ...WITH_COLON };
    for (const [name, content] of Object.entries(files)) await s3.put(`in/${name}`, content);
    const result = await plan(application.cluster, 'vertices', `${s3.uri}/in`, { taskEdges: 1e4 });
    await saveRows(application.cluster, result, `${s3.uri}/out`);
    const [marker, ...parts] = await s3.keys('out/');
    expect(JSON.parse(await s3.get(marker))).toMatchObject({ committer: 'magic' });
    expect(parts.length).toBeGreaterThan(1);
    expect(parts).toEqual(parts.map((_, i) => `out/part-0000${i}`));
    expect(rowsOfParts(await Promise.all(parts.map(s3.get)))).toEqual(
      await localRows(['vertices', folderOf(files)]),
    );
  });

  test('matches a pattern at the top of a bucket', async () => {
    await s3.put('top-1.txt', '1 2\n');
    await s3.put('top-2.txt', '2 3\n');
    expect(await application.rows('vertices', `${s3.uri}/top-*`, { count: true })).toEqual([
      { count: 3 },
    ]);
  });

  describeWithData('the public graphs', () => {
    describe.each([FACEBOOK, ENRON])('%s', (name) => {
      const [file, known] = [dataFile(name), expected[name]];
      // Small enough for three colours, and for several homes and blocks.
      const rows = (analysis, request = {}) =>
        application.rows(analysis, file, { taskEdges: Math.ceil(0.8 * known.edges), ...request });

      test('vertices', async () => {
        const vertices = await rows('vertices');
        expect(vertices).toEqual(await localRows(['vertices', file]));
        expect(known).toMatchObject({
          vertices: vertices.length,
          edges: sum(vertices, 'degree') / 2,
          triangles: sum(vertices, 'triangles') / 3,
          maxDegree: Math.max(...vertices.map(({ degree }) => degree)),
        });
      });

      test('clustering', async () => {
        const summary = await rows('clustering');
        expect(summary).toEqual(await localRows(['clustering', file]));
        expect(summary[0].averageClustering).toBeCloseTo(known.averageClustering, 12);
        expect(summary[0].transitivity).toBeCloseTo(known.transitivity, 12);
      });

      test.each(['common-neighbors', 'jaccard', 'adamic-adar', 'resource-allocation'])(
        'links by %s',
        async (score) => {
          const links = await rows('links', { score, top: 10 });
          expect(links).toEqual(await localRows(['links', file, '--score', score, '--top', '10']));
          expect(links).toEqual(
            known.topLinks[score].map(([u, v, value]) => ({
              u,
              v,
              score: expect.closeTo(value, 8),
            })),
          );
        },
      );

      test.each(name === ENRON ? [undefined] : [3, 4, 5])('cliques of size %s', async (size) => {
        const counts = Object.entries(known.cliqueCounts).map(([size, count]) => ({
          size: Number(size),
          count,
        }));
        expect(await rows('cliqueCounts', { size })).toEqual(
          counts.filter((row) => row.size === (size ?? row.size)),
        );
      });

      // facebook_combined has too many to list.
      if (name === FACEBOOK) return;
      test('maximal cliques', async () => {
        const cliques = await rows('maximalCliques');
        expect(cliques.length).toBe(known.maximalCliquesOf3OrMore);
        expect(asSet(cliques)).toEqual(asSet(await localRows(['cliques', 'maximal', file])));
      });
    });
  });
});

/** Stands in for Node. The task that starts as the `nth` says where it is, and waits for `go`. */
const pausingNode = (folder, nth) => `#!/bin/sh
count=1
while ! mkdir "${folder}/task-$count" 2>/dev/null; do count=$((count + 1)); done
if [ $count = ${nth} ]; then
  pwd > "${folder}/pausing" && mv "${folder}/pausing" "${folder}/paused"
  while [ -d "${folder}" ] && [ ! -e "${folder}/go" ]; do sleep 0.1; done
fi
exec "${process.execPath}" "$@"
`;

function ringOfCliques() {
  const pairs = Array.from({ length: 3000 }, (_, u) =>
    [1, 2, 3, 4].map((step) => `v${u} v${(u + step) % 3000}\n`),
  );
  return join(scratch({ 'ring.txt': pairs.flat().join('') }), 'ring.txt');
}

test('an executor that is killed in mid-job changes nothing', async () => {
  const [file, edges] = expected[ENRON]
    ? [dataFile(ENRON), expected[ENRON].edges]
    : [ringOfCliques(), 12_000];
  const folder = scratch();
  const [node, out] = [join(folder, 'node'), join(folder, 'result')];
  // By the twelfth task the records are shuffled, so finished work is lost with the executor too.
  writeFileSync(node, pausingNode(folder, 12), { mode: 0o755 });
  const options = [
    '--node',
    node,
    '--task-edges',
    String(Math.ceil(edges / 2)),
    '--out',
    out,
    '--verbose',
  ];
  const job = start(['spark', 'vertices', file, ...cluster.args, ...options], { env: cluster.env });

  const hasPaused = () => existsSync(join(folder, 'paused')) || job.code !== null;
  await expect.poll(hasPaused, { timeout: 500_000 }).toBe(true);
  expect(job.code, job.stderr).toBe(null);
  const [, worker] = /worker-(\d)/.exec(readFileSync(join(folder, 'paused'), 'utf8'));
  const children = execFileSync('ps', ['-A', '-o', 'pid=,ppid=,comm='], { encoding: 'utf8' });
  const [, executor] = new RegExp(`^ *(\\d+) +${cluster.workerPids[worker]} .*java$`, 'm').exec(
    children,
  );
  process.kill(Number(executor), 'SIGKILL');
  writeFileSync(join(folder, 'go'), '');

  await job.ended;
  expect(job.code, job.stderr).toBe(0);
  expect(job.stderr).toContain('Lost executor');
  // The master has said how many to expect, or else every job would wait in vain for more.
  expect(job.stderr).toContain(' of 4 cores have registered');
  expect(savedRows(out)).toEqual(await localRows(['vertices', file]));
});

// Each process has a working folder of its own, so this path is as a disk that is not shared.
test.runIf(existsSync('/proc/self/cwd'))('parts that never arrive are an error', async () => {
  const cwd = scratch({ 'e.txt': '1 2\n2 3\n3 1\n' });
  const args = ['spark', 'vertices', 'e.txt', ...cluster.args, '--out', '/proc/self/cwd/result'];
  const { code, stderr } = await run(args, { cwd, env: cluster.env });
  expect([code, stderr]).toEqual([1, expect.stringContaining('has 0 of the 1 part files')]);
  expect(readdirSync(join(cwd, 'result'))).toEqual([]);
});

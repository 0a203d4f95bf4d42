// Against a standalone master with two workers.
import { execFileSync } from 'node:child_process';
import { existsSync, readFileSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { scratch, start } from '../support/program.js';
import { dataFile, describeWithData, expected } from '../support/public-data.js';
import { startCluster } from './standalone.mjs';
import { localRows, openApplication } from './support.js';

const FACEBOOK = 'graphs/facebook_combined.txt';
const ENRON = 'graphs/email-Enron.txt.gz';

let cluster;
beforeAll(async () => void (cluster = await startCluster()));
afterAll(() => cluster?.stop());

const sum = (rows, column) => rows.reduce((total, row) => total + row[column], 0);
const asSet = (rows) => rows.map((row) => JSON.stringify(row)).sort();

describeWithData('the public graphs', () => {
  let application;
  beforeAll(async () => void (application = await openApplication(cluster)));
  afterAll(() => application?.close());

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
          known.topLinks[score].map(([u, v, value]) => ({ u, v, score: expect.closeTo(value, 8) })),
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
  const parts = readdirSync(out)
    .filter((name) => name.startsWith('part-'))
    .sort();
  const lines = parts.flatMap((name) =>
    readFileSync(join(out, name), 'utf8').trimEnd().split('\n'),
  );
  expect(lines.map((line) => JSON.parse(line))).toEqual(await localRows(['vertices', file]));
});

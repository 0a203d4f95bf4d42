// Per-vertex triangles on one standalone cluster, against GraphX. Shuffled bytes are Spark's own
// figures, from each application's event log.
import { execFileSync, spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { readFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { startCluster } from '../../test/spark/standalone.mjs';

const GRAPHX_SOURCE = fileURLToPath(new URL('../peers/GraphXTriangles.scala', import.meta.url));

/** GraphX holds the whole graph in the executors' heaps. */
const EXECUTOR_MEMORY = '4g';
const GRAPHX_PARTITIONS = 4;

/** Tasks are asked to hold this share of the input's lines: a little under a quarter of its edges. */
const TASK_SHARE_OF_LINES = 1 / 7;

/** The log goes to each run's own folder, as one plain file. */
const EVENT_LOG = ['enabled=true', 'dir=.', 'compress=false', 'rolling.enabled=false'].flatMap(
  (setting) => ['--conf', `spark.eventLog.${setting}`],
);

const jsonLines = (text) =>
  text
    .split('\n')
    .filter((line) => line.startsWith('{'))
    .map((line) => JSON.parse(line));

function rowsIn(folder, prefix) {
  const names = readdirSync(folder).filter((name) => name.startsWith(prefix));
  return names.flatMap((name) => jsonLines(readFileSync(join(folder, name), 'utf8')));
}

const sum = (rows, of) => rows.reduce((total, row) => total + of(row), 0);

/** Every vertex's count must agree, so the answer has a digest of them all. */
function answer({ cwd }) {
  const rows = rowsIn(join(cwd, 'result'), 'part-');
  const lines = rows.map(({ vertex, triangles }) => `${vertex} ${triangles}`).sort();
  const digest = createHash('sha256').update(lines.join('\n')).digest('hex');
  return { vertices: rows.length, triangles: sum(rows, (row) => row.triangles) / 3, digest };
}

function shuffleFigures({ cwd }) {
  const tasks = rowsIn(cwd, 'app-').flatMap((event) => event['Task Metrics'] ?? []);
  return {
    shuffledBytes: sum(tasks, (task) => task['Shuffle Write Metrics']['Shuffle Bytes Written']),
  };
}

function ourFigures(output) {
  const steps = jsonLines(output.stderr);
  return {
    ...shuffleFigures(output),
    edges: sum(rowsIn(join(output.cwd, 'result'), 'part-'), (row) => row.degree) / 2,
    mostEdges: Math.max(...steps.map((step) => step.mostEdges)),
    taskBytes: Math.max(...steps.map((step) => step.mostMemoryBytes)),
  };
}

/** Spark brings a Scala compiler with it. */
function compileGraphX(sparkHome, folder) {
  const jar = join(folder, 'graphx-triangles.jar');
  const compiler = ['-cp', join(sparkHome, 'jars', '*'), 'scala.tools.nsc.Main', '-usejavacp'];
  execFileSync('java', [...compiler, '-d', jar, GRAPHX_SOURCE], { stdio: ['ignore', 2, 2] });
  return jar;
}

function lineCount(file) {
  const bytes = readFileSync(file);
  let lines = 0;
  for (let at = 0; (at = bytes.indexOf(10, at) + 1) > 0;) lines++;
  return lines;
}

const megabytes = (bytes) => (bytes === undefined ? '' : `${Math.round(bytes / 1e6)} MB`);

export default [
  {
    name: 'spark-triangles',
    title: 'Per-vertex triangles on a standalone Spark cluster of two workers',
    async run(bench) {
      if (spawnSync('java', ['-version']).error) bench.skip('no Java, which Spark needs');
      const file = await bench.generated(0.1);
      const taskEdges = String(Math.ceil(TASK_SHARE_OF_LINES * lineCount(file)));
      const cluster = await startCluster({ memory: EXECUTOR_MEMORY });
      try {
        const { env } = cluster;
        const onCluster = [...cluster.args, ...EVENT_LOG];
        const jar = compileGraphX(env.SPARK_HOME, bench.folder());
        const submit = [
          join(env.SPARK_HOME, 'bin', 'spark-submit'),
          ...onCluster,
          '--class',
          'GraphXTriangles',
        ];
        const vertices = ['spark', 'vertices', file, ...onCluster, '--out', 'result', '--stats'];
        const options = { env, answer, figures: ourFigures };
        const [baseline, ...results] = await bench.race([
          bench.binary('baseline', vertices, options),
          bench.stream(vertices, options),
          bench.stream([...vertices, '--task-edges', taskEdges], {
            ...options,
            name: 'stream, small tasks',
            runs: 1,
          }),
          {
            name: 'GraphX',
            command: [...submit, jar, file, 'result', String(GRAPHX_PARTITIONS)],
            ...{ env, answer, figures: shuffleFigures, limit: 900, runs: 1 },
          },
        ]);
        const [ours, small, graphX] = results;
        bench.ratio('time', ours, graphX, { atMost: 0.5 });
        bench.ratio('time against the baseline', ours, baseline, { atMost: 1.03 });
        bench.target(
          'most edges in one process, with small tasks',
          (100 * small.mostEdges) / small.edges,
          { atMost: 25, unit: '%' },
        );
        bench.table(
          ['program', 'shuffled', 'most edges in one process', 'largest process'],
          results.map((result) => [
            result.name,
            megabytes(result.shuffledBytes),
            result.mostEdges ?? '',
            megabytes(result.taskBytes),
          ]),
        );
        bench.note(
          'Times include starting the driver and the executors. ' +
            'The peak memory in the first table is only that of the program that submits the job.',
        );
      } finally {
        await cluster.stop();
      }
    },
  },
];

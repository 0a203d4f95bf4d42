import { readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { writeLines } from '../harness/lines.mjs';
import { REPORTS, answer, gap, ingest } from '../harness/triangles.mjs';
import { sizeOf } from '../harness/watch.mjs';

const VERTICES_IN_A_TENTH = 485_000;

/** GBBS takes no repeats or self-loops. */
function writeDistinctEdges(file, path) {
  const pairs = readFileSync(file, 'latin1')
    .trimEnd()
    .split('\n')
    .map((line) => line.split(/\s/).sort());
  const edges = [...new Set(pairs.filter(([u, v]) => u !== v).map((pair) => pair.join(' ')))];
  writeLines(path, edges.length, (i) => edges[i]);
}

function raceGap(bench, ours, peer) {
  bench.ratio('time with reports', ours, peer, { atMost: 0.6 });
  bench.ratio('memory with reports', ours, peer, { atMost: 0.8, figure: 'bytes' });
}

export default [
  {
    name: 'ingest-shuffled',
    title: 'Ingest of the generated graph in random order',
    async run(bench) {
      const [file, tenth] = [await bench.generated(), await bench.generated(0.1)];
      const figures = ({ cwd, rows }) => ({
        bytesPerEdge: sizeOf(join(cwd, 'graph.db')) / rows.at(-1).edges,
      });
      const [ours, peer, unsaved, unreported, networKit] = await bench.race([
        ingest(bench, 'stream', file, [...REPORTS, '--db', 'graph.db'], { figures }),
        gap(bench, file),
        ingest(bench, 'stream, no checkpoint', file, [...REPORTS, '--no-checkpoint']),
        ingest(bench, 'stream, no reports', file, []),
        bench.driver('NetworKit', 'networkit_clustering.py', [file], { answer, limit: 60 }),
      ]);
      raceGap(bench, ours, peer);
      bench.ratio('time with no reports', unreported, [peer, networKit], { atMost: 0.65 });
      bench.ratio('time with checkpoints', ours, unsaved, { atMost: 1.15 });
      bench.target('checkpoint size', ours.bytesPerEdge, { atMost: 12, unit: ' bytes an edge' });

      const [small] = await bench.race([ingest(bench, 'stream, a tenth', tenth, REPORTS)]);
      bench.ratio('time at ten times the size', ours, small, { atMost: 13 });
      bench.ratio('memory at ten times the size', ours, small, { atMost: 10, figure: 'bytes' });
    },
  },
  {
    name: 'ingest-sorted',
    title: 'Ingest of the generated graph, sorted by source',
    async run(bench) {
      const file = await bench.generated(1, 'sorted');
      const [ours, peer, unreported] = await bench.race([
        ingest(bench, 'stream', file, REPORTS),
        gap(bench, file),
        ingest(bench, 'stream, no reports', file, []),
      ]);
      raceGap(bench, ours, peer);
      bench.ratio('time with no reports', unreported, peer, { atMost: 0.65 });
    },
  },
  {
    name: 'resume',
    title: 'Resuming the generated graph with nothing new to read',
    async run(bench) {
      const file = await bench.generated();
      const [whole, resumed] = await bench.race([
        ingest(bench, 'ingest', file, REPORTS),
        ingest(bench, 'resume', file, ['--db', bench.checkpoint(file)]),
      ]);
      bench.ratio('time', resumed, whole, { atMost: 0.25 });
    },
  },
  {
    name: 'ingest-libraries',
    title: 'A fiftieth of the generated graph, against graph libraries',
    async run(bench) {
      const file = await bench.generated(0.02);
      await bench.race([
        ingest(bench, 'stream', file, REPORTS),
        bench.driver('NetworKit', 'networkit_clustering.py', [file], { answer }),
        bench.driver('igraph', 'igraph_clustering.py', [file], { answer }),
        bench.driver('graphology', 'graphology-clustering.mjs', [file], { answer, limit: 120 }),
      ]);
    },
  },
  {
    name: 'ingest-often',
    title: 'A tenth of the generated graph with a report every 1e4 records',
    async run(bench) {
      const file = await bench.generated(0.1);
      const distinct = await bench.cached(`${basename(file)}-distinct.txt`, (path) =>
        writeDistinctEdges(file, path),
      );
      const triangles = { answer: ({ rows }) => rows.at(-1).triangles };
      const often = ['--emit-every', '1e4'];
      const vertices = String(Math.ceil(bench.scale * VERTICES_IN_A_TENTH));
      const batches = ['-s', '-makkar', '-batchsize', '10000', '-n', vertices, distinct, distinct];
      const [ours, seldom, onDistinct, peer] = await bench.race(
        [
          ingest(bench, 'every 1e4', file, often, triangles),
          ingest(bench, 'every 1e6', file, REPORTS, triangles),
          ingest(bench, 'every 1e4, distinct edges', distinct, often, triangles),
          bench.binary('gbbs', batches, {
            answer: ({ stdout }) => Number([...stdout.matchAll(/total count = (\d+)/g)].at(-1)[1]),
          }),
        ],
        { runs: 5 },
      );
      bench.ratio('time', ours, seldom, { atMost: 1.6 });
      bench.ratio('time on the distinct edges', onDistinct, peer, { atMost: 1 });
    },
  },
  {
    name: 'ingest-small-batches',
    title: 'Small batches: a million edges with a report every 100, and a report every record',
    async run(bench) {
      const shape = (name, lineOf) => bench.cached(name, (path) => writeLines(path, 1e6, lineOf));
      const star = await shape('star.txt', (i) => `0 ${i + 1}`);
      const path = await shape('path.txt', (i) => `${i} ${i + 1}`);
      const [onStar, onPath] = await bench.race([
        ingest(bench, 'star', star, ['--emit-every', '100']),
        ingest(bench, 'path', path, ['--emit-every', '100']),
      ]);
      bench.ratio('time on a star', onStar, onPath, { atMost: 5 });

      const facebook = await bench.publicGraph('graphs/facebook_combined.txt');
      await bench.race([
        ingest(bench, 'facebook_combined, 88,234 reports', facebook, ['--emit-every', '1']),
        ingest(bench, 'facebook_combined, one report', facebook, []),
      ]);
    },
  },
];

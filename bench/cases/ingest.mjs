import { join } from 'node:path';
import { writeLines } from '../harness/lines.mjs';
import { sizeOf } from '../harness/watch.mjs';

const answer = ({ rows }) => ({ edges: rows.at(-1).edges, triangles: rows.at(-1).triangles });

const gap = (bench, file) =>
  bench.binary('gap', ['-sf', file, '-n1', '-a'], {
    answer: ({ stdout }) => ({
      edges: Number(/(\d+) undirected edges/.exec(stdout)[1]),
      triangles: Number(/(\d+) triangles/.exec(stdout)[1]),
    }),
  });

const ingest = (bench, name, file, flags, options) =>
  bench.stream(['ingest', file, '--quiet', ...flags], { name, answer, ...options });

const REPORTS = ['--emit-every', '1e6'];

function raceGap(bench, ours, peer) {
  bench.ratio('time with reports', ours, peer, { atMost: 0.8 });
  bench.ratio('memory with reports', ours, peer, { atMost: 1, figure: 'bytes' });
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
    name: 'ingest-baseline',
    title: 'A tenth of the generated graph, against another build of this program',
    async run(bench) {
      if (!bench.hasBinary('baseline')) bench.skip('no other build (give --baseline)');
      const file = await bench.generated(0.1);
      const [ours, baseline] = await bench.race(
        [
          ingest(bench, 'stream', file, REPORTS),
          bench.binary('baseline', ['ingest', file, '--quiet', ...REPORTS], { answer }),
        ],
        { runs: 9 },
      );
      bench.ratio('time', ours, baseline, { atMost: 1.03 });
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

// The other benchmarks' work, against another build of this program.
import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { writeLines } from '../harness/lines.mjs';
import { REPORTS } from '../harness/triangles.mjs';

/** Each build reads a checkpoint of its own making. */
const CHECKPOINT = Symbol();

/** Of the rows, so that both builds are held to the same bytes. */
const answer = ({ stdoutFile }) =>
  createHash('sha256').update(readFileSync(stdoutFile)).digest('hex');

async function workOf(bench) {
  const tenth = await bench.generated(0.1);
  const [twitter, epinions, facebook] = await Promise.all(
    ['ego-Twitter.txt.gz', 'soc-Epinions1.txt.gz', 'facebook_combined.txt'].map((name) =>
      bench.publicGraph(`graphs/${name}`),
    ),
  );
  const star = await bench.cached('star.txt', (path) => writeLines(path, 1e6, (i) => `0 ${i + 1}`));
  const lines = readFileSync(await bench.generated(0.03), 'latin1')
    .trimEnd()
    .split('\n');
  const removals = await bench.cached(`there-and-back-${lines.length}.txt`, (path) =>
    writeLines(
      path,
      2 * lines.length,
      (i) => `${lines[i % lines.length].replace('\t', ' ')} ${i < lines.length ? '+' : '-'}`,
    ),
  );
  const links = (graph, score) => ['links', graph, '--score', score, '--top', '100'];
  return {
    ingest: ['ingest', tenth, ...REPORTS],
    'ingest, sorted': ['ingest', await bench.generated(0.1, 'sorted'), ...REPORTS],
    'ingest, removals': ['ingest', removals, '--op-column', '3', '--emit-every', '1e5'],
    'ingest of a star, a report every 100': ['ingest', star, '--emit-every', '100'],
    'ingest, a report every record': ['ingest', facebook, '--emit-every', '1'],
    resume: ['ingest', tenth, '--db', CHECKPOINT],
    'vertices --core': ['vertices', CHECKPOINT, '--core'],
    components: ['components', CHECKPOINT],
    export: ['export', CHECKPOINT, '--to', 'edges'],
    triangles: ['triangles', twitter, '--responsible'],
    'maximal cliques': ['cliques', 'maximal', epinions, '--count'],
    'cliques of size 5': ['cliques', 'count', twitter, '--size', '5'],
    'links, from text': links(twitter, 'adamic-adar'),
    'links, Jaccard': links(CHECKPOINT, 'jaccard'),
    'links, resource allocation': links(CHECKPOINT, 'resource-allocation'),
    'links of every vertex': ['links', epinions, '--score', 'jaccard', '--per-vertex'],
  };
}

export default [
  {
    name: 'baseline',
    title: 'Ingests and analyses, against another build of this program',
    async run(bench) {
      if (!bench.hasBinary('baseline')) bench.skip('no other build (give --baseline)');
      const tenth = await bench.generated(0.1);
      const checkpoints = [bench.checkpoint(tenth), join(bench.folder(), 'baseline.db')];
      const [program, ...making] = bench.binary('baseline', [
        'ingest',
        tenth,
        '--db',
        checkpoints[1],
      ]).command;
      execFileSync(program, making, { stdio: 'ignore' });

      for (const [name, args] of Object.entries(await workOf(bench))) {
        const [own, other] = checkpoints.map((path) => [
          ...args.map((word) => (word === CHECKPOINT ? path : word)),
          '--quiet',
        ]);
        const [ours, baseline] = await bench.race([
          bench.stream(own, { name, answer }),
          bench.binary('baseline', other, { answer }),
        ]);
        bench.ratio(name, ours, baseline, { atMost: 1.03 });
      }
    },
  },
];

// The other benchmarks' work, against another build of this program.
import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { writeLines } from '../harness/lines.mjs';
import { REPORTS } from '../harness/triangles.mjs';

/** Stands for each build's own. */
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

const LARGE_QUESTIONS = [
  'links --score resource-allocation --top 100',
  'vertices --by core',
  'vertices --by core --top 10',
];

export default [
  {
    name: 'baseline-small',
    title: 'Ingests and analyses, against another build of this program',
    async run(bench) {
      const tenth = await bench.generated(0.1);
      const checkpoints = [bench.checkpoint(tenth), bench.baselineCheckpoint(tenth)];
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
  {
    name: 'baseline-large',
    title:
      "Resource allocation and cores of the generated graph's checkpoint, against another build",
    async run(bench) {
      const file = await bench.generated();
      const [other, own] = [bench.baselineCheckpoint(file), bench.checkpoint(file)];
      for (const name of LARGE_QUESTIONS) {
        const [command, ...flags] = name.split(' ');
        const [ours, baseline] = await bench.race([
          bench.stream([command, own, ...flags], { name, answer }),
          bench.binary('baseline', [command, other, ...flags], { answer }),
        ]);
        bench.ratio(name, ours, baseline, { atMost: 0.5 });
      }
    },
  },
];

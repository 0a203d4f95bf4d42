import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';

const TOP = '100';
const RACED_SCORES = ['common-neighbors', 'jaccard', 'adamic-adar'];
const ALL_SCORES = [...RACED_SCORES, 'resource-allocation', 'preferential-attachment'];

/** Several times what SciPy needs, which is enough to show which peer is the faster. */
const NETWORKIT_LIMIT_SECONDS = 15;

const againstPeers = (score) => ({
  name: `links-twitter-${score}`,
  title: `The top ${TOP} pairs of ego-Twitter by ${score}, from the text file`,
  async run(bench) {
    const file = await bench.publicGraph('graphs/ego-Twitter.txt.gz');
    const answer = ({ rows }) => rows;
    const [ours, ...peers] = await bench.race([
      bench.stream(['links', file, '--score', score, '--top', TOP], { answer }),
      bench.driver('SciPy', 'scipy_links.py', [file, score, TOP], { answer }),
      bench.driver('NetworKit', 'networkit_links.py', [file, score, TOP], {
        answer,
        limit: NETWORKIT_LIMIT_SECONDS,
      }),
    ]);
    bench.ratio('time', ours, peers, { atMost: 0.1 });
  },
});

const againstIngest = {
  name: 'links-checkpoint',
  title: `The top ${TOP} pairs of the generated graph's checkpoint, against ingesting the graph`,
  async run(bench) {
    const file = await bench.generated();
    const checkpoint = bench.checkpoint(file);
    const [ingest, ...searches] = await bench.race([
      bench.stream(['ingest', file], { name: 'ingest' }),
      ...ALL_SCORES.map((score) =>
        bench.stream(['links', checkpoint, '--score', score, '--top', TOP], { name: score }),
      ),
    ]);
    for (const search of searches) bench.ratio(search.name, search, ingest, { atMost: 1 });
  },
};

const twoThreads = {
  name: 'links-threads',
  title: "Every vertex's top 10 by adamic-adar, from a checkpoint at 3% of the scale",
  async run(bench) {
    const checkpoint = bench.checkpoint(await bench.generated(0.03));
    const args = ['links', checkpoint, '--score', 'adamic-adar', '--per-vertex', '--top', '10'];
    const answer = ({ stdoutFile }) =>
      createHash('sha256').update(readFileSync(stdoutFile)).digest('hex');
    const [one, two] = await bench.race([
      bench.stream([...args, '--threads', '1'], { name: 'one thread', answer }),
      bench.stream([...args, '--threads', '2'], { name: 'two threads', answer }),
    ]);
    bench.target('speed-up of two threads', one.seconds / two.seconds, { atLeast: 1.7 });
  },
};

/** Programs cut ties that differ by rounding in different places, so the scores are compared. */
function countAndSum({ stdoutFile }) {
  const answer = { rows: 0, sum: 0 };
  for (const [, score] of readFileSync(stdoutFile, 'latin1').matchAll(/"score":([^}]+)/g)) {
    answer.rows++;
    answer.sum += Number(score);
  }
  return answer;
}

const suggestions = (score) => ({
  name: `links-suggestions-${score}`,
  title: `Every vertex's top 10 by ${score}, from a tenth of the generated graph as text`,
  async run(bench) {
    const file = await bench.generated(0.1);
    const args = ['links', file, '--score', score, '--per-vertex', '--top', '10'];
    const answer = countAndSum;
    const [ours, baseline, scipy] = await bench.race([
      bench.stream(args, { answer }),
      bench.binary('baseline', args, { answer }),
      bench.driver('SciPy', 'scipy_suggestions.py', [file, score, '10'], { answer, runs: 1 }),
    ]);
    bench.ratio('time against the baseline', ours, baseline, { atMost: 0.4 });
    bench.ratio('time against SciPy', ours, scipy, { atMost: 1 });
  },
});

export default [
  ...RACED_SCORES.map(againstPeers),
  ...[...RACED_SCORES, 'resource-allocation'].map(suggestions),
  againstIngest,
  twoThreads,
];

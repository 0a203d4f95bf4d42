import { basename } from 'node:path';
import { cleaned } from '../harness/cleaned.mjs';

const GRAPHS = {
  epinions: 'graphs/soc-Epinions1.txt.gz',
  mathoverflow: 'temporal/sx-mathoverflow.txt.gz',
  cnr: 'graphs/cnr-2000.txt.gz',
  twitter: 'graphs/ego-Twitter.txt.gz',
  facebook: 'graphs/facebook_combined.txt',
};

/** Far beyond our own times, so a peer that is stopped still settles its target. */
const PEER_LIMIT_SECONDS = 30;

const titleOf = (graph) => basename(GRAPHS[graph]).replace(/\.txt.*/, '');

async function inputs(bench, graph, suffix) {
  const file = await bench.publicGraph(GRAPHS[graph]);
  return [file, await cleaned(bench, file, suffix)];
}

const peerAnswering = (pattern) => ({
  answer: ({ stdout, stderr }) => pattern.exec(stdout + stderr)[1],
  limit: PEER_LIMIT_SECONDS,
});

const total = ({ rows }) => String(rows.reduce((sum, row) => sum + BigInt(row.count), 0n));

const maximal = (graph) => ({
  name: `cliques-maximal-${graph}`,
  title: `Counting the maximal cliques of ${titleOf(graph)}`,
  async run(bench) {
    const [file, arcs] = await inputs(bench, graph, 'arcs');
    const [ours, ...peers] = await bench.race([
      // The peers count maximal edges too.
      bench.stream(['cliques', 'maximal', file, '--count', '--min-size', '2'], { answer: total }),
      bench.binary('rmce', [arcs], peerAnswering(/Number of maximal cliques: (\d+)/)),
      bench.binary(
        'quick-cliques',
        [`--input-file=${arcs}`, '--algorithm=degeneracy'],
        peerAnswering(/(\d+) maximal cliques/),
      ),
    ]);
    bench.ratio('time', ours, peers, { atMost: 0.4 });
  },
});

const everySize = {
  name: 'cliques-count-twitter-all',
  title: "Counting ego-Twitter's cliques of every size",
  async run(bench) {
    const [file, edges] = await inputs(bench, 'twitter', 'el');
    bench.note('The counts pass 2^64, so PivotScale must be one that counts in 128 bits.');
    const answer = ({ stdout }) =>
      [...stdout.matchAll(/^ *(\d+) +(\d+)$/gm)]
        .map(([, size, count]) => ({ size: Number(size), count }))
        .filter(({ size }) => size >= 3);
    const [ours, peer] = await bench.race([
      bench.stream(['cliques', 'count', file], { answer: ({ rows }) => rows }),
      bench.binary('pivotscale', ['-s', '-f', edges, '-m'], { answer }),
    ]);
    bench.ratio('time', ours, peer, { atMost: 0.4 });
  },
};

const oneSize = (graph, size) => ({
  name: `cliques-count-${graph}-${size}`,
  title: `Counting the ${size}-cliques of ${titleOf(graph)}`,
  async run(bench) {
    const [file, edges] = await inputs(bench, graph, 'el');
    const [ours, ...peers] = await bench.race([
      bench.stream(['cliques', 'count', file, '--size', size], { answer: total }),
      bench.binary('kclist', [`${bench.cores}`, size, edges], peerAnswering(/-cliques: (\d+)/)),
      bench.binary(
        'pivotscale-one-size',
        ['-s', '-f', edges, '-c', size],
        peerAnswering(new RegExp(`^(?:k:)? *${size} +(\\d+)$`, 'm')),
      ),
    ]);
    bench.ratio('time', ours, peers, { atMost: 0.7 });
  },
});

const twoThreads = (name, title, graph, [command, ...options]) => ({
  name: `cliques-threads-${name}`,
  title: `${title} of ${titleOf(graph)}, from a checkpoint`,
  async run(bench) {
    const checkpoint = bench.checkpoint(await bench.publicGraph(GRAPHS[graph]));
    const args = ['cliques', command, checkpoint, ...options];
    const answer = ({ rows }) => rows;
    const [one, two] = await bench.race([
      bench.stream([...args, '--threads', '1'], { name: 'one thread', answer }),
      bench.stream([...args, '--threads', '2'], { name: 'two threads', answer }),
    ]);
    bench.target('speed-up of two threads', one.seconds / two.seconds, { atLeast: 1.7 });
  },
});

export default [
  ...['epinions', 'mathoverflow', 'cnr'].map(maximal),
  everySize,
  ...['facebook', 'twitter'].flatMap((graph) => ['5', '6'].map((size) => oneSize(graph, size))),
  twoThreads('count', 'Counting the cliques of every size', 'twitter', ['count']),
  twoThreads('maximal', 'Counting the maximal cliques', 'twitter', ['maximal', '--count']),
];

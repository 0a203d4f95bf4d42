import { execFileSync } from 'node:child_process';
import { cleaned } from '../harness/cleaned.mjs';

/** All that PKT tells: the least and the greatest truss number, each with its edges. */
const ourAnswer = ({ rows }) =>
  [rows[0], rows.at(-1)].flatMap(({ truss, edges }) => [truss, edges]);

const theirAnswer = ({ stdout, stderr }) =>
  [...(stdout + stderr).matchAll(/M(?:in|ax)-truss: ([\d,]+)/g)].map(([, number]) =>
    Number(number.replaceAll(',', '')),
  );

/** AccTD reads two binary files, which its authors' converter makes of a text file. */
function accTd(bench, file) {
  // Of its orderings of the vertices, this is the quickest here.
  const alone = bench.binary('acctd', ['.', 'kcore'], { answer: theirAnswer });
  const converter = bench.binary('acctd-converter', [file, 'b_degree.bin', 'b_adj.bin']);
  if (alone.absent || converter.absent)
    return [{ name: 'AccTD', absent: alone.absent ?? converter.absent }];
  const [program, ...args] = converter.command;
  const bothInTurn = '"$1" "$2" "$3" "$4" && shift 4 && exec "$@"';
  return [
    { ...alone, command: ['sh', '-c', bothInTurn, 'sh', ...converter.command, ...alone.command] },
    {
      ...alone,
      name: 'AccTD, from its binary files',
      before: (cwd) => execFileSync(program, args, { cwd, stdio: 'ignore' }),
    },
  ];
}

const againstPeers = (name, title, fileOf) => ({
  name: `truss-${name}`,
  title: `The truss numbers of ${title}, from the text file`,
  async run(bench) {
    const file = await fileOf(bench);
    const [ours, ...peers] = await bench.race([
      bench.stream(['edges', file, '--by-truss'], { answer: ourAnswer }),
      bench.binary('pkt', [await cleaned(bench, file, 'counted')], { answer: theirAnswer }),
      ...accTd(bench, await cleaned(bench, file, 'el')),
    ]);
    bench.ratio('time', ours, peers.slice(0, 2), { atMost: 0.7 });
  },
});

const atScale = {
  name: 'truss-scale',
  title: 'The truss numbers of the generated graph, against a tenth of it and against its ingest',
  async run(bench) {
    const file = await bench.generated();
    const [whole, tenth, ingest] = await bench.race([
      bench.stream(['edges', file, '--by-truss'], { name: 'all of it' }),
      bench.stream(['edges', await bench.generated(0.1), '--by-truss'], { name: 'a tenth' }),
      bench.stream(['ingest', file], { name: 'ingest' }),
    ]);
    bench.ratio('time', whole, tenth, { atMost: 15 });
    bench.ratio('memory', whole, ingest, { atMost: 2, figure: 'bytes' });
  },
};

export default [
  againstPeers('twitter', 'ego-Twitter', (bench) => bench.publicGraph('graphs/ego-Twitter.txt.gz')),
  againstPeers('tenth', 'a tenth of the generated graph', (bench) => bench.generated(0.1)),
  atScale,
];

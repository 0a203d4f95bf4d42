// Ingest against GAP beyond the generated graph: a dense one, and far larger ones.
import { execFileSync } from 'node:child_process';
import { closeSync, openSync, readFileSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { writeLines } from '../harness/lines.mjs';
import { judgeQuestions, questionsTo } from '../harness/questions.mjs';
import { REPORTS, answer, gap, ingest } from '../harness/triangles.mjs';

const DENSE_COPIES = 22;

/** Disjoint copies of a list of integer pairs, interleaved. */
function copiesOf(bench, file, count) {
  return bench.cached(`${basename(file, '.el')}x${count}.el`, (path) => {
    const out = openSync(path, 'w');
    const args = [bench.tool('copies.mjs'), file, String(count)];
    execFileSync(process.execPath, args, { stdio: ['ignore', out, 2] });
    closeSync(out);
  });
}

/** ego-Twitter without its comment, as published or in a scattered order. */
async function twitter(bench, order) {
  const lines = readFileSync(await bench.publicGraph('graphs/ego-Twitter.txt.gz'), 'latin1')
    .split('\n')
    .filter((line) => /^\d/.test(line));
  return bench.cached(`twitter-${order}.el`, (path) => {
    if (order === 'sorted') writeFileSync(path, `${lines.join('\n')}\n`);
    // This prime does not divide the number of lines, so each comes once.
    else writeLines(path, lines.length, (i) => lines[(i * 1_000_003) % lines.length]);
  });
}

function judge(bench, title, [ours, peer], time, memory) {
  bench.ratio(`time, ${title}`, ours, peer, { atMost: time });
  bench.ratio(`memory, ${title}`, ours, peer, { atMost: memory, figure: 'bytes' });
}

export default [
  {
    name: 'dense',
    title: 'Copies of ego-Twitter, about 30M edges',
    async run(bench) {
      for (const order of ['sorted', 'scattered']) {
        const copies = Math.ceil(DENSE_COPIES * bench.scale);
        const file = await copiesOf(bench, await twitter(bench, order), copies);
        const results = await bench.race([
          ingest(bench, 'stream', file, REPORTS),
          gap(bench, file),
        ]);
        judge(bench, order, results, 0.6, 1);
      }
    },
  },
  {
    name: 'copies-4',
    title: 'Four copies of the generated graph',
    async run(bench) {
      const file = await copiesOf(bench, await bench.generated(), 4);
      const results = await bench.race([ingest(bench, 'stream', file, REPORTS), gap(bench, file)]);
      judge(bench, '4 copies', results, 0.7, 0.8);
    },
  },
  {
    name: 'copies-10',
    title:
      'Ten copies of the generated graph, run once: ingested, resumed, verified and questioned',
    async run(bench) {
      const file = await copiesOf(bench, await bench.generated(), 10);
      const database = join(bench.folder(), 'graph.db');
      const contenders = [
        ingest(bench, 'stream', file, [...REPORTS, '--db', database]),
        gap(bench, file),
        ingest(bench, 'resume', file, ['--db', database]),
        bench.stream(['verify', database], { name: 'verify', answer }),
        ...questionsTo(bench, database),
      ];
      const [ours, peer, resumed, , ...answers] = await bench.race(
        contenders.map((it) => ({ ...it, runs: 1 })),
      );
      judge(bench, '10 copies', [ours, peer], 0.8, 0.8);
      bench.ratio('resuming', resumed, ours, { atMost: 0.25 });
      judgeQuestions(bench, answers, ours);
    },
  },
];

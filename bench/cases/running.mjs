// What a user waits for while a graph is up: a status, a small job, a few more lines.
import { appendFileSync, copyFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { median } from '../harness/race.mjs';
import { watchIngest } from '../harness/watch.mjs';

const APPENDS = 9;
const LINES = 1000;
const IDLE_SECONDS = 5;

/** Long enough for the checkpoint that follows a pause. */
const SETTLE_MILLISECONDS = 1200;

async function measureAppends(ingest, log, vertices) {
  let state = 1;
  const vertex = () => (state = (state * 48271) % 2147483647) % vertices;
  const samples = [];
  for (let round = 0; round <= APPENDS; round++) {
    const text = Array.from({ length: LINES }, () => `${vertex()} ${vertex()}\n`).join('');
    const [cpu, written] = [ingest.cpuMilliseconds(), ingest.writtenBytes()];
    const start = performance.now();
    appendFileSync(log, text);
    await ingest.report();
    const delay = performance.now() - start;
    await sleep(SETTLE_MILLISECONDS);
    samples.push([delay, ingest.cpuMilliseconds() - cpu, (ingest.writtenBytes() - written) / 1000]);
  }
  // The first round compiles the code that the others run.
  return [0, 1, 2].map((figure) => median(samples.slice(1).map((sample) => sample[figure])));
}

export default [
  {
    name: 'startup',
    title: 'Start-up',
    async run(bench) {
      const checkpoint = bench.checkpoint(await bench.generated());
      const tiny = await bench.cached('tiny.txt', (path) => writeFileSync(path, '1 2\n2 3\n3 1\n'));
      const [node, ...ours] = await bench.race(
        [
          { name: 'node -e 0', command: [process.execPath, '-e', '0'] },
          bench.stream(['status', checkpoint], { name: 'status of the large checkpoint' }),
          bench.stream(['ingest', tiny], { name: 'ingest of three edges' }),
        ],
        { runs: 15 },
      );
      for (const { name, seconds } of ours) {
        const extra = 1000 * (seconds - node.seconds);
        bench.target(`${name}, beyond node -e 0`, extra, { atMost: 150, unit: ' ms' });
      }
      if (!bench.hasBinary('baseline')) return;
      const [now, baseline] = await bench.race(
        [bench.stream(['ingest', tiny]), bench.binary('baseline', ['ingest', tiny])],
        { runs: 31 },
      );
      bench.ratio('ingest of three edges, against the baseline', now, baseline, { atMost: 1.03 });
    },
  },
  {
    name: 'append',
    title: `Appending ${LINES} lines to a followed file, on top of the generated graph`,
    async run(bench) {
      const cwd = bench.folder();
      const log = join(cwd, 'more.log');
      copyFileSync(bench.checkpoint(await bench.generated()), join(cwd, 'graph.db'));
      writeFileSync(log, '');
      const flags = ['--db', 'graph.db', '--follow', '--emit-every', String(LINES)];
      const ingest = watchIngest(bench, [log, ...flags], cwd);
      try {
        const { vertices } = await ingest.report();
        const [delay, cpu, kilobytes] = await measureAppends(ingest, log, vertices);
        bench.target('from the append to its report', delay, { atMost: 250, unit: ' ms' });
        const [cpuBefore, writtenBefore] = [ingest.cpuMilliseconds(), ingest.writtenBytes()];
        await sleep(1000 * IDLE_SECONDS);
        const idleKilobytes = (ingest.writtenBytes() - writtenBefore) / 1000;
        bench.table(
          ['', 'CPU (ms, in steps of 10)', 'written (kB)'],
          [
            ['an append, its report and its checkpoint', cpu, kilobytes.toFixed(1)],
            [`${IDLE_SECONDS} idle seconds`, ingest.cpuMilliseconds() - cpuBefore, idleKilobytes],
          ],
        );
      } finally {
        await ingest.stop();
      }
    },
  },
];

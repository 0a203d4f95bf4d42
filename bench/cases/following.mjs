// What following a folder of many finished parts costs, and how soon a new line shows.
import { appendFileSync, mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { median } from '../harness/race.mjs';
import { watchIngest } from '../harness/watch.mjs';

const LINES_A_PART = 10;
const SAMPLES = 9;
const IDLE_SECONDS = 5;

/** Long enough for the checkpoint that follows a pause, and no multiple of the polling. */
const SETTLE_MILLISECONDS = 730;

/** A folder is listed once more when the coarsest clock has ticked. */
const START_MILLISECONDS = 3000;

async function measure(bench, parts) {
  const cwd = bench.folder();
  const folder = `parts-${parts}`;
  const pathOf = (part) => join(cwd, folder, `part-${part}`);
  let vertex = 0;
  const lines = () =>
    Array.from({ length: LINES_A_PART }, () => `${vertex} ${++vertex}\n`).join('');
  mkdirSync(join(cwd, folder));
  for (let part = 0; part < parts; part++) writeFileSync(pathOf(part), lines());

  const ingest = watchIngest(bench, [folder, '--follow', '--emit-every', `${LINES_A_PART}`], cwd);
  async function caughtUp() {
    for (let report; (report = await ingest.report());) if (report.records === vertex) return;
    throw new Error('the ingest ended early');
  }
  async function delaysOf(partAt) {
    const delays = [];
    for (let sample = 0; sample < SAMPLES; sample++) {
      const start = performance.now();
      appendFileSync(pathOf(partAt(sample)), lines());
      await caughtUp();
      delays.push(performance.now() - start);
      await sleep(SETTLE_MILLISECONDS);
    }
    return delays;
  }
  try {
    await caughtUp();
    await sleep(START_MILLISECONDS);
    const cpu = ingest.cpuMilliseconds();
    await sleep(1000 * IDLE_SECONDS);
    const idle = (ingest.cpuMilliseconds() - cpu) / (10 * IDLE_SECONDS);
    const written = ingest.writtenBytes();
    const appended = await delaysOf((sample) => Math.floor((sample * parts) / SAMPLES));
    const kilobytes = (ingest.writtenBytes() - written) / 1000 / SAMPLES;
    return { idle, kilobytes, appended, added: await delaysOf((sample) => parts + sample) };
  } finally {
    await ingest.stop();
  }
}

export default [
  {
    name: 'following',
    title: 'Following a folder of finished parts',
    async run(bench) {
      const rows = [];
      for (const parts of [1000, 10_000]) {
        const { idle, kilobytes, appended, added } = await measure(bench, parts);
        const name = `${parts.toLocaleString('en-US')} parts`;
        bench.target(`${name}, idle`, idle, { atMost: 5, unit: '% of a core' });
        bench.target(`${name}, lines in an old part`, median(appended), {
          atMost: 250,
          unit: ' ms',
        });
        bench.target(`${name}, a new part`, median(added), { atMost: 250, unit: ' ms' });
        const slowest = [appended, added].map((delays) => Math.round(Math.max(...delays)));
        rows.push([name, ...slowest, kilobytes.toFixed(1)]);
      }
      bench.table(
        ['', 'slowest append (ms)', 'slowest new part (ms)', 'written for an append (kB)'],
        rows,
      );
    },
  },
];

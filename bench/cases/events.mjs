// What events cost, and how soon they show.
import { appendFileSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { writeLines } from '../harness/lines.mjs';
import { median } from '../harness/race.mjs';
import { REPORTS, ingest } from '../harness/triangles.mjs';
import { sizeOf, watchIngest } from '../harness/watch.mjs';

/** snapml slows as its graph grows, so it is given only the start of the file. */
const SNAPML_RECORDS = '500000';
const LEAVES = 1e6;
const APPENDS = 15;

const PARQUET = ['--events', 'events.parquet'];
const WHEN = ['--when', 'commonNeighbors>=50'];

const figures = ({ rows }) => ({ records: rows.at(-1).records });
const rateOf = ({ records, seconds }) => records / seconds;

function contenders(bench, file, scale) {
  const run = (name, ...flags) =>
    ingest(bench, `${name}, scale ${scale}`, file, [...REPORTS, ...flags], { figures });
  return {
    plain: run('plain'),
    all: run('all to Parquet', ...PARQUET),
    few: run('--when to Parquet', ...PARQUET, ...WHEN),
    fewAsText: run('--when to JSON Lines', '--events', 'events.jsonl', ...WHEN),
    allAsText: run('all to JSON Lines', '--events', 'events.jsonl'),
    degrees: run('degrees alone to Parquet', ...PARQUET, '--event-columns', 'degreeU,degreeV'),
  };
}

/** Of what a reader would find there. */
function shownBytes(path) {
  if (!path.endsWith('.parquet') || sizeOf(path) === 0) return sizeOf(path);
  const parts = readdirSync(path).filter((name) => !name.startsWith('.'));
  return parts.reduce((bytes, name) => bytes + sizeOf(join(path, name)), 0);
}

async function delaysOf(bench, name) {
  const cwd = bench.folder();
  const [log, path] = [join(cwd, 'edges.log'), join(cwd, name)];
  writeFileSync(log, '0 1\n');
  const running = watchIngest(bench, [log, '--follow', '--events', name], cwd);
  const delays = [];
  try {
    await running.report();
    for (let vertex = 2; delays.length < APPENDS; vertex++) {
      const [before, start] = [shownBytes(path), performance.now()];
      appendFileSync(log, `0 ${vertex}\n`);
      while (shownBytes(path) === before) await sleep(2);
      delays.push(performance.now() - start);
      // Some come before the checkpoint that follows a pause, and some after.
      await sleep(53 * vertex);
    }
  } finally {
    await running.stop();
  }
  return delays;
}

export default [
  {
    name: 'events-speed',
    title: 'Events of a tenth of the generated graph, against a plain ingest and snapml',
    async run(bench) {
      const file = await bench.generated(0.1);
      const snapml = bench.driver('snapml', 'snapml_features.py', [file, SNAPML_RECORDS], {
        figures: ({ rows }) => rows[0],
      });
      const ours = Object.values(contenders(bench, file, 0.1));
      const [peer, plain, all, few, fewAsText, ...others] = await bench.race([snapml, ...ours]);
      bench.target("all default columns, against snapml's rate", rateOf(all) / peer.rate, {
        atLeast: 20,
      });
      for (const it of [few, fewAsText]) bench.ratio(it.name, it, plain, { atMost: 4 });
      const rates = [all, ...others].map((it) => [it.name, Math.round(rateOf(it))]);
      bench.table(['', 'records a second'], [...rates, ['snapml', Math.round(peer.rate)]]);
    },
  },
  {
    name: 'events-growth',
    title: 'Events of the generated graph, against those of a tenth',
    async run(bench) {
      const [tenth, whole] = [
        contenders(bench, await bench.generated(0.1), 0.1),
        contenders(bench, await bench.generated(), 1),
      ];
      for (const kind of ['all', 'few']) {
        const both = [tenth[kind], whole[kind]].map((it) => ({ ...it, answer: undefined }));
        const [small, large] = await bench.race(both);
        bench.target(`time a record, ${large.name}`, rateOf(small) / rateOf(large), { atMost: 2 });
      }
    },
  },
  {
    name: 'events-star',
    title: 'Events of a star of a million leaves, against a path',
    async run(bench) {
      const shapes = { star: (i) => `0 ${i + 1}`, path: (i) => `${i} ${i + 1}` };
      const runs = [];
      for (const [name, lineOf] of Object.entries(shapes)) {
        const file = await bench.cached(`${name}.txt`, (path) => writeLines(path, LEAVES, lineOf));
        runs.push(ingest(bench, name, file, PARQUET));
      }
      const [star, path] = await bench.race(runs);
      bench.ratio('time', star, path, { atMost: 5 });
    },
  },
  {
    name: 'events-delay',
    title: 'From a line appended to a followed file, to its event',
    async run(bench) {
      for (const name of ['events.jsonl', 'events.parquet']) {
        const delays = await delaysOf(bench, name);
        const goal = { atMost: 250, unit: ' ms' };
        bench.target(`${name}, median`, median(delays), goal);
        bench.target(`${name}, slowest of ${APPENDS}`, Math.max(...delays), goal);
      }
    },
  },
];

// Removals and windows.
import { readFileSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { rewritePairs, writeLines } from '../harness/lines.mjs';
import { REPORTS, ingest } from '../harness/triangles.mjs';
import { sizeOf, watchIngest } from '../harness/watch.mjs';

const LEAVES = 4e6;
const FIRST_SECOND = 1_700_000_000;
const RECORDS_A_SECOND = 10;

/** Visits 0 to count - 1 in a scattered order, given a count that this prime does not divide. */
const scattered = (i, count) => (i * 1_000_003) % count;

/** A removal's cost is what removing every record adds to a run that only adds them. */
async function raceRemovals(bench, title, name, count, pairOf) {
  const write = (suffix, length) =>
    bench.cached(`${name}-${suffix}.txt`, (path) =>
      writeLines(path, length, (i) =>
        i < count ? `${pairOf(i)} +` : `${pairOf(scattered(i - count, count))} -`,
      ),
    );
  const [added, removed] = [await write('added', count), await write('removed', 2 * count)];
  const one = await bench.cached('one-op.txt', (path) => writeFileSync(path, '1 2 +\n'));
  const ingest = (label, file, options) =>
    bench.stream(['ingest', file, '--op-column', '3', '--emit-every', '1e5'], {
      name: `${title}: ${label}`,
      ...options,
    });
  const [start, adding, both] = await bench.race(
    [
      ingest('one record', one),
      ingest('add all', added),
      ingest('add all, remove all', removed, { answer: ({ rows }) => rows.at(-1).edges }),
    ],
    { expected: 0 },
  );
  const ratio = (both.seconds - adding.seconds) / (adding.seconds - start.seconds);
  bench.target(`a removal against an addition, ${title}`, ratio, { atMost: 3 });
}

export default [
  {
    name: 'removals',
    title: 'Removing every edge, in a scattered order',
    async run(bench) {
      const lines = readFileSync(await bench.generated(0.1), 'latin1')
        .trimEnd()
        .split('\n');
      const pairOf = (i) => lines[i].replace('\t', ' ');
      await raceRemovals(bench, 'social graph', `ops-${lines.length}`, lines.length, pairOf);
      await raceRemovals(bench, 'star', `ops-star-${LEAVES}`, LEAVES, (i) => `0 ${i + 1}`);
    },
  },
  {
    name: 'window-speed',
    title: 'Windows of a million records, by count and by time, against a plain ingest',
    async run(bench) {
      for (const share of [0.1, 1]) {
        const plain = await bench.generated(share);
        const timed = await bench.cached(`${basename(plain)}-timed.txt`, (path) => {
          let line = 0;
          const timeOf = () => FIRST_SECOND + Math.floor(line++ / RECORDS_A_SECOND);
          return rewritePairs(plain, path, { line: (u, v) => `${u} ${v} ${timeOf()}` });
        });
        const run = (name, file, ...flags) =>
          ingest(bench, `${name}, scale ${share}`, file, [...REPORTS, ...flags], {
            answer: ({ rows }) => rows.at(-1).records,
          });
        const span = `${1e6 / RECORDS_A_SECOND}s`;
        const [whole, byCount, wholeTimed, byTime] = await bench.race([
          run('plain', plain),
          run('--window 1e6', plain, '--window', '1e6'),
          run('plain, with times', timed),
          run(`--window ${span}`, timed, '--window', span, '--time-column', '3'),
        ]);
        bench.ratio(`by count, scale ${share}`, byCount, whole, { atMost: 2.5 });
        bench.ratio(`by time, scale ${share}`, byTime, wholeTimed, { atMost: 2.5 });
      }
    },
  },
  {
    name: 'window-memory',
    title: 'A window of a million records (times --scale) over the generated graph',
    async run(bench) {
      const cwd = bench.folder();
      const size = String(Math.round(1e6 * bench.scale));
      const flags = ['--db', 'graph.db', '--window', size, '--emit-every', size];
      const file = await bench.generated();
      const start = performance.now();
      const ingest = watchIngest(bench, [file, ...flags, '--checkpoint-every', '1s'], cwd);
      const samples = [];
      for (let report; (report = await ingest.report()) && !report.final;) {
        const [stored, log] = ['graph.db', 'graph.db-wal'].map((name) => sizeOf(join(cwd, name)));
        samples.push({ memory: ingest.residentBytes(), stored, log });
      }
      await ingest.stop();
      bench.note(`The run took ${((performance.now() - start) / 1000).toFixed(1)} s.`);

      const tenths = Array.from({ length: 10 }, (_, tenth) => {
        const [from, to] = [tenth, tenth + 1].map((n) => Math.round((n * samples.length) / 10));
        const peak = (name) => Math.max(...samples.slice(from, to).map((s) => s[name] || 0)) / 1e6;
        return [peak('memory'), peak('stored'), peak('log')];
      });
      bench.table(
        ['tenth of the input', 'memory (MB)', 'checkpoint (MB)', 'its log (MB)'],
        tenths.map((peaks, tenth) => [tenth + 1, ...peaks.map(Math.round)]),
      );
      ['memory', 'checkpoint size'].forEach((name, figure) => {
        const growth = Math.max(...tenths.slice(2).map((t) => t[figure])) / tenths[1][figure];
        bench.target(`peak ${name} later, against the second tenth`, growth, { atMost: 1.1 });
      });
    },
  },
];

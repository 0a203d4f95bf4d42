// Small questions in mid-ingest: to a checkpoint, to a served one, and to the live graph.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { copyFileSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { judgeQuestions, questionsTo } from '../harness/questions.mjs';
import { median } from '../harness/race.mjs';
import { REPORTS, ingest } from '../harness/triangles.mjs';

const LINKS = '/api/links?score=adamic-adar&vertex=';
const ASKED_VERTICES = 200;

/** The dashboard's pauses between two loads of a panel. */
const REST_FACTOR = 4;
const LEAST_PAUSE_MS = 1000;

const percentile95 = (values) =>
  values.toSorted((a, b) => a - b)[Math.floor(0.95 * (values.length - 1))];

/** Starts the program, and gives it once it listens on loopback. */
async function startServer(bench, args, cwd) {
  if (process.platform !== 'linux') bench.skip('it needs /proc');
  const start = performance.now();
  const child = spawn(process.execPath, [bench.program, ...args, '--quiet'], { cwd });
  const ended = once(child, 'close');
  const server = { seconds: undefined, isOver: false };
  ended.then(() => (server.isOver = true));
  const url = await new Promise((resolve, reject) => {
    const look = (text) => {
      const address = /http:\/\/[^\s"]+/.exec(text);
      if (address) resolve(address[0]);
      if (!`${text}`.includes('"final":true')) return;
      Object.assign(server, { seconds: (performance.now() - start) / 1000, isOver: true });
    };
    child.stdout.on('data', look);
    child.stderr.on('data', look);
    ended.then(() => reject(new Error(`${args.join(' ')} ended before it listened`)));
  });
  return Object.assign(server, {
    url,
    async get(path) {
      const asked = performance.now();
      const response = await fetch(new URL(path, url));
      const text = await response.text();
      if (!response.ok && response.status !== 404) throw new Error(`${path}: ${text}`);
      const records = Number(response.headers.get('X-Records'));
      return { isFound: response.ok, records, milliseconds: performance.now() - asked };
    },
    peakBytes: () =>
      1024 * Number(/VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${child.pid}/status`, 'utf8'))[1]),
    async stop() {
      child.kill('SIGINT');
      await ended;
    },
  });
}

/** Makes the requests of an open page: its event stream, and each panel's loads. */
async function watchAsDashboard(server) {
  const events = await fetch(new URL('/api/events?progress', server.url));
  const leaving = new AbortController();
  events.body.pipeTo(new WritableStream(), { signal: leaving.signal }).catch(() => {});
  const panels = [
    ['/api/history'],
    ['/api/clustering?byDegree', '/api/vertices?top=6&by=triangles'],
  ];
  await Promise.all(
    panels.map(async (paths) => {
      while (!server.isOver) {
        const start = performance.now();
        for (const path of paths) await server.get(path);
        await sleep(Math.max(LEAST_PAUSE_MS, REST_FACTOR * (performance.now() - start)));
      }
    }),
  );
  leaving.abort();
}

async function askForLinks(server, isDone) {
  const times = [];
  for (let vertex = 0; !isDone(times); vertex++) {
    const status = await server.get('/api/status');
    const links = await server.get(LINKS + vertex);
    if (links.records < status.records) throw new Error('links were behind the status');
    if (links.isFound) times.push(links.milliseconds);
  }
  return times;
}

export default [
  {
    name: 'questions-checkpoint',
    title: "Small questions to the generated graph's checkpoint, against its ingest",
    async run(bench) {
      const file = await bench.generated();
      const [whole, ...answers] = await bench.race([
        ingest(bench, 'ingest', file, REPORTS),
        ...questionsTo(bench, bench.checkpoint(file)),
      ]);
      judgeQuestions(bench, answers, whole);
    },
  },
  {
    name: 'questions-live',
    title: 'Questions to the generated graph while it is ingested',
    async run(bench) {
      const file = await bench.generated();
      const args = ['ingest', file, ...REPORTS, '--serve', '0'];
      async function during(use) {
        const server = await startServer(bench, args, bench.folder());
        try {
          await use(server);
          while (!server.isOver) await sleep(50);
          return { seconds: server.seconds, bytes: server.peakBytes() };
        } finally {
          await server.stop();
        }
      }

      const [plain, watched] = [[], []];
      for (let round = 0; round < bench.runs; round++) {
        plain.push(...(await bench.race([ingest(bench, 'no server', file, REPORTS, { runs: 1 })])));
        watched.push(await during(watchAsDashboard));
      }
      for (const [figure, name] of Object.entries({ seconds: 'time', bytes: 'memory' })) {
        const [without, withPage] = [plain, watched].map((runs) =>
          median(runs.map((it) => it[figure])),
        );
        bench.target(`${name} with the dashboard open`, withPage / without, { atMost: 1.15 });
      }

      const times = {};
      await during(async (server) => {
        times['at full speed'] = await askForLinks(server, () => server.isOver);
        times.quiet = await askForLinks(server, ({ length }) => length === ASKED_VERTICES);
      });
      bench.table(
        [
          "a vertex's links, never behind the status",
          'answers',
          'median (ms)',
          '95th percentile (ms)',
        ],
        Object.entries(times).map(([name, all]) => [
          name,
          all.length,
          median(all).toFixed(1),
          percentile95(all).toFixed(1),
        ]),
      );
      bench.target('links when quiet', median(times.quiet), { atMost: 20, unit: ' ms' });
    },
  },
  {
    name: 'questions-served',
    title: "A vertex's links from `stream serve`, as a writer adds 1,000 edges at a time",
    async run(bench) {
      const cwd = bench.folder();
      copyFileSync(bench.checkpoint(await bench.generated()), join(cwd, 'graph.db'));
      const server = await startServer(bench, ['serve', 'graph.db', '--port', '0'], cwd);
      try {
        const first = await server.get(`${LINKS}1`);
        const later = [];
        for (let round = 1; round <= bench.runs; round++) {
          const lines = Array.from({ length: 1000 }, (_, i) => `${i} ${i + 1000 * round}\n`);
          writeFileSync(join(cwd, `${round}.txt`), lines.join(''));
          const args = [bench.program, 'ingest', `${round}.txt`, '--db', 'graph.db', '--quiet'];
          await once(spawn(process.execPath, args, { cwd, stdio: 'ignore' }), 'close');
          const { records, milliseconds } = await server.get(`${LINKS}1`);
          if (records !== first.records + 1000 * round) throw new Error('the answer was behind');
          later.push(milliseconds);
        }
        bench.table(
          ['the first answer (ms)', 'the first after each new checkpoint (ms)'],
          [[Math.round(first.milliseconds), Math.round(median(later))]],
        );
      } finally {
        await server.stop();
      }
    },
  },
];

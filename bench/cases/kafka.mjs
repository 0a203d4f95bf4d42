// A topic of three partitions on a broker of this machine, which shares its cores.
import { spawnSync } from 'node:child_process';
import { setTimeout as sleep } from 'node:timers/promises';
import { startCluster } from '../../test/kafka/cluster.mjs';
import { median } from '../harness/race.mjs';
import { REPORTS, ingest } from '../harness/triangles.mjs';
import { watchIngest } from '../harness/watch.mjs';

const PARTITIONS = 3;
const SAMPLES = 21;

const answer = ({ rows }) => rows.at(-1).records;

async function raceBacklog(bench, { broker, call }, share) {
  const [topic, path] = [`scale-${share}`, await bench.generated(share)];
  await call('create', { topic, replicas: Array(PARTITIONS).fill([1]), config: {} });
  await call('produce_file', { topic, path, partitions: PARTITIONS });
  const figures = ({ rows }) => ({ records: rows.at(-1).records });
  const [ours, client, file] = await bench.race([
    ingest(bench, `stream, scale ${share}`, `kafka://${broker.address}/${topic}`, REPORTS, {
      answer,
      figures,
    }),
    bench.driver('the client alone', 'kafka-fetch.mjs', [broker.address, topic], { answer }),
    ingest(bench, 'stream, from the file', path, REPORTS, { answer }),
  ]);
  bench.ratio(`time, scale ${share}`, ours, client, { atMost: 1.5 });
  const more = (ours.bytes - file.bytes) / 1e6;
  bench.target(`memory beyond the file's, scale ${share}`, more, { atMost: 150, unit: ' MB' });
  bench.note(`At scale ${share}: ${Math.round(ours.records / ours.seconds)} messages a second.`);
}

async function measureDelay(bench, { broker, call }) {
  const topic = 'live';
  const produce = (i) =>
    call('produce', { topic, messages: [{ value: `${i} ${i + 1}`, partition: i % PARTITIONS }] });
  await call('create', { topic, replicas: Array(PARTITIONS).fill([1]), config: {} });
  await produce(0);
  const flags = ['--follow', '--emit-every', '1'];
  const running = watchIngest(
    bench,
    [`kafka://${broker.address}/${topic}`, ...flags],
    bench.folder(),
  );
  const delays = [];
  try {
    await running.report();
    for (let i = 1; i <= SAMPLES; i++) {
      await sleep(37 * i);
      const start = performance.now();
      const producing = produce(i);
      await running.report();
      delays.push(performance.now() - start);
      await producing;
    }
  } finally {
    await running.stop();
  }
  const goal = { atMost: 250, unit: ' ms' };
  bench.target('from producing a message to its report, median', median(delays), goal);
  bench.target(`the slowest of ${SAMPLES}`, Math.max(...delays), goal);
}

export default [
  {
    name: 'kafka',
    title: 'The generated graph at one edge a message, against fetching the messages',
    async run(bench) {
      if (spawnSync('mvn', ['-version']).error) bench.skip('no Maven, which fetches the broker');
      const cluster = await startCluster({ javaOptions: ['-Xmx1g'] });
      try {
        await measureDelay(bench, cluster);
        for (const share of [0.03, 0.1]) await raceBacklog(bench, cluster, share);
      } finally {
        await cluster.stop();
      }
    },
  },
];

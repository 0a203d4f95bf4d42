// Against a real broker, filled by librdkafka. One file, as the broker is slow to start.
import { existsSync, readFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { readStatus } from '../../checkpoints/status.js';
import { verifyCheckpoint } from '../../checkpoints/verify.js';
import { Graph, loadGraph, readEdges } from '../../src/index.js';
import { eventually, startServing } from '../server/support.js';
import { expectFigures, expectGraph, naiveGraphOf, randomIntegers } from '../support/feeds.js';
import { skewedFeed } from '../support/feeds.js';
import { reportsOf } from '../support/pipeline.js';
import { run, scratch, start } from '../support/program.js';
import { dataFile, expected } from '../support/public-data.js';
import { LOGIN, freePorts, startCluster } from './cluster.mjs';

const EPOCH = 1_700_000_000_000;
const CODECS = ['none', 'gzip', 'snappy', 'lz4', 'zstd'];

let cluster;
let topics = 0;
beforeAll(async () => void (cluster = await startCluster()));
afterAll(() => cluster?.stop());

/** A new topic, and a folder to ingest it in. */
async function topicWith(
  messages = [],
  { partitions = 3, config = {}, replicas = undefined } = {},
) {
  const topic = `follows-${++topics}`;
  const url = `kafka://${cluster.broker.address}/${topic}`;
  const cwd = scratch();
  let clock = EPOCH;
  const call = (method, more = {}) => cluster.call(method, { topic, ...more });
  /** A string is a value. By default the messages go to the partitions in turn, a millisecond apart. */
  function produce(given, options = {}) {
    const dealt = given.map((message, i) => ({
      partition: i % partitions,
      timestamp: ++clock,
      ...(typeof message === 'string' ? { value: message } : message),
    }));
    return call('produce', { messages: dealt, ...options });
  }
  async function create() {
    await call('create', { replicas: replicas ?? Array(partitions).fill([1]), config });
    await eventually(async () => expect(await call('leaders')).toHaveLength(partitions));
  }
  await create();
  await produce(messages);
  const db = join(cwd, `${topic}.db`);
  return {
    ...{ topic, url, cwd, db, call, produce, create },
    ingest: (...flags) => run(['ingest', url, ...flags], { cwd }),
    follow: (...flags) => start(['ingest', url, '--follow', ...flags], { cwd }),
    saved: () => (existsSync(db) ? readStatus(db).report.records : 0),
  };
}

const linesFrom = (first, count) =>
  Array.from({ length: count }, (_, i) => `${first + i} ${first + i + 1}`);
const reaches = (running, records) =>
  eventually(() => expect(running.rows.at(-1)?.records, running.stderr).toBe(records));
const refusal = (pattern) => ({ code: 1, stderr: expect.stringMatching(pattern) });
const PAIRS = ['--no-checkpoint', '--events', '-', '--event-columns', 'u,v'];
const pairsIn = ({ rows }) => rows.map(({ u, v }) => `${u} ${v}`);

/** facebook_combined where the public graphs are at hand, and else a made-up graph of as many records. */
function largeGraph() {
  const path = dataFile('graphs/facebook_combined.txt');
  if (!existsSync(path)) return { records: skewedFeed(1, 88_234, false) };
  const lines = readFileSync(path, 'utf8').match(/^\d+\s\d+/gm);
  const records = lines.map((line) => line.split(/\s/)).map(([u, v]) => ({ u, v }));
  return {
    records,
    published: Object.entries(expected).find(([name]) => /facebook_c/.test(name))[1],
  };
}

it('counts each committed record once, through every codec, kills and a restart of the broker', async () => {
  const { records, published } = largeGraph();
  const lines = records.map(({ u, v }) => `${u} ${v}`);
  const { call, produce, ingest, follow, saved, db, cwd } = await topicWith();
  const slice = (part) => lines.slice(12_605 * part, 12_605 * (part + 1));
  for (const [part, codec] of CODECS.entries()) await produce(slice(part), { codec });
  // An aborted transaction lies across a committed one, and its producer goes on to commit.
  await produce(linesFrom(900_000, 5000), { transaction: 'a' });
  await produce(slice(5).slice(0, 6000), { transaction: 'b' });
  await call('end', { transaction: 'a', commits: false });
  await call('end', { transaction: 'b', commits: true });
  await produce(slice(5).slice(6000), { transaction: 'a' });
  await call('end', { transaction: 'a', commits: true });

  const below = randomIntegers(17);
  const events = ['--event-columns', 'record,u,v,commonNeighbors', '--events'];
  const flags = [...events, 'events.csv', '--emit-every', '50', '--checkpoint-every', '1300'];
  const stops = new Set();
  for (let round = 0; round < 8; round++) {
    const running = follow(...flags);
    const enough = Math.min(saved() + 50 * (1 + below(220)), 75_000);
    while (running.code === null && !(running.rows.at(-1)?.records >= enough)) await sleep(2);
    running.child.kill('SIGKILL');
    expect((await running.ended).stderr).not.toMatch(/^stream:/m);
    stops.add(saved());
  }
  expect(stops.size).toBeGreaterThan(3);

  const running = follow(...flags);
  await eventually(() => expect(running.rows.length).toBeGreaterThan(0));
  await cluster.broker.stop();
  await eventually(() => expect(running.stderr).toMatch(/; waiting/));
  await cluster.broker.start();
  // Many lines a message, so that checkpoints fall inside them.
  const rest = slice(6);
  await produce(
    Array.from({ length: Math.ceil(rest.length / 70) }, (_, i) =>
      rest.slice(70 * i, 70 * i + 70).join('\n'),
    ),
    { codec: 'lz4' },
  );
  await eventually(() => expect(running.rows.at(-1).records).toBeGreaterThan(80_000));
  running.child.kill('SIGKILL');
  expect((await running.ended).stderr).toMatch(/reading again/);

  const { rows } = await ingest(...flags);
  expect(rows.at(-1)).toMatchObject({ records: 88_234, skipped: 0, final: true });
  if (published) {
    const { vertices, edges, triangles } = published;
    expect(rows.at(-1)).toMatchObject({ vertices, edges, triangles, duplicates: 0 });
    expect(rows.at(-1).averageClustering).toBeCloseTo(published.averageClustering, 9);
  }
  expectFigures(verifyCheckpoint(db), naiveGraphOf(records));
  const written = readFileSync(join(cwd, 'events.csv'), 'utf8').trim().split('\n').slice(1);
  expect(written.map((row) => row.split(',').slice(1, 3).join(' ')).sort()).toEqual(
    lines.toSorted(),
  );
});

it.each(CODECS.slice(1))("reads %s as Java's client packs it", async (codec) => {
  // The broker packs them anew, with that client's code.
  const { ingest } = await topicWith(linesFrom(0, 9000), {
    partitions: 1,
    config: { 'compression.type': codec },
  });
  expect(pairsIn(await ingest(...PAIRS))).toEqual(linesFrom(0, 9000));
});

it('stops at an open transaction, and takes it once it is committed', async () => {
  const { produce, call, ingest, db } = await topicWith(linesFrom(0, 3), { partitions: 1 });
  await produce(linesFrom(10, 4), { transaction: 'open' });
  await produce(linesFrom(20, 2));
  expect((await ingest()).rows.at(-1).records).toBe(3);
  await call('end', { transaction: 'open', commits: true });
  await eventually(async () => expect((await ingest()).rows.at(-1).records).toBe(9));
  expect((await run(['status', db])).rows[0].lag).toBe(0);
});

describe('messages', () => {
  const framed = (text) => ({ hex: `000000002a${Buffer.from(text).toString('hex')}` });
  const objects = [
    '{"from":"ann","to":"bo"}',
    '{"from":"bo","to":"cy"}\n',
    '{"to":"ann","from":"cy"}',
  ];

  it.each([
    ['JSON', objects],
    ["JSON behind a schema registry's prefix", objects.map((text) => framed(text.trim()))],
    [
      'JSON that is spread over lines',
      objects.map((text) => JSON.stringify(JSON.parse(text), null, 2)),
    ],
    ['CSV with a header that comes late', ['1,ann,bo', '2,bo,cy', 'x,source,target', '3,cy,ann']],
    ['CSV under one header', ['source,target', 'ann,bo', 'bo,cy\r\n', 'cy,ann']],
    [
      'CSV with a header in each',
      ['x,source,target\n1,ann,bo\n2,bo,cy', 'x,source,target\n3,"cy",ann'],
    ],
    [
      'lines among blanks and tombstones',
      ['# a remark', { value: null, key: 'k' }, 'ann bo\n\nbo cy', '', 'cy ann'],
    ],
    [
      'a header that ties in a later partition',
      [
        ['ann,bo', 0],
        ['bo,cy', 1],
        ['source,target', 2],
        ['cy,ann', 2],
      ].map(([value, partition]) => ({ value, partition, timestamp: EPOCH })),
    ],
  ])('are read as %s', async (_, messages) => {
    const { ingest } = await topicWith(messages);
    expect(pairsIn(await ingest(...PAIRS))).toEqual(['ann bo', 'bo cy', 'cy ann']);
  });

  it.each([
    ['000000000706616e6e04626f', /are Avro or Protobuf, by a schema registry/],
    ['4f626a0102', /are Avro\./],
    ['0a03616e6e1202626f', /binary, perhaps Avro or Protobuf/],
  ])('%s are refused by name, even when following', async (hex, message) => {
    const { follow } = await topicWith([{ hex }, { hex }]);
    expect(await follow().ended).toMatchObject(refusal(message));
  });

  it('that are bad are named by partition and offset, and can be skipped from there', async () => {
    const bad = [
      { value: '200 201\n202\n203 204', partition: 1 },
      { hex: '000000000702', partition: 2 },
    ];
    const { ingest, saved, produce } = await topicWith([...linesFrom(0, 90), ...bad]);
    await produce(['300 301']);
    expect(await ingest()).toMatchObject(
      refusal(/partition 2, offset 30, line 1: the message is Avro/),
    );
    expect(saved()).toBe(90);
    const { rows, stderr } = await ingest('--on-error', 'skip');
    expect(stderr).toMatch(/partition 1, offset 30, line 2: skipped: expected 2 columns/);
    expect(rows.at(-1)).toMatchObject({ records: 93, skipped: 2 });
  });

  it.each([
    [
      'a header of other columns',
      'w,source,target\n1,a,b',
      /offset 2500, line 1: the header .* other columns/,
    ],
    ['JSON among pairs', '{"source":"a","target":"b"}', /offset 2500, line 1: the message is JSON/],
  ])('of %s are bad, however late they come', async (_, stray, message) => {
    const pairs = linesFrom(0, 2500).map((line) => line.replace(/(\d+) /, 'u$1,u'));
    const { ingest, produce } = await topicWith(pairs, { partitions: 1 });
    await produce([stray]);
    expect(await ingest()).toMatchObject(refusal(message));
  });

  it('of a header that comes after the sample are passed over, unless --no-header', async () => {
    const { ingest, produce } = await topicWith(linesFrom(0, 2500), { partitions: 1 });
    await produce(['source target\n7 9']);
    expect((await ingest()).rows.at(-1).records).toBe(2501);
    expect((await ingest('--fresh', '--no-header')).rows.at(-1).records).toBe(2502);
  });

  it('that belie the first few stop the run', async () => {
    const { follow, produce } = await topicWith(['one two'], { partitions: 1 });
    const running = follow('--on-error', 'stop');
    await reaches(running, 1);
    await produce(linesFrom(0, 300));
    expect(await running.ended).toMatchObject(refusal(/Later lines say otherwise/));
  });
});

describe('a window', () => {
  const records = skewedFeed(5, 9000, true).map((record, i) => ({
    ...record,
    time: EPOCH + 1000 * i,
  }));
  const wanted = naiveGraphOf(records, { milliseconds: 600_000 });
  const window = ['--window', '10m', '--op-column'];
  const op = ({ remove }) => (remove ? '-' : '+');
  const partitionOf = ({ u, v }) => (Number(u) + Number(v)) % 3;

  it("goes by the messages' timestamps", async () => {
    const { ingest, db } = await topicWith(
      records.map((it) => ({
        value: `${it.u} ${it.v} ${op(it)}`,
        partition: partitionOf(it),
        timestamp: it.time,
      })),
    );
    expect((await ingest(...window, '3')).rows.at(-1)).toMatchObject({ records: 9000, late: 0 });
    expectGraph(loadGraph(db), wanted);
  });

  it('goes by times of their own, though each partition was filled in turn', async () => {
    const messages = records
      .toSorted((a, b) => partitionOf(a) - partitionOf(b))
      .map((it, i) => {
        const row = { source: it.u, target: it.v, op: op(it) };
        // A few have only their timestamp.
        const [own, stamped] =
          i % 50 === 49 ? [{}, { timestamp: it.time }] : [{ time: it.time }, {}];
        return {
          value: JSON.stringify({ ...row, ...own }),
          partition: partitionOf(it),
          ...stamped,
        };
      });
    const { ingest, db } = await topicWith(messages);
    expect((await ingest(...window, 'op')).rows.at(-1)).toMatchObject({ records: 9000, late: 0 });
    expectGraph(loadGraph(db), wanted);
  });

  it("goes by the broker's clock where the topic says so", async () => {
    const { ingest } = await topicWith(['1 2'], {
      config: { 'message.timestamp.type': 'LogAppendTime' },
    });
    const [{ time }] = (await ingest('--window', '1h', '--events', '-')).rows;
    expect(Math.abs(time - Date.now())).toBeLessThan(600_000);
  });
});

describe('what is gone', () => {
  it('offsets that were removed unread are refused, until --add-changed', async () => {
    const { ingest, produce, call, saved } = await topicWith(linesFrom(0, 30));
    await ingest();
    await produce(linesFrom(30, 30));
    await call('remove_before', { partition: 0, offset: 10 });
    await call('remove_before', { partition: 1, offset: 14 });
    expect(await ingest()).toMatchObject(
      refusal(/offsets 10 to 13 of partition 1 were removed.*--add-changed/),
    );
    expect(saved()).toBe(30);
    const { rows, stderr } = await ingest('--add-changed');
    expect(stderr).toMatch(/warning: offsets 10 to 13 of partition 1/);
    expect(rows.at(-1).records).toBe(56);
    expect((await ingest()).code).toBe(0);
    expect((await ingest('--fresh')).stderr).toMatch(/earliest messages are gone/);
  });

  it('offsets that are removed under a stopped follower are refused too', async () => {
    const { follow, produce, call } = await topicWith(linesFrom(0, 5), { partitions: 1 });
    const running = follow();
    await reaches(running, 5);
    running.child.kill('SIGSTOP');
    await sleep(300);
    await produce(linesFrom(5, 5));
    await call('remove_before', { partition: 0, offset: 8 });
    running.child.kill('SIGCONT');
    expect(await running.ended).toMatchObject(
      refusal(/offsets 5 to 7 of partition 0 were removed/),
    );
  });

  it('a topic that was made again is refused, while following and on resume', async () => {
    const { follow, ingest, produce, call, create } = await topicWith(linesFrom(0, 6));
    const running = follow();
    await reaches(running, 6);
    await call('delete');
    await eventually(() => expect(running.stderr).toMatch(/; waiting/));
    await create();
    await cluster.call('forget');
    await produce(linesFrom(100, 9));
    expect(await running.ended).toMatchObject(refusal(/deleted and made again/));
    expect(await ingest()).toMatchObject(refusal(/deleted and made again/));
    expect((await ingest('--add-changed')).rows.at(-1)).toMatchObject({ records: 15, edges: 15 });
  });
});

it('reads a new partition from its start, while following and on resume', async () => {
  const { follow, ingest, produce, call } = await topicWith(linesFrom(0, 6));
  async function widen(partition) {
    await call('widen', { partitions: partition + 1 });
    await eventually(async () => expect(await call('leaders')).toHaveLength(partition + 1));
    await cluster.call('forget');
    await produce(linesFrom(100 * partition, 4).map((value) => ({ value, partition })));
  }
  const running = follow();
  await reaches(running, 6);
  await widen(3);
  await reaches(running, 10);
  running.child.kill('SIGINT');
  expect(await running.ended).toMatchObject({
    code: 0,
    stderr: expect.stringMatching(/partition 3 is new/),
  });
  await widen(4);
  expect((await ingest()).rows.at(-1)).toMatchObject({ records: 14, edges: 14 });
});

it('commits each checkpoint to a group, and shows the lag', async () => {
  const { url, cwd, produce, call, ingest, db } = await topicWith(linesFrom(0, 30));
  const committed = (offsets) =>
    eventually(async () =>
      expect(await cluster.call('committed', { group: 'graphs' })).toEqual(offsets),
    );
  const args = ['ingest', url, '--follow', '--kafka-group', 'graphs', '--serve', '0'];
  const { program, metric, json } = await startServing(args, { cwd });
  await committed([10, 10, 10]);
  // An open transaction holds back itself and all that follows it.
  await produce([{ value: '7 9', partition: 2 }], { transaction: 'slow' });
  await produce([{ value: '8 10', partition: 2 }]);
  await eventually(async () => expect(await metric('kafka_lag')).toBe(2));
  expect(await json('/api/status')).toMatchObject({ records: 30, lag: 2 });
  program.child.kill('SIGINT');
  await program.ended;
  const [{ lag, sources }] = (await run(['status', db])).rows;
  expect([lag, sources[0].path, sources[0].partitions[2]]).toEqual([
    2,
    url,
    { partition: 2, offset: 10, lag: 2 },
  ]);

  await call('end', { transaction: 'slow', commits: true });
  await eventually(async () =>
    expect((await ingest('--kafka-group', 'graphs')).rows.at(-1).records).toBe(32),
  );
  expect(await cluster.call('committed', { group: 'graphs' })).toEqual([10, 10, 13]);
  // The group is never read.
  expect((await ingest('--kafka-group', 'graphs', '--fresh')).rows.at(-1).records).toBe(32);
});

it('goes on from a file, by another address, and in the library', async () => {
  const { topic, url } = await topicWith(['2 3', '3 1']);
  const cwd = scratch({ dump: '7 8\n1 2' });
  await run(['ingest', 'dump', '--db', 'g.db'], { cwd });
  for (const address of [url, url.replace('//', `//127.0.0.1:${await freePorts(1)},`)]) {
    const { rows } = await run(['ingest', 'dump', address, '--db', 'g.db'], { cwd });
    expect(rows.at(-1)).toMatchObject({ records: 4, triangles: 1 });
  }
  expect((await reportsOf(readEdges(url), new Graph())).at(-1).edges).toBe(2);
  expect((await run(['inspect', url])).rows[0]).toMatchObject({
    format: 'edges',
    input: expect.stringContaining(topic),
  });
});

describe('TLS and SASL', () => {
  async function secured() {
    const { topic, cwd } = await topicWith(['1 2', '2 3', '3 1']);
    const url = `kafka://${cluster.broker.secureAddress}/${topic}`;
    const ingest = (flags, password = LOGIN.password) =>
      run(['ingest', url, ...flags], {
        cwd,
        env: { EDGESTREAM_KAFKA_PASSWORD: password, EDGESTREAM_DEBUG: '1' },
      });
    const login = (mechanism) => ['--kafka-sasl', mechanism, '--kafka-user', LOGIN.user];
    return { topic, url, cwd, ingest, login, trust: ['--kafka-ca', cluster.certificate] };
  }

  it.each(['scram-sha-512', 'scram-sha-256', 'plain'])(
    '%s works, and leaves the password nowhere',
    async (mechanism) => {
      const { cwd, ingest, login, trust } = await secured();
      const flags = [...trust, ...login(mechanism), '--kafka-group', mechanism];
      const wrong = await ingest(flags, `${LOGIN.password}!`);
      expect(wrong).toMatchObject(refusal(/refuses the user or the password/));
      const right = await ingest(flags);
      expect(right.rows.at(-1).triangles).toBe(1);
      expect(await cluster.call('committed', { group: mechanism })).toEqual([1, 1, 1]);
      const files = readdirSync(cwd).map((name) => readFileSync(join(cwd, name), 'latin1'));
      expect([...files, right.stdout, right.stderr, wrong.stderr].join()).not.toContain(
        LOGIN.password,
      );
    },
  );

  it('takes the password from a file', async () => {
    const { ingest, login, trust } = await secured();
    const file = join(scratch({ password: `${LOGIN.password}\n` }), 'password');
    const flags = [...trust, ...login('scram-sha-512'), '--kafka-password-file', file];
    expect((await ingest(flags, 'not this one')).code).toBe(0);
  });

  it('says what is missing', async () => {
    const { topic, cwd, ingest, login, trust } = await secured();
    const plain = (...flags) =>
      run(['ingest', `kafka://${cluster.broker.address}/${topic}`, '--no-checkpoint', ...flags], {
        cwd,
      });
    const cases = [
      [ingest(['--no-checkpoint']), /closed the connection; check --kafka-tls and --kafka-sasl/],
      [
        ingest(['--no-checkpoint', ...trust]),
        /closed the connection; check --kafka-tls and --kafka-sasl/,
      ],
      [
        ingest(['--no-checkpoint', '--kafka-tls', ...login('plain')]),
        /TLS with .* failed \(self-signed.*--kafka-ca/,
      ],
      [plain('--kafka-tls'), /check --kafka-tls/],
    ];
    for (const [result, message] of cases) expect(await result).toMatchObject(refusal(message));
  });
});

it('a wrong topic gives one line, and is not made', async () => {
  const args = ['ingest', `kafka://${cluster.broker.address}/misspelt`, '--follow', '--quiet'];
  expect(await run(args, { cwd: scratch() })).toMatchObject(
    refusal(/^stream: .*no such topic; check its name\n$/),
  );
});

it('follows a leader that moves, and outlasts the broker that it was given', async () => {
  const second = await cluster.addBroker();
  const replicas = [
    [2, 1],
    [1, 2],
    [2, 1],
  ];
  const { topic, cwd, call, produce } = await topicWith(linesFrom(0, 300), { replicas });
  const running = start(['ingest', `kafka://${second.address}/${topic}`, '--follow'], { cwd });
  await reaches(running, 300);
  await second.stop('SIGTERM');
  await eventually(async () => expect(await call('leaders')).toEqual([1, 1, 1]));
  await produce(linesFrom(300, 300));
  await reaches(running, 600);
  expect(running.rows.at(-1).duplicates).toBe(0);
  expect(running.stderr).toMatch(/; waiting\n.*reading again/s);
});

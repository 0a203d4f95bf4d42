// What needs no broker. test/kafka has the rest.
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { UsageError, ingest } from '../../src/index.js';
import { plainRecords } from '../../src/input/chunk-builder.js';
import { ReadContext } from '../../src/input/context.js';
import { parseAddress } from '../../src/input/sources/kafka/address.js';
import { Partition } from '../../src/input/sources/kafka/partition.js';
import { TopicReader } from '../../src/input/sources/kafka/topic-reader.js';
import { wishesOf } from '../../src/input/wishes.js';
import { freePorts } from '../kafka/cluster.mjs';
import { run, scratch } from '../support/program.js';

it('reads an address', () => {
  expect(parseAddress('kafka://a.example:1,b,[::1]:9093/my.topic-1')).toEqual({
    topic: 'my.topic-1',
    brokers: [
      { host: 'a.example', port: 1 },
      { host: 'b', port: 9092 },
      { host: '::1', port: 9093 },
    ],
  });
});

it.each([
  ['kafka://ann:s3cret@127.0.0.1:1/t'],
  ['kafka://127.0.0.1:1/t?password=s3cret'],
  ['kafka://127.0.0.1:1'],
  ['kafka://127.0.0.1:99999/t'],
  ['kafka://127.0.0.1:1/t', '--kafka-group', 'g', '--no-checkpoint'],
  ['kafka://127.0.0.1:1/t', 'kafka://127.0.0.1:2/t'],
  ['edges', '--kafka-tls'],
])('%s %s is wrong usage, and repeats no password', async (...args) => {
  const cwd = scratch();
  const { code, stderr } = await run(['ingest', ...args], { cwd });
  expect([code, readdirSync(cwd)]).toEqual([2, []]);
  expect(stderr).not.toContain('s3cret');
});

// In this process, since a program would load the client anew for each.
it.each([{ kafkaSasl: 'plain' }, { kafkaSasl: 'gssapi' }, { kafkaUser: 'ann' }])(
  '%j is wrong usage, and leaves no file',
  async (options) => {
    const folder = scratch();
    const ingesting = ingest('kafka://127.0.0.1:1/t', { db: join(folder, 't.db'), ...options });
    await expect(ingesting).rejects.toThrow(UsageError);
    expect(readdirSync(folder)).toEqual([]);
  },
);

it('a closed port gives one line', async () => {
  const address = `127.0.0.1:${await freePorts(1)}`;
  expect(
    await run(['ingest', `kafka://${address}/t`, '--follow', '--quiet'], { cwd: scratch() }),
  ).toMatchObject({
    code: 1,
    stderr: `stream: kafka://${address}/t: ${address}: nothing listens there; check the address\n`,
  });
});

/** Reads made-up partitions to their end, a batch a fetch, and gives each entry with the position after it. */
async function entriesOf(logs, from) {
  const { createRecordsBatch } = await import('@platformatic/kafka');
  const ends = logs.map((batches) => batches.flat().length);
  const partitions = ends.map(
    (end, i) => new Partition(i, from.topic?.partitions[i] ?? { offset: 0 }, end, end),
  );
  const settings = {
    wishes: wishesOf({ inputFormat: 'edges', header: false }),
    skipsBadLines: true,
  };
  const layout = { format: 'edges', delimiter: ' ', columns: { source: 0, target: 1 } };
  const context = new ReadContext(settings, undefined, () => {});
  const reader = new TopicReader({ id: 'id', partitions }, { ...from, layout }, 'topic', context);

  function fetch(partition) {
    let first = 0;
    const batch = logs[partition.index].find(
      ({ length }) => (first += length) > partition.fetchFrom,
    );
    const messages = batch.map(({ text, time }) => ({
      value: Buffer.from(text),
      timestamp: BigInt(time),
    }));
    const records = createRecordsBatch(messages).buffer;
    records.writeBigInt64BE(BigInt(first - batch.length));
    const end = ends[partition.index];
    partition.receive({ records, aborted: [], end, stableEnd: end });
  }

  const entries = [];
  while (!partitions.every(({ isCaughtUp }) => isCaughtUp)) {
    partitions.filter(({ wantsFetch }) => wantsFetch).forEach(fetch);
    for (let piece; (piece = await reader.take());) {
      const { records, cutAt } = piece;
      plainRecords(records).forEach(({ source }, i) => {
        for (const at of records.skippedAt ?? []) if (at === i) entries.push({ name: 'bad' });
        entries.push({ name: source, position: cutAt(i + 1) });
      });
      for (const at of records.skippedAt ?? [])
        if (at === records.count) entries.push({ name: 'bad' });
    }
  }
  return entries;
}

it('merges partitions by time, and goes on from after any record', () => {
  const message = fc.record({
    time: fc.nat(12),
    lines: fc.array(fc.constantFrom('record', 'record', 'record', 'bad', 'remark'), {
      maxLength: 3,
    }),
  });
  const batch = fc.array(message, { minLength: 1, maxLength: 4 });
  const shapes = fc.array(fc.array(batch, { maxLength: 4 }), { minLength: 1, maxLength: 5 });
  return fc.assert(
    fc.asyncProperty(shapes, fc.nat(), async (partitions, pick) => {
      let serial = 0;
      const queues = partitions.map(() => []);
      const textOf = (kind, time, queue) => {
        if (kind === 'remark') return '# a remark';
        const name = kind === 'bad' ? 'bad' : `${++serial % 2 ? '' : 'user-'}${serial}`;
        queue.push({ name, time: kind === 'bad' ? -1 : time });
        return kind === 'bad' ? name : `${name} 0`;
      };
      const logs = partitions.map((batches, i) =>
        batches.map((messages) =>
          messages.map(({ time, lines }) => ({
            time,
            text: lines.map((kind) => textOf(kind, time, queues[i])).join('\n'),
          })),
        ),
      );
      const wanted = [];
      for (let left; (left = queues.filter(({ length }) => length > 0)).length > 0;) {
        wanted.push(left.sort((a, b) => a[0].time - b[0].time)[0].shift().name);
      }

      const names = (entries) => entries.map(({ name }) => name);
      const all = await entriesOf(logs, { path: 'kafka:t', offset: 0 });
      expect(names(all)).toEqual(wanted);
      const at = pick % all.length;
      if (!all[at]?.position) return;
      expect(names(await entriesOf(logs, all[at].position))).toEqual(wanted.slice(at + 1));
    }),
    { seed: 17, numRuns: 300 },
  );
});

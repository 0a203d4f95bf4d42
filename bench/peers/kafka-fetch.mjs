// kafka-fetch.mjs HOST:PORT TOPIC: fetches a topic with the client's low-level call, and only counts.
import { Consumer } from '@platformatic/kafka';

const [broker, topic] = process.argv.slice(2);
const consumer = new Consumer({ clientId: 'peer', groupId: 'unused', bootstrapBrokers: [broker] });
const { id, partitions } = (await consumer.metadata({ topics: [topic] })).topics.get(topic);
const ends = (await consumer.listOffsets({ topics: [topic] })).get(topic);
const offsets = ends.map(() => 0n);

let records = 0;
for (let left; (left = [...ends.keys()].filter((i) => offsets[i] < ends[i])).length > 0;) {
  const asked = left.map((partition) => ({
    partition,
    currentLeaderEpoch: partitions[partition].leaderEpoch,
    fetchOffset: offsets[partition],
    lastFetchedEpoch: -1,
    partitionMaxBytes: 1 << 20,
  }));
  const { responses } = await consumer.fetch({
    node: partitions[0].leader,
    maxBytes: 16 << 20,
    topics: [{ topicId: id, partitions: asked }],
  });
  for (const { partitionIndex, records: batches = [] } of responses[0].partitions) {
    for (const batch of batches) {
      records += batch.records.length;
      offsets[partitionIndex] = batch.firstOffset + BigInt(batch.lastOffsetDelta + 1);
    }
  }
}
console.log(JSON.stringify({ records }));
await consumer.close();

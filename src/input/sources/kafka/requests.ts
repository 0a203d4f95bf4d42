// Fetching, and asking where partitions start and end. The answer to a fetch is read here: the client
// would make an object of every message at once, and stumbles on the tags of a leader that has moved.
import { type Connection, createAPI, fetchV13, listOffsetsV7 } from '@platformatic/kafka';
import { faultOfCode } from './faults.js';
import { Wire } from './wire.js';

export interface Asked {
  readonly partition: number;
  readonly epoch: number;
}

export interface Aborted {
  readonly producer: number;
  readonly firstOffset: number;
}

export interface Fetched {
  readonly partition: number;
  readonly errorCode: number;
  /** The offset of the next message to be written. */
  readonly end: number;
  /** No transaction is open before this offset. */
  readonly stableEnd: number;
  readonly aborted: readonly Aborted[];
  /** Record batches, of which the last may be cut off. */
  readonly records: Buffer;
}

const READ_COMMITTED = 1;
const NO_SESSION = [0, -1] as const;
const TOPIC_ID_BYTES = 16;

/** For all of a broker's partitions together. A batch that is larger still comes, by itself. */
export const FETCH_BYTES = 16 << 20;

function readFetched(wire: Wire): Fetched {
  const [partition, errorCode, end, stableEnd] = [
    wire.int32(),
    wire.int16(),
    wire.int64(),
    wire.int64(),
  ];
  wire.int64(); // where the log starts
  const aborted = wire.compactArray(() => ({ producer: wire.int64(), firstOffset: wire.int64() }));
  wire.int32(); // a replica that is nearer
  return { partition, errorCode, end, stableEnd, aborted, records: wire.compactBytes() };
}

const fetchApi = createAPI<Parameters<typeof fetchV13.createRequest>, Fetched[]>(
  fetchV13.api.key,
  fetchV13.api.version,
  fetchV13.createRequest,
  (_id, _key, _version, reader) => {
    const wire = new Wire(reader.buffer.buffer, reader.position);
    wire.int32(); // throttling
    const errorCode = wire.int16();
    if (errorCode !== 0) throw faultOfCode(errorCode);
    wire.int32(); // the session
    const topics = wire.compactArray(() => {
      wire.at += TOPIC_ID_BYTES;
      return wire.compactArray(() => readFetched(wire));
    });
    return topics.flat();
  },
);

export function fetchFrom(
  connection: Connection,
  topicId: string,
  asked: readonly (Asked & { offset: number })[],
  { bytesEach, wait }: { bytesEach: number; wait: number },
): Promise<Fetched[]> {
  const partitions = asked.map(({ partition, epoch, offset }) => ({
    partition,
    currentLeaderEpoch: epoch,
    fetchOffset: BigInt(offset),
    lastFetchedEpoch: -1,
    partitionMaxBytes: bytesEach,
  }));
  const topics = [{ topicId, partitions }];
  return fetchApi.async(
    connection,
    wait,
    1,
    FETCH_BYTES,
    READ_COMMITTED,
    ...NO_SESSION,
    topics,
    [],
    '',
  );
}

const OFFSET_OF = { start: -2n, stableEnd: -1n };

/** By partition. */
export async function listOffsets(
  connection: Connection,
  topic: string,
  asked: readonly Asked[],
  which: keyof typeof OFFSET_OF,
): Promise<Map<number, number>> {
  const partitions = asked.map(({ partition, epoch }) => ({
    partitionIndex: partition,
    currentLeaderEpoch: epoch,
    timestamp: OFFSET_OF[which],
  }));
  const { topics } = await listOffsetsV7.api.async(connection, -1, READ_COMMITTED, [
    { name: topic, partitions },
  ]);
  return new Map(
    topics[0].partitions.map(({ partitionIndex, offset }) => [partitionIndex, Number(offset)]),
  );
}

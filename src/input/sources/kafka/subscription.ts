// Keeps a topic's partitions supplied: finds their leaders, takes on new ones, and notices losses.
import type { Connection } from '@platformatic/kafka';
import type { ReadContext } from '../../context.js';
import { Refusal } from '../../faults.js';
import type { TopicPosition } from '../../position.js';
import { describeBroker } from './address.js';
import type { Cluster, Leader } from './cluster.js';
import { OFFSET_OUT_OF_RANGE, Outage, faultOfCode } from './faults.js';
import { Partition } from './partition.js';
import { type Asked, FETCH_BYTES, fetchFrom, listOffsets } from './requests.js';

/** How long a broker holds a fetch that has nothing to give. The others' messages wait for it too. */
const WAIT_MILLISECONDS = 100;
const NEW_PARTITIONS_MILLISECONDS = 1000;

const [LEAST_PARTITION_BYTES, MOST_PARTITION_BYTES] = [32 << 10, 1 << 20];

interface Bounds {
  readonly start: number;
  readonly stableEnd: number;
}

export class Subscription {
  partitions: Partition[] = [];
  /** Nothing until the topic has been found. */
  id: string | undefined;
  private leaders: readonly Leader[] = [];
  private describedAt = -Infinity;
  /** Whether the partitions' offsets are a promise, so that a message gone from them is a loss. */
  private hasBegun: boolean;

  constructor(
    private readonly cluster: Cluster,
    private stored: TopicPosition | undefined,
    private readonly name: string,
    private readonly context: ReadContext,
  ) {
    this.hasBegun = stored !== undefined;
  }

  /** One round of fetches. After an Outage it can be called again. */
  async fetch(): Promise<void> {
    const { follow } = this.context.settings;
    try {
      const age = performance.now() - this.describedAt;
      if (age >= (follow ? NEW_PARTITIONS_MILLISECONDS : Infinity)) await this.describe();
      const lost = await this.fetchWanted();
      for (const [index, its] of await this.boundsOf(lost))
        this.keepWithin(this.partitions[index], its);
      this.hasBegun ||= lost.length === 0;
    } catch (error) {
      this.describedAt = -Infinity;
      throw error;
    }
  }

  private async describe(): Promise<void> {
    const { follow } = this.context.settings;
    const { id, leaders } = await this.cluster.describeTopic();
    this.leaders = leaders;
    if (id !== (this.id ?? this.stored?.id ?? id)) {
      this.requireLeave(
        'the topic was deleted and made again, or is of another cluster',
        'its start',
      );
      this.id = this.stored = undefined;
      this.partitions = [];
    }
    const known = this.partitions.length;
    if (leaders.length < Math.max(known, this.stored?.partitions.length ?? 0)) {
      throw new Outage('the broker does not know all of its partitions yet');
    }
    // Without --follow, a partition that is added later has nothing from before the start.
    const added = follow || known === 0 ? [...leaders.keys()].slice(known) : [];
    const bounds = await this.boundsOf(added);
    for (const index of added) {
      const { start, stableEnd } = bounds.get(index)!;
      const isNew = this.hasBegun && (this.id ?? this.stored) && !this.stored?.partitions[index];
      if (isNew) this.context.notice(`${this.name}: partition ${index} is new`);
      const from = this.stored?.partitions[index] ?? { offset: isNew ? 0 : start };
      if (from.offset > 0 && !this.stored) {
        this.context.noticeOnce(
          'start',
          this.name,
          'its earliest messages are gone; reading those that are left',
        );
      }
      this.partitions.push(new Partition(index, from, stableEnd, follow ? Infinity : stableEnd));
    }
    this.id = id;
    this.describedAt = performance.now();
    for (const [index, its] of bounds) this.keepWithin(this.partitions[index], its);
  }

  /** Asks each leader about its own of the partitions. */
  private async askLeaders<T>(
    indices: readonly number[],
    request: (connection: Connection, asked: Asked[]) => Promise<T>,
  ): Promise<T[]> {
    const shares = new Map<string, Asked[]>();
    for (const partition of indices) {
      const leader = this.leaders[partition];
      const share = shares.get(describeBroker(leader)) ?? [];
      share.push({ partition, epoch: leader.epoch });
      shares.set(describeBroker(leader), share);
    }
    // No request is left under way, so that the next round finds the connections free.
    const answers = await Promise.allSettled(
      [...shares.values()].map((asked) =>
        this.cluster.ask(this.leaders[asked[0].partition], (connection) =>
          request(connection, asked),
        ),
      ),
    );
    return answers.map((answer) => {
      if (answer.status === 'rejected') throw answer.reason;
      return answer.value;
    });
  }

  private async boundsOf(indices: readonly number[]): Promise<Map<number, Bounds>> {
    const { topic } = this.cluster.address;
    const bounds = new Map<number, Bounds>();
    await this.askLeaders(indices, async (connection, asked) => {
      const starts = await listOffsets(connection, topic, asked, 'start');
      const ends = await listOffsets(connection, topic, asked, 'stableEnd');
      for (const [index, start] of starts)
        bounds.set(index, { start, stableEnd: ends.get(index)! });
    });
    return bounds;
  }

  /** Returns the partitions that no longer have the offset asked for. */
  private async fetchWanted(): Promise<number[]> {
    const { partitions } = this;
    // Only the first partition of an answer is sure to get a batch that is over its share.
    const wanted = partitions
      .filter(({ wantsFetch }) => wantsFetch)
      .sort((one, other) => Number(other.isAwaited) - Number(one.isAwaited));
    const share = Math.floor(FETCH_BYTES / partitions.length);
    const bytesEach = Math.min(MOST_PARTITION_BYTES, Math.max(LEAST_PARTITION_BYTES, share));
    const isQuiet = partitions.every(({ isCaughtUp }) => isCaughtUp);

    const answers = await this.askLeaders(
      wanted.map(({ index }) => index),
      (connection, asked) => {
        const mayWait = isQuiet || partitions[asked[0].partition].isAwaited;
        const offsets = asked.map((it) => ({ ...it, offset: partitions[it.partition].fetchFrom }));
        return fetchFrom(connection, this.id!, offsets, {
          bytesEach,
          wait: mayWait ? WAIT_MILLISECONDS : 0,
        });
      },
    );
    const lost: number[] = [];
    for (const fetched of answers.flat()) {
      const partition = partitions[fetched.partition];
      if (fetched.errorCode === 0) partition.receive(fetched);
      else if (fetched.errorCode === OFFSET_OUT_OF_RANGE) lost.push(partition.index);
      else throw faultOfCode(fetched.errorCode);
    }
    return lost;
  }

  private keepWithin(partition: Partition, { start, stableEnd }: Bounds): void {
    const { index, fetchFrom } = partition;
    if (fetchFrom < start) {
      const loss = `offsets ${fetchFrom} to ${start - 1} of partition ${index} were removed before they were read`;
      if (this.hasBegun) this.requireLeave(loss, 'the earliest that is left');
      partition.skipTo(start);
    } else if (fetchFrom > stableEnd) {
      const loss = `partition ${index} was read up to offset ${fetchFrom}, but now ends at ${stableEnd}`;
      this.requireLeave(`${loss}: the broker has lost messages`, 'its end');
      partition.skipTo(stableEnd);
    }
  }

  /** Only `--add-changed` lets reading go on past a loss. */
  private requireLeave(loss: string, next: string): void {
    if (this.context.settings.kafka?.addChanged) {
      return this.context.notice(`${this.name}: warning: ${loss}; going on from ${next}`);
    }
    throw new Refusal(
      `${loss}. Start over with --fresh, or keep the graph and go on from ${next} with --add-changed`,
    );
  }
}

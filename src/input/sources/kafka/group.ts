// Tells a consumer group how far a checkpoint has come, so that Kafka's own tools show the lag. The
// group is never read, so a commit that fails costs only a notice.
import { setTimeout as sleep } from 'node:timers/promises';
import { findCoordinatorV4, offsetCommitV8 } from '@platformatic/kafka';
import { messageOf } from '../../../errors.js';
import type { KafkaOptions } from '../../options.js';
import type { InputPosition, TopicPosition } from '../../position.js';
import { parseAddress, pathOfTopic } from './address.js';
import { Cluster } from './cluster.js';
import { Outage } from './faults.js';
import { securityOf } from './security.js';

const GROUP_KEY = 0;
/** Of one that commits without having joined. */
const [NO_GENERATION, NO_MEMBER] = [-1, ''];

const RETRY_MILLISECONDS = 250;
/** A cluster's first group takes a few seconds to get its coordinator. */
const LAST_COMMIT_MILLISECONDS = 5000;

export class GroupCommitter {
  private readonly cluster: Cluster;
  private owed: TopicPosition | undefined;
  private working: Promise<void> | undefined;
  private fault: unknown;
  private isClosed = false;

  constructor(
    name: string,
    private readonly group: string,
    options: KafkaOptions,
    private readonly notice: (text: string) => void,
  ) {
    this.cluster = new Cluster(parseAddress(name), securityOf(options));
  }

  /** In the background. A later position takes the place of one that is waiting. */
  commit({ sources }: InputPosition): void {
    this.owed = sources.find(({ path }) => path === pathOfTopic(this.cluster.address))?.topic;
    if (this.owed) this.working ??= this.work();
  }

  /** Waits a while for the last commit. */
  async close(): Promise<void> {
    const stop = (): void => {
      this.isClosed = true;
      this.cluster.close();
    };
    const timer = setTimeout(stop, LAST_COMMIT_MILLISECONDS);
    await this.working;
    clearTimeout(timer);
    stop();
    if (this.owed) this.complain(this.fault ?? 'the broker does not answer');
  }

  private async work(): Promise<void> {
    for (let sent; (sent = this.owed) && !this.isClosed;) {
      try {
        await this.send(sent);
        this.fault = undefined;
      } catch (error) {
        if (this.isClosed) break;
        const isNew = messageOf(error) !== messageOf(this.fault);
        this.fault = error;
        if (error instanceof Outage) {
          await sleep(RETRY_MILLISECONDS);
          continue;
        }
        if (isNew) this.complain(error);
      }
      if (this.owed === sent) this.owed = undefined;
    }
    this.working = undefined;
  }

  private async send(position: TopicPosition): Promise<void> {
    const { cluster, group } = this;
    const { coordinators } = await cluster.askAny((connection) =>
      findCoordinatorV4.api.async(connection, GROUP_KEY, [group]),
    );
    const partitions = position.partitions.map(({ offset }, partitionIndex) => ({
      partitionIndex,
      committedOffset: BigInt(offset),
      committedLeaderEpoch: -1,
      committedMetadata: '',
    }));
    const topics = [{ name: cluster.address.topic, partitions }];
    await cluster.ask(coordinators[0], (connection) =>
      offsetCommitV8.api.async(connection, group, NO_GENERATION, NO_MEMBER, null, topics),
    );
  }

  private complain(fault: unknown): void {
    this.notice(
      `warning: the offsets were not committed to the group ${this.group}: ${messageOf(fault)}`,
    );
  }
}

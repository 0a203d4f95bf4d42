// Connections to a cluster's brokers. Whatever fails is thrown as an Outage or a Refusal.
import { isIP } from 'node:net';
import { Connection, apiVersionsV3, fetchV13, metadataV12 } from '@platformatic/kafka';
import { Refusal, Stopped } from '../../faults.js';
import { type BrokerAddress, type TopicAddress, describeBroker } from './address.js';
import { Outage, faultOf, faultOfCode } from './faults.js';
import type { Security } from './security.js';

export interface Leader extends BrokerAddress {
  readonly epoch: number;
}

export interface TopicLayout {
  /** A topic that is made again gets another. */
  readonly id: string;
  /** By partition. */
  readonly leaders: readonly Leader[];
}

const CLIENT_NAME = 'edgestream';
const GREETING_MILLISECONDS = 5000;

/** It fails whatever is waiting on the connection, also before that is made. */
function drop(connection: Connection): void {
  connection.socket?.destroy();
  connection.emit('close');
}

async function greet(connection: Connection, broker: BrokerAddress): Promise<void> {
  await connection.connect(broker.host, broker.port);
  const timer = setTimeout(() => drop(connection), GREETING_MILLISECONDS);
  const { apiKeys } = await apiVersionsV3.api
    .async(connection, CLIENT_NAME, '1')
    .finally(() => clearTimeout(timer));
  const { key, version } = fetchV13.api;
  if (apiKeys.some(({ apiKey, maxVersion }) => apiKey === key && maxVersion >= version)) return;
  throw new Refusal(
    `${describeBroker(broker)} is older than Kafka 3.1, which gave topics their ids`,
  );
}

export class Cluster {
  private readonly connections = new Map<string, Connection>();
  /** Those that the cluster has named stand in for the given ones. */
  private known: readonly BrokerAddress[];
  private isClosed = false;

  constructor(
    readonly address: TopicAddress,
    private readonly security: Security,
  ) {
    this.known = address.brokers;
  }

  /** One request at a time for each broker. */
  async ask<T>(broker: BrokerAddress, request: (connection: Connection) => Promise<T>): Promise<T> {
    const name = describeBroker(broker);
    try {
      if (this.isClosed) throw new Stopped();
      if (!this.connections.get(name)?.isConnected()) await greet(this.open(name, broker), broker);
      return await request(this.connections.get(name)!);
    } catch (error) {
      this.forget(name);
      throw this.isClosed ? new Stopped() : faultOf(error, name);
    }
  }

  /** Of the first broker that answers. That one is asked first next time. */
  async askAny<T>(request: (connection: Connection) => Promise<T>): Promise<T> {
    let first: unknown;
    for (const broker of this.known) {
      try {
        const answer = await this.ask(broker, request);
        this.known = [broker, ...this.known.filter((other) => other !== broker)];
        return answer;
      } catch (error) {
        if (!(error instanceof Outage)) throw error;
        first ??= error;
      }
    }
    throw first;
  }

  async describeTopic(): Promise<TopicLayout> {
    // The client throws for a partition's error too, though it may be of a mere replica.
    const { brokers, topics } = await this.askAny((connection) =>
      metadataV12.api.async(connection, [this.address.topic], false, false).catch((error) => {
        if (!error.response) throw error;
        return error.response as metadataV12.MetadataResponse;
      }),
    );
    const all = [...this.known, ...brokers.map(({ host, port }) => ({ host, port }))];
    this.known = [...new Map(all.map((broker) => [describeBroker(broker), broker])).values()];

    const [{ errorCode, topicId, partitions }] = topics;
    if (errorCode !== 0) throw faultOfCode(errorCode);
    const leaders = partitions
      .toSorted((one, other) => one.partitionIndex - other.partitionIndex)
      .map(({ partitionIndex, leaderId, leaderEpoch: epoch }) => {
        const leader = brokers.find(({ nodeId }) => nodeId === leaderId);
        if (!leader) throw new Outage(`partition ${partitionIndex} has no leader`);
        return { host: leader.host, port: leader.port, epoch };
      });
    return { id: topicId, leaders };
  }

  close(): void {
    this.isClosed = true;
    for (const name of this.connections.keys()) this.forget(name);
  }

  private open(name: string, { host }: BrokerAddress): Connection {
    this.forget(name);
    const connection = new Connection(CLIENT_NAME, {
      ...this.security,
      connectTimeout: GREETING_MILLISECONDS,
      tlsServerName: !isIP(host),
    });
    // Each error also fails the requests that are under way.
    connection.on('error', () => {});
    this.connections.set(name, connection);
    return connection;
  }

  private forget(name: string): void {
    const connection = this.connections.get(name);
    if (!connection) return;
    this.connections.delete(name);
    // This also ends the client's timer for logging in again.
    connection.close(() => {});
    drop(connection);
  }
}

// `kafka://HOST:PORT[,HOST:PORT]/TOPIC`. Nothing here loads the client.
import { UsageError } from '../../../errors.js';

export interface BrokerAddress {
  readonly host: string;
  readonly port: number;
}

export interface TopicAddress {
  readonly brokers: readonly BrokerAddress[];
  readonly topic: string;
}

const DEFAULT_PORT = 9092;
const ADDRESS = /^kafka:\/\/([^/]+)\/([\w.-]{1,249})\/?$/i;
const BROKER = /^(?:([\w.-]+)|\[([\da-f:.]+)\])(?::(\d{1,5}))?$/i;

export const isKafka = (name: string): boolean => /^kafka:\/\//i.test(name);

/** The refusal does not repeat the address, which may hold a password. */
export function parseAddress(name: string): TopicAddress {
  const refuse = (): never => {
    throw new UsageError(
      'a topic is given as kafka://HOST:PORT[,HOST:PORT]/TOPIC, and nothing more. ' +
        'For a user and a password, see --kafka-sasl',
    );
  };
  const [, hosts, topic] = ADDRESS.exec(name) ?? refuse();
  const brokers = hosts.split(',').map((text) => {
    const [, host, literal, port = DEFAULT_PORT] = BROKER.exec(text) ?? refuse();
    return Number(port) > 0 && Number(port) < 2 ** 16
      ? { host: host ?? literal, port: Number(port) }
      : refuse();
  });
  return { brokers, topic };
}

export const describeBroker = ({ host, port }: BrokerAddress): string =>
  `${host.includes(':') ? `[${host}]` : host}:${port}`;

/** What a position knows the topic by, whichever brokers it is reached through. */
export const pathOfTopic = ({ topic }: TopicAddress): string => `kafka:${topic}`;

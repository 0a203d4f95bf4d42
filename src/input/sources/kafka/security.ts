// TLS and SASL. The password is read here, and goes nowhere but to the client.
import { readFileSync } from 'node:fs';
import type { ConnectionOptions } from '@platformatic/kafka';
import { UsageError } from '../../../errors.js';
import { named } from '../../faults.js';
import { type KafkaOptions, SASL_MECHANISMS } from '../../options.js';

export type Security = Pick<ConnectionOptions, 'tls' | 'sasl'>;

function read(path: string): string {
  try {
    return readFileSync(path, 'utf8');
  } catch (error) {
    throw named(error, path);
  }
}

function saslOf({ kafkaSasl, kafkaUser, kafkaPasswordFile }: KafkaOptions): Security['sasl'] {
  if (kafkaSasl === undefined) {
    if ((kafkaUser ?? kafkaPasswordFile) === undefined) return undefined;
    throw new UsageError('--kafka-user and --kafka-password-file go with --kafka-sasl');
  }
  const mechanism = SASL_MECHANISMS.find((name) => name === kafkaSasl.toUpperCase());
  if (!mechanism) {
    throw new UsageError(`--kafka-sasl takes ${SASL_MECHANISMS.join(', ').toLowerCase()}`);
  }
  const username = kafkaUser ?? process.env.EDGESTREAM_KAFKA_USER;
  const password =
    kafkaPasswordFile === undefined
      ? process.env.EDGESTREAM_KAFKA_PASSWORD
      : read(kafkaPasswordFile).replace(/\r?\n$/, '');
  if (username && password) return { mechanism, username, password };
  throw new UsageError(
    '--kafka-sasl needs a user (--kafka-user, or EDGESTREAM_KAFKA_USER) and a password ' +
      '(--kafka-password-file, or EDGESTREAM_KAFKA_PASSWORD)',
  );
}

export function securityOf(options: KafkaOptions): Security {
  const { kafkaTls, kafkaCa } = options;
  const tls = kafkaCa !== undefined ? { ca: read(kafkaCa) } : kafkaTls ? {} : undefined;
  return { tls, sasl: saslOf(options) };
}

// The flags of `kafka://` inputs.
import type { Command } from 'commander';
import { UsageError } from '../errors.js';
import { type KafkaOptions, kafkaOptionsOf } from '../input/options.js';
import { isKafka, parseAddress } from '../input/sources/kafka/address.js';

export interface KafkaFlags extends KafkaOptions {
  kafkaGroup?: string;
}

export function addKafkaOptions(command: Command): Command {
  return command
    .optionsGroup('Reading kafka://HOST:PORT/TOPIC:')
    .option('--kafka-tls', 'connect by TLS')
    .option('--kafka-ca <file>', 'the same, trusting the certificates in this PEM file')
    .option('--kafka-sasl <mechanism>', 'log in by plain, scram-sha-256 or scram-sha-512')
    .option('--kafka-user <name>', 'default: $EDGESTREAM_KAFKA_USER')
    .option('--kafka-password-file <file>', 'default: the password is $EDGESTREAM_KAFKA_PASSWORD');
}

/** Before an address, which may wrongly hold a password, can get into a message or a file's name. */
export function checkKafkaFlags(
  inputs: readonly string[],
  flags: KafkaFlags & { checkpoint: boolean },
): void {
  const topics = inputs.filter(isKafka).map(parseAddress);
  const { kafkaGroup, checkpoint } = flags;
  const isGiven = [kafkaGroup, ...Object.values(kafkaOptionsOf(flags))].some(
    (it) => it !== undefined,
  );
  if (isGiven && topics.length === 0)
    throw new UsageError('the --kafka flags go with a kafka:// input');
  if (kafkaGroup === '' || (kafkaGroup && !checkpoint)) {
    throw new UsageError('--kafka-group takes a name, and commits the offsets of checkpoints');
  }
}

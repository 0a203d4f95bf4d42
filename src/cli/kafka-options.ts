// The flags of `kafka://` inputs.
import type { Command } from 'commander';

export function addKafkaOptions(command: Command): Command {
  return command
    .optionsGroup('Reading kafka://HOST:PORT/TOPIC:')
    .option('--kafka-tls', 'connect by TLS')
    .option('--kafka-ca <file>', 'the same, trusting the certificates in this PEM file')
    .option('--kafka-sasl <mechanism>', 'log in by plain, scram-sha-256 or scram-sha-512')
    .option('--kafka-user <name>', 'default: $EDGESTREAM_KAFKA_USER')
    .option('--kafka-password-file <file>', 'default: the password is $EDGESTREAM_KAFKA_PASSWORD');
}

// What a caller can ask of the input layer.
import type { Finding } from './finding.js';
import type { InputPosition } from './position.js';

/** What to do with the input's bytes. Whatever is left out is detected. */
export interface InputOptions {
  inputFormat?: string;
  delimiter?: string;
  header?: boolean;
  encoding?: string;
  /** A column's or key's name, or a position from 1. */
  sourceColumn?: string | number;
  targetColumn?: string | number;
  timeColumn?: string | number;
  opColumn?: string | number;
  /** Sources and targets are different kinds of thing: their ids become `<side>:<id>`. */
  twoSided?: boolean;
  /** Change no spelling of an id, and take none for a missing value. */
  exactIds?: boolean;
  /** Which file of an archive. */
  member?: string;
  /** Which sheet of a workbook. */
  sheet?: string;
  /** The default is `stop`, or `skip` when following. */
  onError?: 'stop' | 'skip';
}

export const SASL_MECHANISMS = ['PLAIN', 'SCRAM-SHA-256', 'SCRAM-SHA-512'] as const;

/** How to reach the brokers of a `kafka://` input. */
export interface KafkaOptions {
  kafkaTls?: boolean;
  /** A PEM file of the certificates to trust. It implies `kafkaTls`. */
  kafkaCa?: string;
  /** `plain`, `scram-sha-256` or `scram-sha-512`. */
  kafkaSasl?: string;
  /** The default is the variable EDGESTREAM_KAFKA_USER. */
  kafkaUser?: string;
  /** Without it, the password is the variable EDGESTREAM_KAFKA_PASSWORD. */
  kafkaPasswordFile?: string;
}

/** @internal */
export function kafkaOptionsOf(options: KafkaOptions): KafkaOptions {
  const { kafkaTls, kafkaCa, kafkaSasl, kafkaUser, kafkaPasswordFile } = options;
  return { kafkaTls, kafkaCa, kafkaSasl, kafkaUser, kafkaPasswordFile };
}

export interface InputProgress {
  /** Bytes of the files as they lie on disk, earlier runs' included. */
  bytesRead: number;
  /** Unknown for a pipe. */
  bytesTotal?: number;
  /** Of Kafka topics: the offsets that were not yet read when their brokers were last asked. */
  lag?: number;
}

export interface ReadOptions extends InputOptions, KafkaOptions {
  /** Wait at the end of each file for more, through rotations, until the signal says stop. */
  follow?: boolean;
  /** Where an earlier run stopped. */
  from?: InputPosition;
  /** Read a file that no longer matches `from` again from the top, instead of refusing it. */
  addChanged?: boolean;
  /** Give each record's time. Without this no time is ever parsed. */
  needsTimes?: boolean;
  /** With 1, even a large text is read on the calling thread. */
  threads?: number;
  /** Ends the reading normally. */
  signal?: AbortSignal;
  /** What was detected, rotations and warnings, a line each. */
  onNotice?: (text: string) => void;
  onProgress?: (progress: InputProgress) => void;
  /** @internal The chunks go to `normalize` alone, so they may be lent. See ends-ring.ts. */
  lendsEnds?: boolean;
  /** @internal What was detected, as data. */
  onFinding?: (name: string, finding: Finding) => void;
}

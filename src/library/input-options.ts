// The flags that say how to read an input, and those that shape reports and events.
import { type Column, checkColumns } from '../events/columns.js';
import type { InputOptions, KafkaOptions, ReadOptions } from '../input/options.js';
import { type Reader, type Readers, truth } from './options.js';
import { asGiven, count, errorAction, listOf, path, text } from './readers.js';

export type SourceOptions = Omit<
  ReadOptions,
  'follow' | 'from' | 'addChanged' | 'needsTimes' | 'lendsEnds' | 'onFinding'
>;

const INPUT: Readers<InputOptions & KafkaOptions> = {
  inputFormat: text,
  delimiter: text,
  header: truth,
  encoding: text,
  sourceColumn: asGiven,
  targetColumn: asGiven,
  timeColumn: asGiven,
  opColumn: asGiven,
  twoSided: truth,
  exactIds: truth,
  member: text,
  sheet: text,
  onError: errorAction,
  kafkaTls: truth,
  kafkaCa: path,
  kafkaSasl: text,
  kafkaUser: text,
  kafkaPasswordFile: path,
};

/** @internal */
export const SOURCE_READERS: Readers<SourceOptions> = {
  ...INPUT,
  threads: count,
  signal: asGiven,
  onNotice: asGiven,
  onProgress: asGiven,
};

/** @internal */
export const paths = listOf(path);

/** @internal A list, or as the flag takes them: `'u,v'`. */
export const eventColumns: Reader<Column[]> = (given, name) => {
  const lists = listOf(text)(given, name);
  return checkColumns(lists.flatMap((list) => list.split(',').map((it) => it.trim())));
};

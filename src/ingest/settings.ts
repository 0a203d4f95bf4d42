// What an ingest is asked to do, by the command line or by the library, and what cannot go together.
import { UsageError } from '../errors.js';
import type { Column } from '../events/columns.js';
import type { Condition } from '../events/conditions.js';
import { type InputOptions, type KafkaOptions, kafkaOptionsOf } from '../input/options.js';
import { isKafka, parseAddress } from '../input/sources/kafka/address.js';
import type { Interval } from '../pipeline/batch.js';
import { dateOf } from '../pipeline/date.js';

export interface IngestSettings extends InputOptions, KafkaOptions {
  emitEvery?: Interval;
  /** In milliseconds. */
  step?: number;
  top?: number;
  watch?: readonly string[];
  follow?: boolean;
  window?: Interval;
  threads?: number;
  db?: string;
  /** Whether a checkpoint is kept without a `db`, under the first input's name. */
  checkpoint: boolean;
  checkpointEvery?: Interval;
  fresh?: boolean;
  addChanged?: boolean;
  kafkaGroup?: string;
  events?: string;
  eventColumns?: readonly Column[];
  when?: readonly Condition[];
  newEvents?: boolean;
  /** Where the caller writes the reports, which the events must keep clear of. */
  out?: string;
  /** The port on which the caller serves what `when` matches. */
  serve?: number;
  onNotice: (text: string) => void;
}

export const hasEvents = ({ events, when }: IngestSettings): boolean =>
  (events ?? when) !== undefined;

/** Before an address, which may wrongly hold a password, can get into a message or a file's name. */
export function checkKafkaSettings(inputs: readonly string[], settings: IngestSettings): void {
  const topics = inputs.filter(isKafka).map(parseAddress);
  const { kafkaGroup, checkpoint } = settings;
  const isGiven = [kafkaGroup, ...Object.values(kafkaOptionsOf(settings))].some(
    (it) => it !== undefined,
  );
  if (isGiven && topics.length === 0)
    throw new UsageError('the --kafka flags go with a kafka:// input');
  if (kafkaGroup === '' || (kafkaGroup && !checkpoint)) {
    throw new UsageError('--kafka-group takes a name, and commits the offsets of checkpoints');
  }
}

/** As milliseconds this is in 1973, so a smaller number was probably meant as something else. */
const EARLIEST_LIKELY_TIME = 1e11;

export function checkEventSettings(settings: IngestSettings): void {
  const { events, eventColumns, when, serve, onNotice } = settings;
  for (const { column, value, text } of when ?? []) {
    if (column !== 'time' || Math.abs(Number(value)) >= EARLIEST_LIKELY_TIME) continue;
    onNotice(
      `warning: ${text} compares with ${dateOf(Number(value))}: give epoch milliseconds, or a date`,
    );
  }
  if (events !== undefined) return;
  if (when && serve === undefined) throw new UsageError('--when goes with --events or --serve');
  if (eventColumns && !when) throw new UsageError('--event-columns goes with --events');
}

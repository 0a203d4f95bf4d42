import type { Interval } from '../pipeline/batch.js';
import type { EventFlags } from './events-options.js';
import type { KafkaFlags } from './kafka-options.js';
import type { GraphOptions } from './options.js';
import type { ServerFlags } from './serve-options.js';

export interface IngestOptions extends GraphOptions, ServerFlags, EventFlags, KafkaFlags {
  emitEvery?: Interval;
  /** In milliseconds. */
  step?: number;
  top?: number;
  watch?: string[];
  follow?: boolean;
  window?: Interval;
  db?: string;
  /** False with `--no-checkpoint`. */
  checkpoint: boolean;
  checkpointEvery?: Interval;
  fresh?: boolean;
  addChanged?: boolean;
  serve?: number;
}

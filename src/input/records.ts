// What the input layer hands to the pipeline. Everything here is plain data that can cross threads.
import type { Finding } from './detect/clues.js';
import type { InputPosition } from './position.js';

/** A run of records, in input order. */
export interface RecordChunk {
  readonly count: number;
  /**
   * Source and target of each record. A value of 0 or more is the id itself, a small plain integer
   * (see `smallIntegerOf`); such an id is never given as text. `~k` is the chunk's k-th text id.
   */
  readonly ends: Int32Array;
  /** Text id k is the UTF-8 in `text[textOffsets[k] .. textOffsets[k + 1])`. Repeats are fine. */
  readonly text: Uint8Array;
  readonly textOffsets: Uint32Array;
  /** Each record's time in milliseconds since the epoch, when times were asked for. */
  readonly times?: Float64Array;
  /** With `times`, for warnings of them: the line or row that each record starts on, or 0. */
  readonly lines?: Float64Array;
  /** The input that those lines are of, as messages name it. */
  readonly inputName?: string;
  /** 1 for each record that removes its edge. Present whenever there is an op column. */
  readonly removals?: Uint8Array;
  /** Vertices that the file declares ahead of these records, coded as `ends` is. */
  readonly declared?: Int32Array;
  /** Where they are declared among the records instead: how many come before each. */
  readonly declaredAt?: readonly number[];
  /** For each bad line that was skipped, how many of the chunk's records came before it. */
  readonly skippedAt?: readonly number[];
  /** Nothing more is at hand for now, so the pipeline should not wait to fill a batch. */
  readonly paused?: boolean;
  /**
   * The unterminated last line of the last input, alone in the run's last chunk. It counts now but
   * may grow, so it is kept in the position instead of in the stored graph.
   */
  readonly provisional?: boolean;
  /** Where reading goes on after this chunk. Absent where records come from no file or pipe. */
  readonly position?: InputPosition;
}

export interface PlainRecord {
  readonly source: string;
  readonly target: string;
  readonly time?: number;
  readonly removal?: boolean;
}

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

export interface InputProgress {
  /** Bytes of the files as they lie on disk, earlier runs' included. */
  bytesRead: number;
  /** Unknown for a pipe. */
  bytesTotal?: number;
}

export interface ReadOptions extends InputOptions {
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
  /** @internal What was detected, as data. */
  onFinding?: (name: string, finding: Finding) => void;
}

// What the input layer hands to the pipeline. Everything here is plain data that can cross threads.
import type { InputPosition } from './position.js';

/** A run of records, in input order. */
export interface RecordChunk {
  readonly count: number;
  /**
   * Source and target of each record. A value of 0 or more is the id itself, a small plain integer
   * (see `smallIntegerOf`); such an id is never given as text. `~k` is the chunk's k-th text id.
   */
  readonly ends: Int32Array;
  /** @internal `ends` is to be given back once it has been read. See ends-ring.ts. */
  readonly isLent?: boolean;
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

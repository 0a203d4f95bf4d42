// What a checkpoint keeps of the events that were written. It is stored as JSON: part of its format.

export type EventFormat = 'jsonl' | 'csv' | 'tsv' | 'parquet';

export interface FileEnd {
  /** Bytes of the file; in Parquet, of the last part's row groups. */
  readonly length: number;
  /** Of the start and the end of those bytes. */
  readonly digest: string;
  readonly parquet?: {
    readonly parts: number;
    readonly bytesBeforeLast: number;
    readonly groupsInLast: number;
  };
}

export interface EventsMark {
  /** As it was given. A file is known by its content, so it may move. */
  readonly path: string;
  readonly format: EventFormat;
  readonly columns: readonly string[];
  readonly when: readonly string[];
  /** The events of so many records have been written. */
  readonly records: number;
  /** Absent for a stream. */
  readonly end?: FileEnd;
}

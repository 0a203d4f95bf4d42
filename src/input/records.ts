// What the input layer hands to the pipeline. Everything here is plain data that can cross threads.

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
  /** 1 for each record that removes its edge. Present whenever there is an op column. */
  readonly removals?: Uint8Array;
  /** Vertices that the file declares ahead of these records, coded as `ends` is. */
  readonly declared?: Int32Array;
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

/** How far each input has been read. Stored in the checkpoint as JSON: part of its format. */
export interface InputPosition {
  readonly sources: readonly SourcePosition[];
  /** A last line that counts in reports, but is not in the stored graph as it may still grow. */
  readonly pending?: PendingLine;
}

export interface SourcePosition {
  /** An absolute path, or `-` for standard input. It stays the same through rotations. */
  readonly path: string;
  /** Bytes consumed, after decompression. */
  readonly offset: number;
  /** Lines (in Parquet, rows) and records before the offset. */
  readonly lines?: number;
  readonly records?: number;
  /** Records after the offset that are counted already, with the bad lines ahead of each. */
  readonly pass?: number;
  /** How many of the vertices that the header declares have been handed over. */
  readonly declared?: number;
  /** The section (Pajek) and the vertex rows read in it (Pajek, METIS). */
  readonly section?: string;
  readonly row?: number;
  /** The line before the offset ended in a CR that an LF may follow, or in nothing at all. */
  readonly lastBreak?: 'cr' | 'none';
  /** With nothing consumed yet, this is the layout of the file that was rotated away. */
  readonly layout?: Layout;
  /** Absent for a pipe, which is never resumed. */
  readonly file?: FileMark;
  readonly compression?: 'gzip' | 'bzip2' | 'zstd';
  /** A compressed or Parquet file has been read to the end of its `file.length` bytes. */
  readonly complete?: boolean;
  /** The graph also holds records of earlier files at this path. */
  readonly rotated?: boolean;
}

/** What a file is known by. It covers the first `length` bytes as they lie on disk. */
export interface FileMark {
  readonly inode: string;
  readonly length: number;
  /** Hashes of the start and the end of those bytes. */
  readonly head: string;
  readonly tail: string;
  /** While `length` is 0: when the file was last written, in milliseconds since the epoch. */
  readonly modified?: number;
}

export interface PendingLine {
  readonly records: readonly PlainRecord[];
  readonly skippedAt?: readonly number[];
  /** What its source's position becomes if the line is counted for good. */
  readonly after: SourcePosition;
}

export interface PlainRecord {
  readonly source: string;
  readonly target: string;
  readonly time?: number;
  readonly removal?: boolean;
}

/** How a file's bytes are read as records: what was detected, or given by flags. */
export interface Layout {
  readonly format: 'edges' | 'konect' | 'jsonl' | 'parquet' | 'mtx' | 'dimacs' | 'metis' | 'pajek';
  /** Absent for UTF-8 in which an id that is not valid UTF-8 is read as Windows-1252. */
  readonly encoding?: string;
  /** A space stands for any run of spaces and tabs. */
  readonly delimiter?: string;
  /** Leading lines that hold no records: comments, a title, the header. */
  readonly preamble?: number;
  /** Positions from 0. */
  readonly columns?: Roles<number>;
  /** The same columns' names, or the keys of JSON objects. */
  readonly names?: Roles<string>;
  /** The number of cells in the header row. Absent without one. */
  readonly headerWidth?: number;
  /** Rows may have more cells than the header. */
  readonly wideRows?: boolean;
  /** The header declares the vertices 1 to `vertices`, and this many records. */
  readonly vertices?: number;
  readonly entries?: number;
  /** METIS: numbers ahead of a vertex's neighbours, and whether each neighbour has a weight. */
  readonly vertexWeights?: number;
  readonly edgeWeights?: boolean;
}

export interface Roles<Column> {
  readonly source: Column;
  readonly target: Column;
  readonly time?: Column;
  readonly op?: Column;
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
}

// How far inputs have been read, and pure functions of that.
import type { Compression } from './bytes/decompress.js';
import { ChunkBuilder } from './chunk-builder.js';
import { type Layout, describeLayout } from './layout.js';
import type { PlainRecord, RecordChunk } from './records.js';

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
  readonly compression?: Compression;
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

/** A chunk that also knows where it starts, so that it can be cut at any record. */
export interface PlacedChunk extends RecordChunk {
  readonly start?: { readonly slot: number; readonly source: SourcePosition };
}

/**
 * The position after the chunk's declared vertices, its first `records` records and the bad lines
 * ahead of those. Bad lines after the chunk's last record are covered by `chunk.position` alone.
 */
export function positionAfter(chunk: RecordChunk, records: number): InputPosition {
  const { start, position = { sources: [] } } = chunk as PlacedChunk;
  const isWhole = records >= chunk.count && chunk.skippedAt?.at(-1) !== chunk.count;
  if (isWhole || !start) return position;
  if (chunk.provisional) return { sources: position.sources };
  const pass = (start.source.pass ?? 0) + records;
  // The mark of the chunk's end covers the records to pass over, so a change in them is noticed.
  const { file, compression, layout } = position.sources[start.slot];
  const source = { ...start.source, pass, file, compression, layout };
  return { sources: position.sources.with(start.slot, source) };
}

/** Whether a run that stops inside this chunk loses nothing, which is not so of a pipe. */
export const canBeReadAgain = ({ position }: RecordChunk): boolean =>
  position?.sources.every((source) => source.file !== undefined) ?? false;

/** The records of the unterminated last line, which count but are not in the stored graph. */
export function pendingChunk(position: InputPosition | undefined): RecordChunk | undefined {
  if (!position?.pending) return undefined;
  const { records, skippedAt = [], after } = position.pending;
  const roles = after.layout?.columns ?? after.layout?.names;
  const builder = new ChunkBuilder(roles?.time !== undefined, roles?.op !== undefined);
  builder.skippedAt = [...skippedAt];
  builder.line = after.lines ?? 0;
  return { ...builder.addAll(records).take(), provisional: true, position };
}

/** Whether anything of this source's present file is in the graph. */
export const hasBegun = (source: SourcePosition): boolean =>
  source.offset > 0 || Boolean(source.pass || source.declared || source.lines);

/** A source as far as the graph's figures go: past its pending line, if it has one. */
export const withPending = (source: SourcePosition, pending?: PendingLine): SourcePosition =>
  pending?.after.path === source.path ? pending.after : source;

export interface SourceRow {
  path: string;
  format: string;
  /** Bytes after decompression. */
  offset: number;
  /** Whole lines before the offset. */
  line: number;
}

export function describeSources(position: InputPosition): SourceRow[] {
  return position.sources.map((stored) => {
    const { path, offset, lines = 0, layout, compression } = withPending(stored, position.pending);
    return { path, format: layout ? describeLayout(layout, compression) : '', offset, line: lines };
  });
}

// Pure functions of positions, for the pipeline and for readers of a checkpoint.
import { ChunkBuilder } from './chunk-builder.js';
import { describeLayout } from './layout.js';
import type { InputPosition, PendingLine, RecordChunk, SourcePosition } from './records.js';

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

// From a chunk to a position, and back.
import { ChunkBuilder } from './chunk-builder.js';
import type { InputPosition } from './position.js';
import type { RecordChunk } from './records.js';

/** A chunk of `readRecords`. Its `position` lists every source, so it is made only when asked for. */
export interface PlacedChunk extends RecordChunk {
  /** The position after some of its records, if it can be cut. */
  readonly cutAt?: (records: number) => InputPosition;
  /** Whether a run that stops inside this chunk loses nothing, which is not so with a pipe. */
  readonly canBeReadAgain?: boolean;
}

export const hasPosition = (chunk: RecordChunk): boolean =>
  'canBeReadAgain' in chunk || chunk.position !== undefined;

export const canBeReadAgain = (chunk: PlacedChunk): boolean => chunk.canBeReadAgain ?? false;

/**
 * The position after the chunk's declared vertices, its first `records` records and the bad lines
 * ahead of those. Bad lines after the chunk's last record are covered by `chunk.position` alone.
 */
export function positionAfter(chunk: PlacedChunk, records: number): InputPosition {
  const hasTrailer = [chunk.skippedAt, chunk.declaredAt].some((at) => at?.at(-1) === chunk.count);
  const isWhole = records >= chunk.count && !hasTrailer;
  return isWhole || !chunk.cutAt ? (chunk.position ?? { sources: [] }) : chunk.cutAt(records);
}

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

import type { InputPosition, RecordChunk } from './records.js';

/** The position after the chunk's first `records` records. */
export function positionAfter(chunk: RecordChunk, records: number): InputPosition {
  if (records < chunk.count) throw new Error('positions inside a chunk are not built yet');
  return chunk.position ?? { sources: [] };
}

// What every source and format yields.
import { ChunkBuilder } from './chunk-builder.js';
import type { LedgerChanges, SourcePosition } from './position.js';
import type { RecordChunk } from './records.js';

/** Records of one source, with its position on either side of them. */
export interface Piece {
  readonly records: RecordChunk;
  readonly start: SourcePosition;
  readonly end: SourcePosition;
  /** The position after some of the records, where that is not `start` with so many more passed. */
  readonly cutAt?: (records: number) => SourcePosition;
  /** Bytes of the file on disk that are behind us. */
  readonly bytesRead: number;
  /** Stands in for `start` and `end`, in a piece that is of no one source. */
  readonly changes?: LedgerChanges;
}

/** Stands in for a piece, again and again, while a pipe or a followed file has nothing new. */
export const IDLE = 'idle';

export type Pieces = AsyncGenerator<Piece | typeof IDLE, void>;

/** A piece that only moves the position. */
export function emptyPiece(end: SourcePosition, bytesRead: number): Piece {
  return { records: new ChunkBuilder().take(), start: end, end, bytesRead };
}

export const changesPiece = (changes: LedgerChanges): Piece => ({
  ...emptyPiece({ path: '', offset: 0 }, 0),
  changes,
});

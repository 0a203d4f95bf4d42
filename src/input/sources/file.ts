// Reads one file from a position on, whatever is in it.
import { skipBytes } from '../bytes/byte-stream.js';
import { MAGIC_BYTES, compressionOf, decompress } from '../bytes/decompress.js';
import { Fingerprint } from '../bytes/fingerprint.js';
import type { OpenFile } from '../bytes/open-file.js';
import type { ReadContext } from '../context.js';
import { FileChanged } from '../faults.js';
import { type Content, readContent } from '../formats/content.js';
import { isWhole } from '../layout.js';
import { IDLE, type Pieces, emptyPiece } from '../pieces.js';
import { type SourcePosition, hasBegun } from '../position.js';

export interface FileRead extends Pick<Content, 'name' | 'lastLine' | 'like'> {
  /** Asked at the end of a followed file: whether to wait there for more. */
  readonly waits?: () => boolean;
}

/** Whether the file is of a kind that is written whole, not a line at a time. */
export function isPacked(file: OpenFile, context: ReadContext): boolean {
  return isParquet(file, context) || compressionOf(file.read(0, MAGIC_BYTES)) !== undefined;
}

export function isParquet(file: OpenFile, context: ReadContext): boolean {
  // After the magic number comes a page header, or in a file without rows the footer.
  return (
    context.settings.wishes.format === 'parquet' ||
    file.read(0, 5).toString('latin1') === 'PAR1\x15'
  );
}

function contentOf(
  file: OpenFile,
  from: SourcePosition,
  how: FileRead,
  signal?: AbortSignal,
): Content {
  let compression = compressionOf(file.read(0, MAGIC_BYTES));
  const offset = from.layout && isWhole(from.layout) ? 0 : from.offset;
  // Compressed data is decoded from the top again. A plain file is entered at the offset.
  const seeks = !compression && offset > 0;
  const consumed = Fingerprint.of(file, seeks ? offset : 0);
  const seen = consumed.copy();
  const raw = file.bytes(seen, signal, how.waits);
  const { size } = file;
  return {
    ...how,
    bytes: seeks
      ? raw
      : skipBytes(
          decompress(raw, (kind) => (compression = kind)),
          offset,
        ),
    file: compression ? undefined : file,
    isLive: Boolean(how.waits),
    consume: (bytes) => compression || consumed.extend(bytes),
    stamp: () => ({ file: file.markOf(compression ? seen : consumed), compression }),
    wholeStamp: () => ({ file: file.wholeMark(size), compression }),
    bytesRead: () => seen.length,
  };
}

/** The top of a file. After `previous`, it is the next content at the same path. */
export function topOf(file: OpenFile, path: string, previous?: SourcePosition): SourcePosition {
  const top = { path, offset: 0, file: file.markOf(new Fingerprint()) };
  const isRotated = previous && (previous.rotated || hasBegun(previous));
  return isRotated ? { ...top, rotated: true, layout: previous.layout } : top;
}

/** `from` must be of this file's content. */
export async function* readFile(
  file: OpenFile,
  from: SourcePosition,
  how: FileRead,
  context: ReadContext,
): Pieces {
  const { size } = file;
  if (from.complete && from.file?.length === size && !how.waits) return;
  let position: SourcePosition = { ...from, complete: undefined };
  let isSettled = true;
  const content = contentOf(file, from, { ...how, like: from.layout ?? how.like }, context.signal);
  for await (const piece of readContent(content, position, context)) {
    if (piece !== IDLE) [position, isSettled] = [piece.end, !piece.records.provisional];
    yield piece;
  }
  const isWholeFile = position.layout !== undefined && isWhole(position.layout);
  if (isWholeFile && how.waits) {
    for await (const bytes of file.bytes(Fingerprint.of(file, size), context.signal, how.waits)) {
      if (bytes.length > 0) throw new FileChanged();
      yield IDLE;
    }
  }
  // These cannot be entered at an offset, so the next run is spared decoding them to find the end.
  if (
    (isWholeFile || isPacked(file, context)) &&
    isSettled &&
    hasBegun(position) &&
    file.size === size
  ) {
    yield emptyPiece({ ...position, file: file.wholeMark(size), complete: true }, size);
  }
}

// Reads one file or pipe from a position on, whatever is in it.
import { skipBytes } from './bytes/byte-stream.js';
import { MAGIC_BYTES, compressionOf, decompress } from './bytes/decompress.js';
import { Fingerprint } from './bytes/fingerprint.js';
import type { OpenFile } from './bytes/open-file.js';
import { openPipe, pipeBytes } from './bytes/pipe.js';
import { FileChanged } from './faults.js';
import { hasBegun } from './position.js';
import { type TextInput, emptyPiece, readText } from './read-text.js';
import { IDLE, type Pieces, type Reading } from './reading.js';
import type { SourcePosition } from './records.js';

export interface FileRead extends Pick<TextInput, 'name' | 'lastLine' | 'like'> {
  /** Asked at the end of a followed file: whether to wait there for more. */
  readonly waits?: () => boolean;
}

/** Whether the file is of a kind that is written whole, not a line at a time. */
export function isPacked(file: OpenFile, reading: Reading): boolean {
  return isParquet(file, reading) || compressionOf(file.read(0, MAGIC_BYTES)) !== undefined;
}

export function isParquet(file: OpenFile, reading: Reading): boolean {
  // After the magic number comes a page header, or in a file without rows the footer.
  return (
    reading.settings.wishes.format === 'parquet' ||
    file.read(0, 5).toString('latin1') === 'PAR1\x15'
  );
}

async function* readParquetFile(
  file: OpenFile,
  from: SourcePosition,
  how: FileRead,
  reading: Reading,
): Pieces {
  const seen = Fingerprint.of(file, file.size);
  const { readParquet } = await import('./formats/parquet.js');
  yield* readParquet(file, how.name, from, reading);
  if (!how.waits) return;
  for await (const bytes of file.bytes(seen, reading.signal, how.waits)) {
    if (bytes.length > 0) throw new FileChanged();
    yield IDLE;
  }
}

function readTextFile(
  file: OpenFile,
  from: SourcePosition,
  how: FileRead,
  reading: Reading,
): Pieces {
  let compression = compressionOf(file.read(0, MAGIC_BYTES));
  // Compressed data is decoded from the top again. A plain file is entered at the offset.
  const seeks = !compression && from.offset > 0;
  const consumed = Fingerprint.of(file, seeks ? from.offset : 0);
  const seen = consumed.copy();
  const raw = file.bytes(seen, reading.signal, how.waits);
  const input: TextInput = {
    ...how,
    bytes: seeks
      ? raw
      : skipBytes(
          decompress(raw, (kind) => (compression = kind)),
          from.offset,
        ),
    isLive: Boolean(how.waits),
    consume: (bytes) => compression || consumed.extend(bytes),
    stamp: () => ({ file: file.markOf(compression ? seen : consumed), compression }),
    bytesRead: () => seen.length,
  };
  return readText(input, from, reading);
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
  reading: Reading,
): Pieces {
  const { size } = file;
  if (from.complete && from.file?.length === size && !how.waits) return;
  let position: SourcePosition = { ...from, complete: undefined };
  const read = isParquet(file, reading) ? readParquetFile : readTextFile;
  let isSettled = true;
  const like = from.layout ?? how.like;
  for await (const piece of read(file, position, { ...how, like }, reading)) {
    if (piece !== IDLE) [position, isSettled] = [piece.end, !piece.records.provisional];
    yield piece;
  }
  // These cannot be entered at an offset, so the next run is spared decoding them to find the end.
  if (isPacked(file, reading) && isSettled && hasBegun(position) && file.size === size) {
    yield emptyPiece({ ...position, file: file.wholeMark(size), complete: true }, size);
  }
}

export async function* readPipe(path: string, name: string, reading: Reading): Pieces {
  let compression: SourcePosition['compression'];
  let consumed = 0;
  const raw = pipeBytes(await openPipe(path), reading.signal);
  const input: TextInput = {
    name,
    bytes: decompress(raw, (kind) => (compression = kind)),
    isLive: true,
    lastLine: 'count',
    consume: (bytes) => (consumed += bytes.length),
    stamp: () => ({ compression }),
    bytesRead: () => consumed,
  };
  yield* readText(input, { path, offset: 0 }, reading);
}

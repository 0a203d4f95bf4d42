// Reads one file from a position on, whatever is in it.
import { BLOCK_BYTES, type ByteStream, skipBytes } from '../bytes/byte-stream.js';
import { MAGIC_BYTES, compressionOf, decompress } from '../bytes/decompress.js';
import { Fingerprint } from '../bytes/fingerprint.js';
import type { Mark } from '../bytes/identity.js';
import { type OpenFile, placed } from '../bytes/open-file.js';
import type { ReadContext } from '../context.js';
import { BrokenArchive, FileChanged, Refusal, brokenArchive } from '../faults.js';
import { type Content, readContent } from '../formats/content.js';
import { isWhole } from '../layout.js';
import { IDLE, type Pieces, emptyPiece } from '../pieces.js';
import { type SourcePosition, hasBegun } from '../position.js';

export interface FileRead extends Pick<Content, 'name' | 'lastLine' | 'like'> {
  /** Asked at the end of a followed file: whether to wait there for more. */
  readonly waits?: () => boolean;
}

type Stamp = Pick<SourcePosition, 'file' | 'archive' | 'compression'>;

/** Parquet or Arrow. After Parquet's magic number comes a page header, or without rows the footer. */
export const isColumnar = (head: Buffer): boolean =>
  /^(50415231(15|$)|4152524f5731|f{8})/.test(head.toString('hex', 0, 6));

function requireParquetFooter(file: OpenFile): void {
  const head = file.read(0, MAGIC_BYTES);
  if (!isColumnar(head) || !head.includes('PAR1')) return;
  if (file.size < 12 || file.read(file.size - 4, 3).toString() !== 'PAR')
    throw brokenArchive('Parquet', true);
}

const isOfWhole = (source: SourcePosition): boolean => hasBegun(source) && isWhole(source.layout!);

/** Whether a file of this size, which holds the entry, has nothing more to give. */
export function isSpent(from: SourcePosition, size: number): boolean {
  if (from.complete) return size === (from.archive ?? from.file)!.length;
  return (
    !from.compression && !from.pass && !from.damaged && !isOfWhole(from) && size === from.offset
  );
}

/** A file's content from an offset on, and the marks of what has been taken from it. */
class Intake {
  private compression: Stamp['compression'];
  /** The bytes as they lie on disk. */
  private readonly seen: Fingerprint;
  /** Of plain text, those before the offset. */
  private readonly consumed: Fingerprint;
  /** Every byte of content whose checksums come only at its end. */
  private readonly unchecked = Fingerprint.thorough();
  private readonly stream: ByteStream;
  private readonly seeks: boolean;

  constructor(
    private readonly file: OpenFile,
    private readonly offset: number,
    signal: AbortSignal | undefined,
    waits: () => boolean,
  ) {
    this.compression = compressionOf(file.read(0, MAGIC_BYTES));
    // Compressed data is decoded from the top again. A plain file is entered at the offset.
    this.seeks = !this.compression && offset > 0;
    this.consumed = Fingerprint.of(file, this.seeks ? offset : 0);
    this.seen = this.consumed.copy();
    const raw = file.bytes(this.seen, signal, waits);
    this.stream = this.seeks ? raw : decompress(raw, (kind) => (this.compression = kind));
  }

  get isPacked(): boolean {
    return this.compression !== undefined;
  }

  content(how: FileRead): Content {
    return {
      ...how,
      bytes: this.seeks ? this.stream : skipBytes(this.bytes(), this.offset),
      file: this.compression ? undefined : this.file,
      isLive: Boolean(how.waits),
      consume: (bytes) => this.compression || this.consumed.extend(bytes),
      stamp: () => this.stamp(),
      wholeStamp: () => this.wholeStamp(false),
      bytesRead: () => this.seen.length,
    };
  }

  stamp(): Stamp {
    const { compression } = this;
    if (!compression) return { file: this.placed(this.consumed.mark) };
    const { length, head, tail } = this.seen.mark;
    return { file: this.placed(this.unchecked.mark), archive: { length, head, tail }, compression };
  }

  wholeStamp(isThorough: boolean): Stamp {
    const { file, unchecked } = this;
    if (this.compression) return this.stamp();
    // A page of columns is checked before it is used.
    if (!isThorough || isColumnar(file.read(0, MAGIC_BYTES)))
      return { file: this.placed(file.markOf()) };
    for (let bytes; (bytes = file.read(unchecked.length, BLOCK_BYTES)).length > 0;)
      unchecked.extend(bytes);
    return { file: this.placed(unchecked.mark) };
  }

  /** Unpacks what the format has left, to come to the checksum. */
  async drain(): Promise<void> {
    if (!this.compression) return;
    for (const bytes = this.bytes(); !(await bytes.next()).done;);
  }

  async close(): Promise<void> {
    await this.stream.return();
  }

  private placed(mark: Mark): Stamp['file'] {
    return placed(mark, this.file.stat());
  }

  /** Leaving this does not close the stream. */
  private async *bytes(): ByteStream {
    for (let next; !(next = await this.stream.next()).done;) {
      if (this.compression) this.unchecked.extend(next.value);
      yield next.value;
    }
  }
}

/** Garbled text may well make a bad line before its checksum fails. Then the damage is the cause. */
async function causeOf(error: unknown, intake: Intake): Promise<unknown> {
  if (!(error instanceof Refusal) || error.line === undefined) return error;
  const fault = await intake.drain().catch((fault: unknown) => fault);
  return fault instanceof BrokenArchive && !fault.isCutOff ? fault : error;
}

/** `from` must be of this file's content. */
export async function* readFile(
  file: OpenFile,
  from: SourcePosition,
  how: FileRead,
  context: ReadContext,
): Pieces {
  // An archive of format 1 is unpacked once more, to learn its mark.
  const isDone = isSpent(from, file.size) && from.file!.length > 0;
  if (isDone && (!how.waits || isOfWhole(from))) return;
  requireParquetFooter(file);
  let position = from;
  let isOver = false;
  const waits = (): boolean => !isOver && !isOfWhole(position) && Boolean(how.waits?.());
  const intake = new Intake(file, isOfWhole(from) ? 0 : from.offset, context.signal, waits);
  const content = intake.content({ ...how, like: hasBegun(from) ? from.layout : how.like });
  try {
    for await (const piece of readContent(content, { ...from, complete: undefined }, context)) {
      if (piece === IDLE) yield piece;
      else if (piece.records.provisional) {
        // The end has been reached, and nothing may come after this piece.
        const [start, end] = [piece.start, piece.end].map((it) => ({ ...it, damaged: undefined }));
        isOver = true;
        yield { ...piece, start, end };
      } else if (isOfWhole(piece.end)) {
        // Readers of whole content give no more than their own counts.
        const stamp = {
          id: from.id,
          at: from.at,
          damaged: from.damaged,
          ...intake.wholeStamp(true),
        };
        position = { ...piece.end, ...stamp };
        yield { ...piece, start: { ...piece.start, ...stamp }, end: position };
      } else {
        position = piece.end;
        yield piece;
      }
    }
    if (isOver || !hasBegun(position)) return;
    isOver = true;
    await intake.drain();
    // These cannot be entered at an offset, so the next run is spared decoding them to find the end.
    const complete = intake.isPacked || isOfWhole(position);
    const stamp = complete && intake.wholeStamp(false);
    if (complete || position.damaged)
      yield emptyPiece({ ...position, ...stamp, complete, damaged: undefined }, file.size);
  } catch (error) {
    isOver = true;
    const cause = error instanceof FileChanged ? error : await causeOf(error, intake);
    const isDamage = cause instanceof BrokenArchive && !cause.isCutOff;
    if (isDamage && hasBegun(position) && position.file!.digest && !position.complete)
      yield emptyPiece({ ...position, damaged: true }, file.size);
    throw cause;
  } finally {
    await intake.close();
  }
}

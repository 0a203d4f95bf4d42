// Turns the bytes of a text file into pieces, given its layout. It owns the offsets, the line
// limit and the last line; the decoder sees whole lines only.
import { ByteQueue } from '../bytes/byte-stream.js';
import type { ReadContext } from '../context.js';
import { BadLine, Refusal } from '../faults.js';
import { MAX_LINE_BYTES } from '../limits.js';
import type { Piece } from '../pieces.js';
import type { SourcePosition } from '../position.js';
import type { RecordChunk } from '../records.js';
import { Byte } from './ascii.js';
import type { LineDecoder } from './line-decoder.js';
import { withAdvice } from './values.js';

/** Where text comes from, as far as positions need to know. */
export interface Origin {
  readonly name: string;
  /** Told of all bytes that the offset moves over, in order. */
  consume(bytes: Buffer): void;
  /** What identifies the input, as of the bytes consumed. */
  stamp(): Pick<SourcePosition, 'file' | 'compression'>;
  bytesRead(): number;
}

/** Declared vertices are handed over this many at a time. */
const DECLARED_A_CHUNK = 1 << 18;

export class LineCutter {
  readonly queue = new ByteQueue();
  /** Where the last piece ended. */
  position: SourcePosition;
  private offset: number;
  private records: number;
  private pass: number;
  private lastBreak: SourcePosition['lastBreak'];
  private isDiscarding = false;
  private failure: Refusal | undefined;

  constructor(
    private readonly origin: Origin,
    private readonly decoder: LineDecoder,
    private readonly context: ReadContext,
    from: SourcePosition,
  ) {
    this.position = from;
    this.offset = from.offset;
    this.records = from.records ?? 0;
    this.pass = from.pass ?? 0;
    this.lastBreak = from.lastBreak;
    decoder.cursor.lines = from.lines ?? 0;
    decoder.skips = (line, bad) => this.skips(line, bad);
  }

  /** All the pieces that the queued bytes make. */
  *drain(): Generator<Piece> {
    yield* this.declare();
    const { encoding, maxLineBytes } = this.decoder;
    for (;;) {
      const hasMore = this.tidy();
      // An overlong line has just come to its end.
      if (!this.isDiscarding && this.decoder.out.skippedAt.length > 0) yield this.piece();
      if (!hasMore) return;
      const { bytes } = this.queue;
      // No window is longer than the limit, so what is too long never depends on how bytes arrive.
      let length = encoding.wholeLines(bytes.subarray(0, MAX_LINE_BYTES));
      if (length === 0 && maxLineBytes > MAX_LINE_BYTES) {
        const end = encoding.firstBreak(bytes.subarray(0, maxLineBytes));
        length = end < 0 ? 0 : end + encoding.unit;
      }
      if (length === 0) {
        if (bytes.length < maxLineBytes) return;
        this.discardLine(`the line is longer than the limit of ${maxLineBytes >> 20} MiB`);
        continue;
      }
      const isWindowFull = bytes.length >= MAX_LINE_BYTES;
      const consumed = this.decode(bytes.subarray(0, length), isWindowFull ? 1 : 0);
      this.advance(consumed);
      if (consumed > 0) yield this.piece();
      if (this.failure) throw this.failure;
      if (consumed < length && !isWindowFull) return;
    }
  }

  /** What is left at the end of the input, if it holds a record or a bad line. */
  finish(): Piece | undefined {
    const { encoding } = this.decoder;
    const { bytes } = this.queue;
    if (bytes.length === 0 && this.decoder.out.skippedAt.length === 0) return undefined;
    if (bytes.length % encoding.unit !== 0) {
      throw new Refusal(
        'the UTF-16 text is cut off in mid-character',
        this.decoder.cursor.lines + 1,
      );
    }
    const isTerminated = encoding.isBreakAt(bytes, bytes.length - encoding.unit);
    if (bytes.length > 0) {
      this.decode(isTerminated ? bytes : Buffer.concat([bytes, encoding.encode('\n')]), Infinity);
    }
    if (this.failure) throw this.failure;
    if (this.decoder.out.isEmpty) return undefined;
    this.advance(bytes.length);
    if (!isTerminated) this.lastBreak = 'none';
    return this.piece();
  }

  private *declare(): Generator<Piece> {
    const { layout, out } = this.decoder;
    const { vertices = 0, sourceVertices = vertices } = layout;
    for (let done = this.position.declared ?? 0; done < vertices;) {
      for (const last = Math.min(vertices, done + DECLARED_A_CHUNK); done < last; done++) {
        if (done < sourceVertices) out.declare(done + 1);
        else out.declare(done + 1 - sourceVertices, 1);
      }
      const end = { ...this.position, ...this.origin.stamp(), declared: done };
      yield this.pieceTo(end, out.take(), end);
    }
  }

  /** Consumes what belongs to no line. Returns whether there is anything more to decode. */
  private tidy(): boolean {
    const { encoding } = this.decoder;
    const { queue } = this;
    if (this.isDiscarding) {
      const end = encoding.firstBreak(queue.bytes);
      this.isDiscarding = end < 0;
      this.advance(end < 0 ? queue.length - (queue.length % encoding.unit) : end + encoding.unit);
    }
    // The break that ends a line which is counted already.
    while (this.lastBreak && queue.length >= encoding.unit) {
      const next = encoding.unitAt(queue.bytes, 0);
      if (next === Byte.Lf || (next === Byte.Cr && this.lastBreak === 'none'))
        this.advance(encoding.unit);
      else if (this.lastBreak === 'cr') this.lastBreak = undefined;
      else {
        this.lastBreak = undefined;
        this.decoder.cursor.lines--;
        this.discardLine(
          'the line has grown since it was counted; running the command again mends that',
        );
        return this.tidy();
      }
    }
    if (encoding.unit === 1 && queue.bytes[0] === 0) this.advance(leadingZeros(queue.bytes));
    return queue.length >= encoding.unit;
  }

  private decode(lines: Buffer, hopelessUntil: number): number {
    const { encoding } = this.decoder;
    const narrowed = encoding.narrow(lines);
    const consumed = this.decoder.decode(narrowed, hopelessUntil);
    for (const [topic, text] of this.decoder.takeRemarks())
      this.context.noticeOnce(topic, this.origin.name, text);
    return consumed === narrowed.length
      ? lines.length
      : encoding.widthOf(narrowed.subarray(0, consumed));
  }

  private advance(count: number): void {
    if (count === 0) return;
    const { encoding } = this.decoder;
    const bytes = this.queue.shift(count);
    this.origin.consume(bytes);
    this.offset += count;
    this.lastBreak = encoding.unitAt(bytes, count - encoding.unit) === Byte.Cr ? 'cr' : undefined;
  }

  /** Rejects a line without holding on to its bytes. */
  private discardLine(cause: string): void {
    this.isDiscarding = this.decoder.reject(new BadLine(cause));
    if (this.failure) throw this.failure;
  }

  private skips(line: number, bad: BadLine): boolean {
    const { out } = this.decoder;
    // An earlier run has counted this one.
    if (out.count < this.pass) return true;
    if (!this.context.settings.skipsBadLines) {
      this.failure = new Refusal(withAdvice(bad, 'lines'), line);
      return false;
    }
    out.skippedAt.push(out.count);
    this.context.warnOfSkip(this.origin.name, line, bad);
    return true;
  }

  private piece(): Piece {
    const { decoder } = this;
    const passed = Math.min(this.pass, decoder.out.count);
    this.records += decoder.out.count;
    this.pass -= passed;
    const end = {
      ...this.position,
      ...decoder.state(),
      ...this.origin.stamp(),
      offset: this.offset,
      lines: decoder.cursor.lines,
      records: this.records,
      pass: this.pass || undefined,
      lastBreak: this.lastBreak,
    };
    const records = { ...decoder.out.take(passed, this.context.ring), inputName: this.origin.name };
    return this.pieceTo(end, records, this.position);
  }

  private pieceTo(end: SourcePosition, records: RecordChunk, start: SourcePosition): Piece {
    this.position = end;
    return { records, start, end, bytesRead: this.origin.bytesRead() };
  }
}

export function leadingZeros(bytes: Buffer): number {
  let count = 0;
  while (count < bytes.length && bytes[count] === 0) count++;
  return count;
}

// Events as JSON Lines, CSV or TSV: into a file that a checkpoint can vouch for, or into a stream.
import * as fs from 'node:fs';
import { dirname } from 'node:path';
import { StreamError } from '../errors.js';
import { ByteWriter, WRITE_BYTES } from '../output/byte-writer.js';
import { type Encoder, delimitedEncoder, jsonLinesEncoder } from '../output/formats.js';
import { isSameFile, landingPath, statOf } from '../output/out-path.js';
import { type Sink, openSink } from '../output/sink.js';
import { syncFolder } from '../sync-to-disk.js';
import { type EventBlock, rowsOf } from './block.js';
import type { Column } from './columns.js';
import type { EventFormat, FileEnd } from './mark.js';
import { Mismatch, type Outlet, endOf } from './outlet.js';

type TextFormat = Exclude<EventFormat, 'parquet'>;

class Lines {
  /** At first it holds the header, if the format has one. */
  readonly bytes = new ByteWriter();
  private readonly encoder: Encoder;

  constructor(
    format: TextFormat,
    private readonly columns: readonly Column[],
    isTerminal = false,
  ) {
    this.encoder =
      format === 'jsonl'
        ? jsonLinesEncoder(this.bytes, columns)
        : delimitedEncoder(this.bytes, columns, format, isTerminal);
  }

  /** Whole lines. Each piece is good until the next is asked for. */
  *piecesOf(blocks: readonly EventBlock[]): Generator<Buffer> {
    for (const block of blocks) {
      for (const row of rowsOf(block, this.columns)) {
        this.encoder.add(row);
        if (this.bytes.length >= WRITE_BYTES) yield this.bytes.take();
      }
    }
    if (this.bytes.length > 0) yield this.bytes.take();
  }
}

/** The reader of a stream has left, as `head` does, and so has not had every row. */
export class ReaderGone extends Error {}

export class TextStream implements Outlet {
  private readonly sink: Sink;
  private readonly lines: Lines;

  constructor(out: string, format: TextFormat, columns: readonly Column[]) {
    const onClosed = (): never => {
      throw new ReaderGone();
    };
    this.sink = openSink({ out, onClosed });
    this.lines = new Lines(format, columns, this.sink.terminal !== undefined);
  }

  async write(blocks: readonly EventBlock[]): Promise<void> {
    for (const piece of this.lines.piecesOf(blocks)) await this.sink.write(piece);
  }

  mark(): undefined {}

  close(): void {
    this.sink.abort();
  }
}

function requireEnd(path: string, end: FileEnd): void {
  const size = statOf(path)?.size;
  if (size === undefined) throw new Mismatch('is gone');
  if (size < end.length) throw new Mismatch(`was cut short, from ${end.length} bytes to ${size}`);
  const descriptor = fs.openSync(path, 'r');
  try {
    if (endOf(descriptor, end.length).digest !== end.digest) throw new Mismatch('was replaced');
  } finally {
    fs.closeSync(descriptor);
  }
}

export class TextFile implements Outlet {
  private readonly lines: Lines;
  private descriptor: number | undefined;
  private length: number;
  private synced: FileEnd | undefined;

  /** It goes on from `end`, or else starts over. Nothing is changed until the input has given something. */
  constructor(
    private readonly path: string,
    format: TextFormat,
    columns: readonly Column[],
    end?: FileEnd,
  ) {
    this.lines = new Lines(format, columns);
    this.length = end?.length ?? 0;
    if (!end?.length) return;
    requireEnd(path, end);
    this.lines.bytes.take();
  }

  write(blocks: readonly EventBlock[]): void {
    const descriptor = this.open();
    for (const piece of this.lines.piecesOf(blocks)) {
      fs.writeFileSync(descriptor, piece);
      this.length += piece.length;
    }
  }

  mark(): FileEnd {
    this.write([]);
    if (this.synced?.length === this.length) return this.synced;
    fs.fsyncSync(this.descriptor!);
    if (!this.synced) syncFolder(dirname(landingPath(this.path)));
    return (this.synced = endOf(this.descriptor!, this.length));
  }

  close(): void {
    if (this.descriptor !== undefined) fs.closeSync(this.descriptor);
  }

  private open(): number {
    if (this.descriptor === undefined) {
      this.descriptor = fs.openSync(this.path, 'a+');
      if (statOf(this.descriptor)!.size > this.length)
        fs.ftruncateSync(this.descriptor, this.length);
    }
    const own = statOf(this.descriptor)!;
    if (isSameFile(own, statOf(this.path)) && Number(own.size) === this.length)
      return this.descriptor;
    throw new StreamError(
      `${this.path} was moved, deleted or changed while events were being written to it. ` +
        'The last checkpoint stands: put the file back, and run the command again',
    );
  }
}

// Every command prints its results through here.
import { ByteWriter, WRITE_BYTES } from './byte-writer.js';
import type { TypedColumns } from './column-types.js';
import {
  type Encoder,
  type Format,
  type Row,
  delimitedEncoder,
  jsonLinesEncoder,
} from './formats.js';
import { type Sink, type SinkOptions, openSink, withSink } from './sink.js';
import { type TableOptions, tableEncoder } from './table.js';

export type { Format, Row };
export { checkOut } from './out-path.js';

export interface RowOptions
  extends SinkOptions, TypedColumns, Pick<TableOptions, 'vertical' | 'spare' | 'roomy'> {
  /** The default is a table on a terminal, and JSON Lines otherwise. */
  format?: Format;
  /** Stops the writing with the signal's reason. */
  signal?: AbortSignal;
}

export interface RowWriter {
  /** Shows the rows at once. Wait for the promise, if there is one, before writing more. */
  write(rows: readonly Row[]): Promise<void> | undefined;
  end(): Promise<void>;
  /** Gives up, and never rejects. The rows that were written are kept; with none, no file is made. */
  abort(): Promise<void>;
}

/** The spare columns of the last report follow the table, if there was no room for them in it. */
export const REPORT_TABLE: TableOptions = {
  roomy: true,
  spare: 'final skipped absent late selfLoops duplicates maxDegree removed transitivity'.split(' '),
};

export const formatFor = ({ terminal }: Sink, { format }: RowOptions): Format =>
  format ?? (terminal ? 'table' : 'jsonl');

async function encoderFor(out: ByteWriter, sink: Sink, options: RowOptions): Promise<Encoder> {
  const { terminal } = sink;
  const { columns } = options;
  const format = formatFor(sink, options);
  if (format === 'parquet') {
    const { ParquetEncoder } = await import('./parquet-rows.js');
    return new ParquetEncoder(out, sink, options);
  }
  if (format === 'jsonl') return jsonLinesEncoder(out, columns);
  if (format !== 'table') return delimitedEncoder(out, columns, format, terminal !== undefined);
  return tableEncoder(out, columns, {
    ...options,
    screen: terminal?.columns ? terminal : undefined,
  });
}

class Printer {
  private constructor(
    private readonly sink: Sink,
    private readonly bytes: ByteWriter,
    private readonly encoder: Encoder,
  ) {}

  static async open(sink: Sink, options: RowOptions): Promise<Printer> {
    const bytes = new ByteWriter();
    return new Printer(sink, bytes, await encoderFor(bytes, sink, options));
  }

  async add(rows: readonly Row[], signal?: AbortSignal): Promise<void> {
    await this.encoder.prepare?.(rows);
    for (let next = 0; next < rows.length;) {
      next = this.encode(rows, next);
      if (this.bytes.length >= WRITE_BYTES) await this.send();
      signal?.throwIfAborted();
    }
  }

  flush(): Promise<void> {
    this.encoder.flush?.();
    return this.send();
  }

  async finish(): Promise<void> {
    this.encoder.end?.();
    await this.send();
  }

  private encode(rows: readonly Row[], next: number): number {
    const { bytes, encoder } = this;
    while (next < rows.length && bytes.length < WRITE_BYTES) encoder.add(rows[next++]);
    return next;
  }

  private async send(): Promise<void> {
    if (this.bytes.length > 0) await this.sink.write(this.bytes.take());
  }
}

type Pages = Iterable<readonly Row[]> | AsyncIterable<readonly Row[]>;

/** As `writeRows`, into a sink that the caller ends. */
export async function printRows(sink: Sink, pages: Pages, options: RowOptions): Promise<void> {
  const printer = await Printer.open(sink, options);
  for await (const page of pages) {
    await printer.add(page, options.signal);
    // The next page may be long in coming, so whoever reads along gets this one now.
    if (sink.isWatched) await printer.flush();
  }
  options.signal?.throwIfAborted();
  await printer.finish();
}

/** Prints pages of rows, asking for the next page only when there is room for it. */
export function writeRows(pages: Pages, options: RowOptions): Promise<void> {
  return withSink(options, (sink) => printRows(sink, pages, options));
}

/**
 * For rows that arrive slowly. A file too shows each row at once, but for Parquet, which cannot be read
 * without its end: that file appears when the writer ends or gives up.
 */
export function openRowWriter(options: RowOptions): RowWriter {
  const growing = options.format !== 'parquet';
  const sink = openSink({ ...options, growing });
  let printer: Printer | undefined;
  let queue = Promise.resolve();
  let isOver = false;

  function enqueue(step: (printer: Printer) => Promise<void>): Promise<void> {
    queue = queue.then(async () => {
      if (!isOver)
        await step((printer ??= await Printer.open(sink, { ...REPORT_TABLE, ...options })));
    });
    queue.catch(() => sink.abort());
    return queue;
  }

  function end(): Promise<void> {
    return enqueue(async (printer) => {
      isOver = true;
      await printer.finish();
      await sink.end();
    });
  }

  return {
    write: (rows) => enqueue((printer) => printer.add(rows).then(() => printer.flush())),
    end,
    async abort() {
      // The fault that caused this is the one to report.
      if (!growing) await queue.then(() => printer && end()).catch(() => {});
      isOver = true;
      // Not awaited, as a pipe's reader may have stalled.
      void queue.catch(() => {}).then(() => sink.abort());
    },
  };
}

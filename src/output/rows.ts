// Every command prints its results through here.
import { ByteWriter } from './byte-writer.js';
import {
  type Encoder,
  type Format,
  type Row,
  delimitedEncoder,
  jsonLinesEncoder,
} from './formats.js';
import { type Sink, type SinkOptions, openSink } from './sink.js';
import { type TableOptions, tableEncoder } from './table.js';

export type { Format, Row };
export { checkOut } from './out-path.js';

export interface RowOptions
  extends SinkOptions, Pick<TableOptions, 'vertical' | 'spare' | 'roomy'> {
  /** The cells to print, in order. One that a row lacks is left out, or left empty. */
  columns: readonly string[];
  /** The default is a table on a terminal, and JSON Lines otherwise. */
  format?: Format;
  /** Stops the writing with the signal's reason. */
  signal?: AbortSignal;
}

export interface RowWriter {
  /** Shows the rows at once. Wait for the promise, if there is one, before writing more. */
  write(rows: readonly Row[]): Promise<void> | undefined;
  end(): Promise<void>;
  /** Gives up. A file that was not yet in place is removed. */
  abort(): void;
}

/** Bytes gathered for one write: enough to make the system call's cost vanish. */
export const WRITE_BYTES = 1 << 18;

/** What a table of reports can best do without. The last report's values follow the table. */
const SPARE_IN_REPORTS = [
  ...['final', 'skipped', 'absent', 'late', 'selfLoops'],
  ...['duplicates', 'maxDegree', 'removed', 'transitivity'],
];

function encoderFor(out: ByteWriter, { terminal }: Sink, options: RowOptions): Encoder {
  const { columns, format = terminal ? 'table' : 'jsonl' } = options;
  if (format === 'jsonl') return jsonLinesEncoder(out, columns);
  if (format !== 'table') return delimitedEncoder(out, columns, format, terminal !== undefined);
  return tableEncoder(out, columns, {
    ...options,
    screen: terminal?.columns ? terminal : undefined,
  });
}

class Printer {
  readonly sink: Sink;
  private readonly bytes = new ByteWriter();
  private readonly encoder: Encoder;

  constructor(options: RowOptions) {
    this.sink = openSink(options);
    this.encoder = encoderFor(this.bytes, this.sink, options);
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

  async end(): Promise<void> {
    this.encoder.end?.();
    await this.send();
    await this.sink.end();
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

/** Prints pages of rows, asking for the next page only when there is room for it. */
export async function writeRows(
  pages: Iterable<readonly Row[]> | AsyncIterable<readonly Row[]>,
  options: RowOptions,
): Promise<void> {
  const printer = new Printer(options);
  try {
    for await (const page of pages) {
      await printer.add(page, options.signal);
      // The next page may be long in coming, so whoever reads along gets this one now.
      if (printer.sink.isWatched) await printer.flush();
    }
    options.signal?.throwIfAborted();
    await printer.end();
  } catch (error) {
    printer.sink.abort();
    throw error;
  }
}

/** For rows that arrive slowly. Unless `growing` is false, a file too shows each row at once. */
export function openRowWriter(options: RowOptions): RowWriter {
  const { growing = true, spare = SPARE_IN_REPORTS } = options;
  const printer = new Printer({ ...options, growing, spare, roomy: true });
  let queue = Promise.resolve();
  let isAborted = false;

  function enqueue(step: () => Promise<void>): Promise<void> {
    queue = queue.then(() => (isAborted ? undefined : step()));
    queue.catch(() => printer.sink.abort());
    return queue;
  }

  return {
    write: (rows) => enqueue(() => printer.add(rows).then(() => printer.flush())),
    end: () => enqueue(() => printer.end()),
    abort() {
      isAborted = true;
      void queue.catch(() => {}).then(() => printer.sink.abort());
    },
  };
}

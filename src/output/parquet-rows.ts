// A command's rows as one Parquet file. It is written from front to back, so it can go into a pipe.
import type { RowGroup } from 'hyparquet';
import type { NumberPage } from '../analysis/pages.js';
import { UsageError } from '../errors.js';
import type { IdTable } from '../graph/ids/id-table.js';
import { ByteWriter } from './byte-writer.js';
import { type TypedColumns, typesOf } from './column-types.js';
import { type Encoder, type Row, cellOf } from './formats.js';
import { type IdPages, partsOf } from './id-lines.js';
import { ParquetColumn } from './parquet-column.js';
import { PARQUET_MAGIC, footerOf, writeRowGroup } from './parquet.js';
import type { Sink } from './sink.js';

/** A row group's cells, before they are compressed. Readers hold a group whole, and so do we. */
const GROUP_BYTES = 2 ** 23;

/** Rows of ids between two looks at a group's size. An id can be 64 KiB long. */
const ID_ROWS_AT_ONCE = 256;

/** It appends nothing to `out` until a row group is full. */
export class ParquetEncoder implements Encoder {
  private readonly columns: ParquetColumn[];
  private readonly leaves: ParquetColumn[];
  private readonly groups: RowGroup[] = [];
  private gatheredRows = 0;
  private fileLength = 0;

  constructor(
    private readonly out: ByteWriter,
    { terminal }: Sink,
    declared: TypedColumns,
  ) {
    if (terminal) throw new UsageError('Parquet is not for a terminal: give --out a file');
    const types = Object.entries(typesOf(declared));
    this.columns = types.map(([name, type]) => new ParquetColumn(name, type, true));
    this.leaves = this.columns.flatMap(({ leaves }) => leaves);
  }

  add(row: Row): void {
    for (const column of this.columns) column.add(cellOf(row, column.name));
    this.count(1);
  }

  /** Adds some of the rows whose vertex numbers start at place `at`, and returns the next place. */
  addIdRows(
    ids: IdTable,
    { vertices, figures }: NumberPage,
    at: number,
    figureCount: number,
  ): number {
    const width = this.columns.length - figureCount;
    const end = Math.min(vertices.length, at + width * ID_ROWS_AT_ONCE);
    this.columns.forEach((column, i) => {
      if (i < width) return column.addIds(ids, vertices, at + i, end, width);
      for (let row = at / width; row < end / width; row++)
        column.add(figures[row * figureCount + i - width]);
    });
    this.count((end - at) / width);
    return end;
  }

  end(): void {
    this.endGroup();
    this.write(footerOf(this.columns, this.groups));
  }

  private count(rows: number): void {
    this.gatheredRows += rows;
    let bytes = 0;
    for (const { values } of this.leaves) bytes += values.length;
    if (bytes >= GROUP_BYTES) this.endGroup();
  }

  private endGroup(): void {
    const { columns, gatheredRows, write } = this;
    if (this.fileLength === 0) write(PARQUET_MAGIC);
    if (gatheredRows === 0) return;
    this.groups.push(writeRowGroup(columns, gatheredRows, this.fileLength, write));
    this.gatheredRows = 0;
  }

  private readonly write = (bytes: Uint8Array): void => {
    this.out.copyLong(bytes);
    this.fileLength += bytes.length;
  };
}

/** As `printIdLines`: no string or object is made for a row. */
export async function printIdParquet(
  sink: Sink,
  ids: IdTable,
  pages: IdPages,
  columns: readonly string[],
  figureCount = 0,
): Promise<void> {
  const out = new ByteWriter();
  const encoder = new ParquetEncoder(out, sink, { columns });
  for await (const page of pages) {
    const parts = partsOf(page);
    for (let at = 0; at < parts.vertices.length;) {
      at = encoder.addIdRows(ids, parts, at, figureCount);
      if (out.length > 0) await sink.write(out.take());
    }
  }
  encoder.end();
  await sink.write(out.take());
}

// Parquet, a row group at a time. The pages are our own, plain and straight from numbers, as the
// library's writer takes an object for each cell. It writes the headers and the footer. Load this
// with import(): the libraries are slow to start.
import type { ColumnChunk, RowGroup } from 'hyparquet';
import { ByteWriter as ThriftWriter } from 'hyparquet-writer/src/bytewriter.js';
import { writePageHeader } from 'hyparquet-writer/src/datapage.js';
import { writeMetadata } from 'hyparquet-writer/src/metadata.js';
import { snappyCompressor } from 'hysnappy';
import type { ParquetColumn } from './parquet-column.js';

export const PARQUET_MAGIC = Buffer.from('PAR1');

let compress: ((bytes: Uint8Array) => Uint8Array) | undefined;

/** Empties the columns into a row group that starts at `offset` of its file. */
export function writeRowGroup(
  columns: readonly ParquetColumn[],
  rows: number,
  offset: number,
  write: (bytes: Uint8Array) => void,
): RowGroup {
  let plainBytes = 0n;
  const leaves = columns.flatMap((column) => column.leaves);
  const chunks = leaves.map((column): ColumnChunk => {
    const { page, count } = column.takePage(rows);
    const squeezed = (compress ??= snappyCompressor())(page);
    const header = new ThriftWriter();
    writePageHeader(header, {
      type: 'DATA_PAGE',
      uncompressed_page_size: page.length,
      compressed_page_size: squeezed.length,
      data_page_header: {
        num_values: count,
        encoding: 'PLAIN',
        definition_level_encoding: 'RLE',
        repetition_level_encoding: 'RLE',
      },
    });
    write(header.getBytes());
    write(squeezed);
    const start = BigInt(offset);
    offset += header.offset + squeezed.length;
    plainBytes += BigInt(header.offset + page.length);
    return {
      file_offset: start,
      meta_data: {
        type: column.schema.at(-1)!.type!,
        encodings: ['PLAIN', 'RLE'],
        path_in_schema: [...column.path],
        codec: 'SNAPPY',
        num_values: BigInt(count),
        total_uncompressed_size: BigInt(header.offset + page.length),
        total_compressed_size: BigInt(offset) - start,
        data_page_offset: start,
      },
    };
  });
  return { columns: chunks, total_byte_size: plainBytes, num_rows: BigInt(rows) };
}

export function footerOf(columns: readonly ParquetColumn[], groups: RowGroup[]): Uint8Array {
  const footer = new ThriftWriter();
  const root = { name: 'schema', num_children: columns.length };
  const metadata = {
    version: 1,
    created_by: 'edgestream',
    schema: [root, ...columns.flatMap(({ schema }) => schema)],
    num_rows: groups.reduce((rows, group) => rows + group.num_rows, 0n),
    row_groups: groups,
    metadata_length: 0,
  };
  // The writer's types are those of its own copy of the reader.
  writeMetadata(footer, metadata as Parameters<typeof writeMetadata>[1]);
  footer.appendBytes(PARQUET_MAGIC);
  return footer.getBytes();
}

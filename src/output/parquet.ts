// Parquet, a row group at a time. The pages are made here, plain and straight from numbers, as the
// library's own writer takes an object for each cell. It writes the headers and the footer.
import type { ColumnChunk, RowGroup, SchemaElement } from 'hyparquet';
import { ByteWriter as ThriftWriter } from 'hyparquet-writer/src/bytewriter.js';
import { writePageHeader } from 'hyparquet-writer/src/datapage.js';
import { writeMetadata } from 'hyparquet-writer/src/metadata.js';
import { snappyCompressor } from 'hysnappy';
import { ByteWriter, type TextStyle, plainCharacters } from './byte-writer.js';

export const PARQUET_MAGIC = Buffer.from('PAR1');

const TEXT = {
  type: 'BYTE_ARRAY',
  converted_type: 'UTF8',
  logical_type: { type: 'STRING' },
} as const;

const LEAVES = {
  integer: { type: 'INT64' },
  double: { type: 'DOUBLE' },
  truth: { type: 'BOOLEAN' },
  text: TEXT,
  texts: TEXT,
} as const;

export type ParquetType = keyof typeof LEAVES;

const AS_IT_IS: TextStyle = { plain: plainCharacters(''), escape: (text) => text };

/** Bytes of 0 or 1, eight to a byte. */
function packed(bits: Uint8Array): Uint8Array {
  const bytes = new Uint8Array(Math.ceil(bits.length / 8));
  for (let i = 0; i < bits.length; i++) bytes[i >> 3] |= bits[i] << (i & 7);
  return bytes;
}

/** Levels of 0 or 1, as their length and one packed run. */
function levelsOf(bits: Uint8Array): Uint8Array {
  const [run, levels] = [packed(bits), new ThriftWriter()];
  levels.appendUint32(0);
  levels.appendVarInt(2 * run.length + 1);
  levels.appendBytes(run);
  levels.view.setUint32(0, levels.offset - 4, true);
  return levels.getBytes();
}

/** The cells that are gathered for a row group. None is null. */
export class ParquetColumn {
  readonly values = new ByteWriter();
  // For each entry of a list, and each empty list.
  private readonly continuesList = new ByteWriter();
  private readonly isEntry = new ByteWriter();

  constructor(
    readonly name: string,
    readonly type: ParquetType,
  ) {}

  /** From the column down to its leaf. */
  get schema(): SchemaElement[] {
    const { name, type } = this;
    const leaf = { ...LEAVES[type], repetition_type: 'REQUIRED' } as const;
    if (type !== 'texts') return [{ name, ...leaf }];
    return [
      { name, repetition_type: 'REQUIRED', num_children: 1, converted_type: 'LIST' },
      { name: 'list', repetition_type: 'REPEATED', num_children: 1 },
      { name: 'element', ...leaf },
    ];
  }

  /** For a column of integers of 0 or more, of doubles, or of truths as 0 and 1. */
  addNumbers(cells: Float64Array): void {
    const { values, type } = this;
    const length = type === 'truth' ? cells.length : 8 * cells.length;
    values.reserve(length);
    const [{ buffer }, at] = [values.bytes, values.length];
    values.length += length;
    if (type === 'truth') return values.bytes.set(cells, at);
    if (type === 'double') return new Float64Array(buffer, at).set(cells);
    const words = new Uint32Array(buffer, at);
    for (let i = 0; i < cells.length; i++) {
      words[2 * i] = cells[i];
      words[2 * i + 1] = cells[i] * 2 ** -32;
    }
  }

  /** A number stands for its digits. */
  addText(text: string | number): void {
    const { values } = this;
    values.reserve(4);
    const start = (values.length += 4);
    if (typeof text === 'number') values.number(text);
    else values.styled(text, AS_IT_IS);
    values.setWord(start - 4, values.length - start);
  }

  /** The next so many texts are one cell. */
  beginList(length: number): void {
    for (let i = 0; i < Math.max(length, 1); i++) {
      this.continuesList.byte(Number(i > 0));
      this.isEntry.byte(Number(length > 0));
    }
  }

  /** Empties the column. */
  takePage(rows: number): { page: Uint8Array; count: number } {
    const values = this.values.take();
    if (this.type !== 'texts')
      return { page: this.type === 'truth' ? packed(values) : values, count: rows };
    const count = this.isEntry.length;
    const levels = [this.continuesList.take(), this.isEntry.take()].map(levelsOf);
    return { page: Buffer.concat([...levels, values]), count };
  }
}

let compress: ((bytes: Uint8Array) => Uint8Array) | undefined;

/** Empties the columns into a row group that starts at `offset` of its file. */
export function writeRowGroup(
  columns: readonly ParquetColumn[],
  rows: number,
  offset: number,
  write: (bytes: Uint8Array) => void,
): RowGroup {
  let plainBytes = 0n;
  const chunks = columns.map((column): ColumnChunk => {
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
        type: LEAVES[column.type].type,
        encodings: ['PLAIN', 'RLE'],
        path_in_schema: column.schema.map(({ name }) => name),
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

// A Parquet file's columns as arrays of plain values, by way of hyparquet.
import {
  type ColumnMetaData,
  type FileMetaData,
  parquetMetadataAsync,
  parquetRead,
  parquetSchema,
} from 'hyparquet';
import { messageOf } from '../../errors.js';
import type { OpenFile } from '../bytes/open-file.js';
import type { ReadContext } from '../context.js';
import { brokenArchive, quoted } from '../faults.js';
import { type Column, type ColumnarFile, bufferOf } from './columns.js';
import { Encoding } from './encoding.js';
import { arePagesSound } from './parquet-pages.js';

/** Damage can send hyparquet into an endless loop. These allow many times what sound data takes. */
const BASE_MILLISECONDS = 3000;
const MILLISECONDS_A_VALUE = 0.02;
const MILLISECONDS_A_BYTE = 0.001;

const MAGIC = 'PAR1';

/** So much of the end is read at first. A longer footer takes a second read. */
export const TAIL_BYTES = 64 << 10;

type Span = [start: number, end: number];

export class ParquetFile implements ColumnarFile {
  readonly format = 'parquet';
  private readonly encoding = new Encoding();
  readonly byteLength: number;
  private metadata!: FileMetaData;
  /** The rows in each row group. */
  groups: number[] = [];
  private allowance: number | undefined;
  /** Columns of whole decimals. hyparquet would round them to doubles, merging long ids. */
  private readonly decimals = new Set<string>();

  constructor(
    private readonly file: OpenFile,
    private readonly name: string,
    private readonly context: ReadContext,
  ) {
    this.byteLength = file.size;
  }

  /** Runs hyparquet under watch, and words its failures. */
  async guarded<T>(values: number, work: () => Promise<T>): Promise<T> {
    this.allowance = BASE_MILLISECONDS + values * MILLISECONDS_A_VALUE;
    this.context.watch({ name: this.name, milliseconds: this.allowance });
    try {
      return await work();
    } catch (error) {
      throw brokenArchive('Parquet', this.isCutOff, quoted(messageOf(error)).slice(1, -1));
    } finally {
      this.allowance = undefined;
      this.context.watch(undefined);
    }
  }

  slice(start: number, end = this.byteLength): ArrayBuffer {
    if (!(start >= 0 && start <= end && end <= this.byteLength))
      throw new Error('a part lies outside the file');
    if (this.allowance !== undefined) {
      this.allowance += (end - start) * MILLISECONDS_A_BYTE;
      this.context.watch({ name: this.name, milliseconds: this.allowance });
    }
    const bytes = Buffer.alloc(end - start);
    this.file.read(start, bytes.length, bytes);
    return bytes.buffer;
  }

  /** Reads the footer, and returns the names of the columns. */
  async open(): Promise<string[]> {
    this.metadata = await parquetMetadataAsync(this, { initialFetchSize: TAIL_BYTES });
    this.groups = this.metadata.row_groups.map((group) => Number(group.num_rows));
    const elements = parquetSchema(this.metadata).children.map(({ element }) => element);
    for (const element of elements) {
      const isDecimal =
        element.converted_type === 'DECIMAL' || element.logical_type?.type === 'DECIMAL';
      if (!isDecimal || element.scale || element.type === 'BYTE_ARRAY') continue;
      if (element.type === 'FIXED_LEN_BYTE_ARRAY') this.decimals.add(element.name);
      element.converted_type = element.logical_type = undefined;
    }
    return elements.map(({ name }) => String(name));
  }

  async columns(names: string[], rowStart: number, rowEnd: number): Promise<Column[]> {
    const { metadata } = this;
    this.checkPages(names, rowStart, rowEnd);
    const isBuiltIn = metadata.row_groups.every((group) =>
      group.columns.every((column) =>
        /^(UNCOMPRESSED|SNAPPY)$/.test(column.meta_data?.codec ?? ''),
      ),
    );
    const columns = names.map(() => new Array<unknown>(rowEnd - rowStart));
    await parquetRead({
      file: this,
      metadata,
      columns: names,
      rowStart,
      rowEnd,
      compressors: isBuiltIn ? undefined : (await import('hyparquet-compressors')).compressors,
      // As raw text, so that bytes which are not UTF-8 stay distinct.
      parsers: { stringFromBytes: (bytes) => bytes && rawText(bytes) },
      onChunk: ({ columnName, columnData, rowStart: first }) => {
        const column = columns[names.indexOf(columnName)];
        const isDecimal = this.decimals.has(columnName);
        for (let i = Math.max(0, rowStart - first); i < columnData.length; i++) {
          const value = columnData[i];
          column[first - rowStart + i] = isDecimal && value ? integerOf(value) : value;
        }
      },
    });
    return columns;
  }

  /** The bytes that `open` reads. */
  get footer(): Span {
    const length = Math.max(TAIL_BYTES, this.metadata.metadata_length + 2 * MAGIC.length);
    return [Math.max(0, this.byteLength - length), this.byteLength];
  }

  /** Where a row group has its pages of these columns. */
  spansOf(names: string[], group: number): Span[] {
    return this.chunksOf(names, group).map(spanOf);
  }

  textOf(raw: string): string {
    return this.encoding.decode(raw);
  }

  /** A whole file ends as it starts. */
  private get isCutOff(): boolean {
    const { byteLength } = this;
    if (byteLength < 3 * MAGIC.length) return true;
    return String(this.file.read(byteLength - MAGIC.length, MAGIC.length)) !== MAGIC;
  }

  private chunksOf(names: string[], group: number): ColumnMetaData[] {
    return this.metadata.row_groups[group].columns.flatMap(({ meta_data: chunk }) =>
      chunk && names.includes(chunk.path_in_schema[0]) ? [chunk] : [],
    );
  }

  private checkPages(names: string[], rowStart: number, rowEnd: number): void {
    let groupEnd = 0;
    for (const [group, rows] of this.groups.entries()) {
      const groupStart = groupEnd;
      groupEnd += rows;
      if (groupEnd <= rowStart || groupStart >= rowEnd) continue;
      for (const chunk of this.chunksOf(names, group)) {
        const pages = Buffer.from(this.slice(...spanOf(chunk)));
        if (arePagesSound(pages, Number(chunk.num_values))) continue;
        throw new Error(`a page of rows ${groupStart + 1} to ${groupEnd} fails its check`);
      }
    }
  }
}

function spanOf(chunk: ColumnMetaData): Span {
  const start = Number(chunk.dictionary_page_offset || chunk.data_page_offset);
  return [start, start + Number(chunk.total_compressed_size)];
}

const rawText = (bytes: Uint8Array): string => bufferOf(bytes).toString('latin1');
const integerOf = (bytes: Uint8Array): bigint =>
  BigInt.asIntN(8 * bytes.length, BigInt(`0x0${bufferOf(bytes).toString('hex')}`));

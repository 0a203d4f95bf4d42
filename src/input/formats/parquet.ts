// Parquet, a row group at a time, reading only the columns in use.
import { setImmediate } from 'node:timers/promises';
import { type FileMetaData, parquetMetadataAsync, parquetRead, parquetSchema } from 'hyparquet';
import { messageOf } from '../../errors.js';
import { MAX_SMALL_INTEGER } from '../../graph/limits.js';
import { Fingerprint } from '../bytes/fingerprint.js';
import type { OpenFile } from '../bytes/open-file.js';
import { ChunkBuilder } from '../chunk-builder.js';
import { assignColumns } from '../detect/column-names.js';
import { BadLine, Refusal, Stopped, quoted } from '../faults.js';
import { ROLES, describeLayout } from '../layout.js';
import { hasBegun } from '../position.js';
import type { Pieces, Reading } from '../reading.js';
import type { Layout, SourcePosition } from '../records.js';
import { Encoding } from './encoding.js';
import { checkId, isRemoval, timeOf } from './values.js';

const ROWS_A_CHUNK = 1 << 15;

/** A row group is decoded whole, so its size bounds the memory. Writers make them of about 1M rows. */
const MAX_GROUP_ROWS = 1 << 26;

type Column = ArrayLike<unknown>;

async function orDamaged<T>(work: () => Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (error) {
    throw new Refusal(
      `the Parquet file is cut off or damaged (${quoted(messageOf(error)).slice(1, -1)})`,
    );
  }
}

class ParquetFile {
  readonly byteLength: number;
  metadata!: FileMetaData;
  /** Columns of whole decimals. hyparquet would round them to doubles, merging long ids. */
  private readonly decimals = new Set<string>();

  constructor(private readonly file: OpenFile) {
    this.byteLength = file.size;
  }

  slice(start: number, end = this.byteLength): ArrayBuffer {
    if (!(start >= 0 && start <= end && end <= this.byteLength))
      throw new Error('a part lies outside the file');
    const bytes = Buffer.alloc(end - start);
    this.file.read(start, bytes.length, bytes);
    return bytes.buffer;
  }

  /** Reads the footer, and returns the names of the columns. */
  async open(): Promise<string[]> {
    this.metadata = await parquetMetadataAsync(this);
    const elements = parquetSchema(this.metadata).children.map(({ element }) => element);
    for (const element of elements) {
      const isDecimal =
        element.converted_type === 'DECIMAL' || element.logical_type?.type === 'DECIMAL';
      if (!isDecimal || element.scale || element.type === 'BYTE_ARRAY') continue;
      if (element.type === 'FIXED_LEN_BYTE_ARRAY') this.decimals.add(element.name);
      element.converted_type = element.logical_type = undefined;
    }
    return elements.map(({ name }) => name);
  }

  async columns(names: string[], rowStart: number, rowEnd: number): Promise<Column[]> {
    const { metadata } = this;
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
}

const bufferOf = (bytes: Uint8Array): Buffer =>
  Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
const rawText = (bytes: Uint8Array): string => bufferOf(bytes).toString('latin1');
const integerOf = (bytes: Uint8Array): bigint =>
  BigInt.asIntN(8 * bytes.length, BigInt(`0x0${bufferOf(bytes).toString('hex')}`));

function textOf(value: unknown, role: string, encoding: Encoding): string {
  if (typeof value === 'string') return encoding.decode(value);
  if (typeof value === 'bigint' || Number.isFinite(value)) return String(value);
  if (value instanceof Uint8Array) return bufferOf(value).toString('hex');
  throw new BadLine(`the ${role} is ${value == null ? 'null' : 'no string or number'}`);
}

function idOf(value: unknown, role: string, encoding: Encoding): string | number {
  if (typeof value === 'number' || typeof value === 'bigint') {
    const number = Number(value);
    if (number >= 0 && number <= MAX_SMALL_INTEGER && Number.isInteger(number)) return number;
    if (typeof value === 'number' && Math.abs(value) > Number.MAX_SAFE_INTEGER) {
      throw new BadLine(`the ${role} is a floating-point number too large to be an exact id`);
    }
  }
  return checkId(textOf(value, role, encoding), role);
}

function addRow(
  out: ChunkBuilder,
  [sources, targets, times, ops]: Column[],
  row: number,
  encoding: Encoding,
): void {
  const time = times?.[row];
  const isDate = time instanceof Date && !Number.isNaN(time.getTime());
  out.add(
    idOf(sources[row], 'source', encoding),
    idOf(targets[row], 'target', encoding),
    isDate ? time.getTime() : times && timeOf(textOf(time, 'time', encoding)),
    ops && isRemoval(textOf(ops[row], 'operation', encoding)),
  );
}

/** In positions `lines` counts rows, and the offset is only their share of the file. */
export async function* readParquet(
  file: OpenFile,
  name: string,
  from: SourcePosition,
  reading: Reading,
): Pieces {
  const parquet = new ParquetFile(file);
  const mark = file.markOf(Fingerprint.of(file, parquet.byteLength));
  const allNames = await orDamaged(() => parquet.open());
  const { wishes, skipsBadLines } = reading.settings;
  const layout: Layout = hasBegun(from)
    ? from.layout!
    : { format: 'parquet', ...assignColumns(allNames, wishes) };
  reading.noticeOnce('layout', name, describeLayout(layout));
  const roleNames = ROLES.map((role) => layout.names?.[role]);
  const names = roleNames.filter((column) => column !== undefined);
  const out = new ChunkBuilder(roleNames[2] !== undefined, roleNames[3] !== undefined);
  const encoding = new Encoding();
  const groups = parquet.metadata.row_groups.map((group) => Number(group.num_rows));
  const total = groups.reduce((sum, rows) => sum + rows, 0);
  if (!groups.every((rows) => rows >= 0 && rows <= MAX_GROUP_ROWS)) {
    throw new Refusal(
      `a row group is larger than the limit of ${MAX_GROUP_ROWS} rows; write smaller ones`,
    );
  }

  let start: SourcePosition = { ...from, layout };
  let { lines: row = 0, records = 0, pass = 0 } = from;
  let groupEnd = 0;
  for (const rows of groups) {
    groupEnd += rows;
    if (row >= groupEnd) continue;
    const first = row;
    const read = await orDamaged(() => parquet.columns(names, first, groupEnd));
    const columns = roleNames.map((column) => read[names.indexOf(column!)]);
    while (row < groupEnd) {
      if (reading.signal?.aborted) throw new Stopped();
      let failure: Refusal | undefined;
      for (const last = Math.min(groupEnd, row + ROWS_A_CHUNK); row < last; row++) {
        try {
          addRow(out, columns, row - first, encoding);
        } catch (error) {
          if (!(error instanceof BadLine)) throw error;
          if (out.count < pass) continue;
          if (!skipsBadLines) {
            failure = new Refusal(
              `${error.cause} (to pass over bad rows, give --on-error skip)`,
              row + 1,
            );
            break;
          }
          out.skippedAt.push(out.count);
          reading.warnOfSkip(name, row + 1, error.cause);
        }
      }
      const passed = Math.min(pass, out.count);
      records += out.count;
      pass -= passed;
      const offset = Math.floor((mark.length * row) / total);
      const end = { ...start, offset, lines: row, records, pass: pass || undefined, file: mark };
      if (row > 0) yield { records: out.take(passed), start, end, bytesRead: offset };
      if (failure) throw failure;
      start = end;
      await setImmediate();
    }
  }
}

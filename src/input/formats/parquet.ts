// Parquet, a row group at a time, reading only the columns in use.
import { setImmediate } from 'node:timers/promises';
import { MAX_SMALL_INTEGER } from '../../graph/limits.js';
import type { OpenFile } from '../bytes/open-file.js';
import { ChunkBuilder } from '../chunk-builder.js';
import type { ReadContext } from '../context.js';
import { assignColumns } from '../detect/column-names.js';
import { BadLine, Refusal, Stopped } from '../faults.js';
import { type Layout, ROLES, describeLayout } from '../layout.js';
import type { Pieces } from '../pieces.js';
import { type SourcePosition, hasBegun } from '../position.js';
import { Encoding } from './encoding.js';
import { type Column, ParquetFile, bufferOf } from './parquet-file.js';
import { checkId, isRemoval, timeOf } from './values.js';

const ROWS_A_CHUNK = 1 << 15;

/** A row group is decoded whole, so its size bounds the memory. Writers make them of about 1M rows. */
const MAX_GROUP_ROWS = 1 << 26;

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

/** A file of columns, with the name that the user knows and what identifies it in positions. */
export interface ColumnarInput {
  readonly name: string;
  readonly file: OpenFile;
  readonly stamp: Pick<SourcePosition, 'file' | 'compression'>;
}

/** In positions `lines` counts rows, and the offset is only their share of the file. */
export async function* readParquet(
  { name, file, stamp }: ColumnarInput,
  from: SourcePosition,
  context: ReadContext,
): Pieces {
  const parquet = new ParquetFile(file, name, context);
  const allNames = await parquet.guarded(0, () => parquet.open());
  const { wishes, skipsBadLines } = context.settings;
  const layout: Layout = hasBegun(from)
    ? from.layout!
    : { format: 'parquet', ...assignColumns(allNames, wishes) };
  context.noticeOnce('layout', name, describeLayout(layout));
  const roleNames = ROLES.map((role) => layout.names?.[role]);
  const names = roleNames.filter((column) => column !== undefined);
  const out = new ChunkBuilder(roleNames[2] !== undefined, roleNames[3] !== undefined);
  const encoding = new Encoding();
  const { groups } = parquet;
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
    const read = await parquet.guarded(rows * names.length, () =>
      parquet.columns(names, first, groupEnd),
    );
    const columns = roleNames.map((column) => read[names.indexOf(column!)]);
    while (row < groupEnd) {
      if (context.signal?.aborted) throw new Stopped();
      let failure: Refusal | undefined;
      for (const last = Math.min(groupEnd, row + ROWS_A_CHUNK); row < last; row++) {
        out.line = row + 1;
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
          context.warnOfSkip(name, row + 1, error.cause);
        }
      }
      const passed = Math.min(pass, out.count);
      records += out.count;
      pass -= passed;
      const offset = Math.floor((parquet.byteLength * row) / total);
      const end = { ...start, offset, lines: row, records, pass: pass || undefined, ...stamp };
      if (row > 0)
        yield { records: { ...out.take(passed), inputName: name }, start, end, bytesRead: offset };
      if (failure) throw failure;
      start = end;
      await setImmediate();
    }
  }
}

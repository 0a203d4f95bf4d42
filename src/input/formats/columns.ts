// Typed columns, as Parquet and Arrow hold them, and their values as ids, times and operations.
import { MAX_SMALL_INTEGER } from '../../graph/limits.js';
import type { ChunkBuilder } from '../chunk-builder.js';
import { BadLine } from '../faults.js';
import { UnreadEdge, checkId, isRemoval, timeOf } from './values.js';

export type Column = ArrayLike<unknown>;

export interface ColumnarFile {
  readonly format: 'parquet' | 'arrow';
  readonly byteLength: number;
  /** The rows in each group that is decoded at once. Known after `open`. */
  readonly groups: readonly number[];
  /** Returns the names of the columns. */
  open(): Promise<string[]>;
  /** The rows must be of one group. */
  columns(names: string[], rowStart: number, rowEnd: number): Promise<Column[]>;
  /** Runs one of those two, on so many values, and words its failures. */
  guarded<T>(values: number, work: () => Promise<T>): Promise<T>;
  /** The text of a string that `columns` gave. */
  textOf(value: string): string;
}

export const bufferOf = (bytes: Uint8Array): Buffer =>
  Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);

function textOf(value: unknown, role: string, file: ColumnarFile): string {
  if (typeof value === 'string') return file.textOf(value);
  if (typeof value === 'bigint' || Number.isFinite(value)) return String(value);
  if (value instanceof Uint8Array) return bufferOf(value).toString('hex');
  throw new BadLine(`the ${role} is ${value == null ? 'null' : 'no string or number'}`);
}

/** A value as a text table would show it, for detection. What can be no id is empty. */
export function cellOf(value: unknown, file: ColumnarFile): string {
  if (value instanceof Date) return value.toJSON() ?? '';
  try {
    return textOf(value, '', file);
  } catch (error) {
    if (error instanceof BadLine) return '';
    throw error;
  }
}

function idOf(value: unknown, role: string, file: ColumnarFile): string | number {
  if (typeof value === 'number' || typeof value === 'bigint') {
    const number = Number(value);
    if (number >= 0 && number <= MAX_SMALL_INTEGER && Number.isInteger(number)) return number;
    if (typeof value === 'number' && Math.abs(value) > Number.MAX_SAFE_INTEGER) {
      throw new UnreadEdge(`the ${role} is a floating-point number too large to be an exact id`);
    }
  }
  return checkId(textOf(value, role, file), role);
}

export function addRow(
  out: ChunkBuilder,
  [sources, targets, times, ops]: Column[],
  row: number,
  file: ColumnarFile,
): void {
  const time = times?.[row];
  const isDate = time instanceof Date && !Number.isNaN(time.getTime());
  out.add(
    idOf(sources[row], 'source', file),
    idOf(targets[row], 'target', file),
    isDate ? time.getTime() : times && timeOf(textOf(time, 'time', file)),
    ops && isRemoval(textOf(ops[row], 'operation', file)),
  );
}

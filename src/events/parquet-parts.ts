// The files of a folder of events. Each is whole, and holds the rows that follow the last one's.
import * as fs from 'node:fs';
import { join } from 'node:path';
import { type RowGroup, parquetMetadata } from 'hyparquet';
import { StreamError } from '../errors.js';
import { statOf } from '../output/out-path.js';
import type { FileEnd } from './mark.js';
import { Mismatch, endOf, readBytes } from './outlet.js';

export interface Part {
  /** From 1. */
  readonly number: number;
  /** The size of the parts before it. */
  readonly bytesBefore: number;
  readonly groups: RowGroup[];
  /** Where its row groups end. */
  length: number;
}

const PART_NAME = /^part-(\d{8})\.parquet$/;
/** The length of the footer, and the magic. */
const TRAILER_BYTES = 8;

export const nameOfPart = (number: number): string =>
  `part-${String(number).padStart(8, '0')}.parquet`;

/** The parts' numbers, in order. Anything else that a reader would take for rows is refused. */
export function partsIn(folder: string): number[] {
  const stats = statOf(folder);
  if (!stats) return [];
  const refuse = (cause: string): never => {
    throw new StreamError(`will not write ${folder}: ${cause}. Choose another --events`);
  };
  if (!stats.isDirectory()) refuse('it is a file, and Parquet events are a folder of parts');
  return fs
    .readdirSync(folder)
    .filter((name) => !/^[._]/.test(name))
    .sort()
    .map((name) =>
      Number(PART_NAME.exec(name)?.[1] ?? refuse(`it holds ${name}, which is no part of events`)),
    );
}

function groupsIn(descriptor: number): RowGroup[] {
  const { size } = fs.fstatSync(descriptor);
  const footerBytes = readBytes(descriptor, size - TRAILER_BYTES, 4).readUInt32LE();
  const start = Math.max(0, size - TRAILER_BYTES - footerBytes);
  return parquetMetadata(new Uint8Array(readBytes(descriptor, start, size - start)).buffer)
    .row_groups;
}

/** The last part as the checkpoint has it, and whether it has grown since. Throws a Mismatch. */
export function lastPartAt(folder: string, end: FileEnd): { part: Part; hasGrown: boolean } {
  const { parts: number, bytesBeforeLast, groupsInLast } = end.parquet!;
  if (!statOf(folder)) throw new Mismatch('is gone');
  let bytesBefore = 0;
  for (let each = 1; each <= number; each++) {
    const size = statOf(join(folder, nameOfPart(each)))?.size;
    if (size === undefined) throw new Mismatch(`has lost ${nameOfPart(each)}`);
    if (each < number) bytesBefore += Number(size);
  }
  if (bytesBefore !== bytesBeforeLast)
    throw new Mismatch('has a part that was cut short or replaced');

  const descriptor = fs.openSync(join(folder, nameOfPart(number)), 'r');
  try {
    const groups = groupsIn(descriptor);
    if (groups.length < groupsInLast || endOf(descriptor, end.length).digest !== end.digest) {
      throw new Error('it holds other rows');
    }
    const part = { number, bytesBefore, groups: groups.slice(0, groupsInLast), length: end.length };
    return { part, hasGrown: groups.length > groupsInLast };
  } catch (cause) {
    throw new Mismatch(`has had ${nameOfPart(number)} cut short or replaced`, { cause });
  } finally {
    fs.closeSync(descriptor);
  }
}

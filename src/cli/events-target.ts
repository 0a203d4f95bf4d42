// What `--events` may be pointed at, and how that goes with what the checkpoint has written so far.
import { readdirSync } from 'node:fs';
import { extname, join, resolve } from 'node:path';
import { CheckpointError, StreamError, UsageError } from '../errors.js';
import type { Column } from '../events/columns.js';
import type { EventFormat, EventsMark, FileEnd } from '../events/mark.js';
import { Mismatch, type Outlet } from '../events/outlet.js';
import { TextFile, TextStream } from '../events/text-outlets.js';
import { covers, inputsOf } from '../input/sources/inputs.js';
import { checkOut, isSameFile, statOf, writeFailure } from '../output/out-path.js';
import { isStream } from '../output/sink.js';
import type { IngestOptions } from './ingest-options.js';

export interface EventsTarget extends Pick<EventsMark, 'path' | 'format' | 'when'> {
  readonly columns: readonly Column[];
  readonly isStream: boolean;
}

export function formatOf(path: string): EventFormat {
  const ending = extname(path).slice(1).toLowerCase();
  if (/^(?:gz|zst|bz2|xz|zip|lz4)$/.test(ending)) {
    throw new UsageError('--events does not compress text. Use .parquet, or pipe --events - on');
  }
  return (['csv', 'tsv', 'parquet'] as const).find((format) => format === ending) ?? 'jsonl';
}

export const isEventStream = (path: string): boolean =>
  formatOf(path) !== 'parquet' && isStream(path);

export const isStandardOutput = (path: string): boolean =>
  path === '-' || isSameFile(statOf(path), statOf(1));

/** Throws unless events can be written there without harm. */
export async function checkEventsPath(
  path: string,
  inputs: readonly string[],
  checkpointPath: string | undefined,
  { out }: IngestOptions,
): Promise<void> {
  const isFolder = formatOf(path) === 'parquet';
  if (out !== undefined) {
    const isShared = isStandardOutput(path)
      ? isStandardOutput(out)
      : covers(
          { name: path, path: resolve(path), kind: isFolder ? 'folder' : 'file' },
          resolve(out),
        ) || resolve(out) === resolve(path);
    if (isShared && out !== '/dev/null')
      throw new UsageError('--events and --out cannot share a place');
  }
  if (!isFolder || !statOf(path)) {
    checkOut(
      path.replace(/(?<=.)\/+$/, isFolder ? '' : '$&'),
      [...inputs, checkpointPath ?? '-'],
      '--events',
    );
  }
  const written = isFolder ? join(resolve(path), 'part-00000001.parquet') : resolve(path);
  const reader = (await inputsOf(inputs, true)).find((input) => covers(input, written));
  if (reader && !isEventStream(path)) {
    throw new StreamError(
      `will not write ${path}: it would be read as part of the input ${reader.name}. Choose another --events`,
    );
  }
}

function flagsOf({ path, columns, when }: Pick<EventsMark, 'path' | 'columns' | 'when'>): string {
  const conditions = when.map((text) => ` --when '${text}'`).join('');
  return `--events ${path} --event-columns ${columns.join(',')}${conditions}`;
}

/** Why the stored events cannot go on in this target, if so. */
function objectionTo(
  target: EventsTarget | undefined,
  stored: EventsMark | undefined,
  records: number,
): string | undefined {
  if (!stored) return target && `its ${records} records were counted without --events`;
  if (stored.records !== records) {
    return `its records after number ${stored.records} were counted without --events`;
  }
  const shapeOf = ({ format, columns, when }: EventsTarget | EventsMark): string =>
    JSON.stringify([format, columns, when]);
  if (target && shapeOf(target) === shapeOf(stored) && target.isStream === !stored.end)
    return undefined;
  return `it was made with ${flagsOf(stored)}, and this run has ${target ? flagsOf(target) : 'no --events'}`;
}

async function outletOf(target: EventsTarget, end?: FileEnd): Promise<Outlet> {
  const { path, format, columns } = target;
  if (format === 'parquet') {
    const { ParquetFolder } = await import('../events/parquet-outlet.js');
    return new ParquetFolder(path, columns, end);
  }
  return target.isStream
    ? new TextStream(path, format, columns)
    : new TextFile(path, format, columns, end);
}

function holdsRows({ path, isStream }: EventsTarget): boolean {
  const stats = isStream ? undefined : statOf(path);
  return stats?.isDirectory() ? readdirSync(path).length > 0 : Boolean(stats?.size);
}

export interface Resumed {
  readonly path: string;
  readonly records: number;
  readonly events: EventsMark | undefined;
}

/** Goes on where the checkpoint's events end. Whatever would leave a gap or a repeat is refused. */
export async function openOutlet(
  target: EventsTarget | undefined,
  resumed: Resumed | undefined,
  mayBeNew = false,
): Promise<Outlet | undefined> {
  if (!resumed?.records) return target && outletOf(target);
  let objection = objectionTo(target, resumed.events, resumed.records);
  try {
    if (!objection) return target && (await outletOf(target, resumed.events?.end));
  } catch (error) {
    if (!(error instanceof Mismatch)) throw writeFailure(target!.path, error);
    objection = `its events file ${target!.path} ${error.message}`;
  }
  if (!mayBeNew) {
    const mending =
      resumed.events?.records === resumed.records
        ? 'Resume with the same flags and file, start'
        : 'Start';
    throw new CheckpointError(
      `${resumed.path}: ${objection}. Nothing was changed. ${mending} over with --fresh, or ` +
        'give --new-events to keep the graph and go on from its next record',
    );
  }
  if (target && holdsRows(target)) {
    throw new StreamError(
      `will not write ${target.path}: --new-events starts a new file. Move this one away, or choose another --events`,
    );
  }
  return target && outletOf(target);
}

// How this run's events go on from those that the checkpoint vouches for.
import { readdirSync } from 'node:fs';
import { CheckpointError, StreamError } from '../errors.js';
import type { Column } from '../events/columns.js';
import type { EventsMark, FileEnd } from '../events/mark.js';
import { Mismatch, type Outlet } from '../events/outlet.js';
import { TextFile, TextStream } from '../events/text-outlets.js';
import { statOf, writeFailure } from '../output/out-path.js';

export interface EventsTarget extends Pick<EventsMark, 'path' | 'format' | 'when'> {
  readonly columns: readonly Column[];
  readonly isStream: boolean;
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

interface Resumed {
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
  let mending =
    resumed.events?.records === resumed.records ? 'Resume with those flags, start' : 'Start';
  try {
    if (!objection) return target && (await outletOf(target, resumed.events?.end));
  } catch (error) {
    if (!(error instanceof Mismatch)) throw writeFailure(target!.path, error);
    objection = `its events file ${target!.path} ${error.message}`;
    mending = 'Put it back or give its new name, start';
  }
  if (!mayBeNew) {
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

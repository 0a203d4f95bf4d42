// Which checkpoint an ingest writes, if any.
import { statSync } from 'node:fs';
import { basename, resolve } from 'node:path';
import type { CheckpointStore } from '../../checkpoints/store.js';
import { CheckpointError, UsageError } from '../errors.js';
import { isPattern } from '../input/sources/inputs.js';
import { belongsTo } from '../input/sources/plan.js';
import type { IngestSettings } from './settings.js';

/** A pipe cannot be read again, so running the same command would add it twice, not resume. */
function isPipe(input: string): boolean {
  if (input === '-' || /^\/dev\/(?:stdin$|fd\/)/.test(input)) return true;
  try {
    const stats = statSync(input);
    return !stats.isFile() && !stats.isDirectory();
  } catch {
    // The reader says what is wrong with the file, or waits for it.
    return false;
  }
}

export function checkpointPathOf(
  inputs: readonly string[],
  settings: IngestSettings,
): string | undefined {
  const { db } = settings;
  if (db === '' || db === '-') throw new UsageError('--db takes the name of a file');
  if (db !== undefined && inputs.some((input) => resolve(input) === resolve(db))) {
    throw new UsageError(`${db} is both an input and the --db. Choose another name for the --db`);
  }
  if (db !== undefined || !settings.checkpoint) return db;
  const name = basename(resolve(inputs[0]));
  if (!inputs.some(isPipe))
    return `${isPattern(inputs[0]) ? name.replace(/[*?[\]{}]/g, '_') : name}.db`;
  settings.onNotice('no checkpoint: a pipe is saved only with --db FILE');
  return undefined;
}

export async function openStore(
  path: string,
  inputs: readonly string[],
  settings: IngestSettings,
): Promise<CheckpointStore> {
  const { openCheckpoint } = await import('../../checkpoints/store.js');
  const store = openCheckpoint(path, settings);
  try {
    const mayBeAnothers = settings.db === undefined && !settings.addChanged;
    if (mayBeAnothers && !(await belongsTo(store.position, inputs[0]))) {
      throw new CheckpointError(
        `${path} belongs to a different file than ${inputs[0]}. Use --fresh to start over, ` +
          `--db ${path} to add this file to that graph, or --db with another name to keep both`,
      );
    }
  } catch (error) {
    store.close();
    throw error;
  }
  const resumed = store.resumedAt?.toLocaleString('en-US');
  settings.onNotice(`checkpoint: ${path}${resumed ? ` (resuming after record ${resumed})` : ''}`);
  return store;
}

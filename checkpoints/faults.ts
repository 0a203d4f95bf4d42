// What can be wrong with a checkpoint, in words that name the way out.
import { CheckpointError, StreamError, messageOf } from '../src/errors.js';
import type { FileKind } from './identify.js';

/** Stored content that contradicts itself. `explain` adds the file's name. */
export class Damage extends Error {}

export const codeOf = (error: unknown): string => String((error as { code?: string })?.code ?? '');

/** Another connection holds the lock that SQLite wanted. Also once `explain` has worded that. */
export const isBusy = (error: unknown): boolean =>
  [error, (error as Error)?.cause].some((fault) => codeOf(fault).startsWith('SQLITE_BUSY'));

const NOT_OURS: Record<Exclude<FileKind, 'checkpoint'>, string> = {
  absent: 'no such checkpoint',
  empty: 'the file is empty, not a checkpoint',
  database: "another program's SQLite database, not a checkpoint. It was left untouched",
  other: 'not a checkpoint. It was left untouched',
};

export function notACheckpoint(
  path: string,
  kind: keyof typeof NOT_OURS,
  wayOut = '',
): CheckpointError {
  return new CheckpointError(`${path}: ${NOT_OURS[kind]}${wayOut && `. ${wayOut}`}`);
}

export function explain(path: string, error: unknown, doing: 'read' | 'write'): StreamError {
  if (error instanceof StreamError) return error;
  const code = codeOf(error);
  const cause = messageOf(error);
  const fault = (text: string): StreamError =>
    new CheckpointError(`${path}: ${text}`, { cause: error });

  if (error instanceof Damage || /^SQLITE_(CORRUPT|NOTADB|ERROR)/.test(code)) {
    return fault(
      `the checkpoint is damaged (${cause}). It was left untouched: ` +
        'restore a copy, or ingest again with --fresh',
    );
  }
  if (isBusy(error)) {
    return fault(
      `cannot ${doing} the checkpoint, as another program keeps it locked. Whatever was saved ` +
        'before is whole: close that program, then run the command again',
    );
  }
  if (doing === 'read') return fault(`cannot read the checkpoint (${cause})`);
  return fault(
    `cannot write the checkpoint (${cause}). Whatever was saved before is whole: ` +
      'free some space or mend the cause, then run the command again',
  );
}

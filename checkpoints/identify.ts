// Tells a checkpoint from other files by content, without loading SQLite for an edge file.
import { closeSync, openSync, readSync, statSync } from 'node:fs';

/** "EDGS", in the header field that SQLite keeps for an application's mark. */
export const APPLICATION_ID = 0x45444753;

const SQLITE_MAGIC = 'SQLite format 3\0';
const APPLICATION_ID_OFFSET = 68;

export type FileKind = 'absent' | 'empty' | 'checkpoint' | 'database' | 'other';

/**
 * The checkpoints that this thread is writing. Closing any descriptor of a
 * file drops all of a process's POSIX locks on it, SQLite's too, so these are not opened again.
 */
const beingWritten = new Set<string>();

function fileKey(path: string): string {
  const { dev, ino } = statSync(path, { bigint: true });
  return `${dev}:${ino}`;
}

/** Returns the function that ends it. */
export function markAsBeingWritten(path: string): () => void {
  const key = fileKey(path);
  beingWritten.add(key);
  return () => beingWritten.delete(key);
}

export function identify(path: string): FileKind {
  const stats = statSync(path, { throwIfNoEntry: false });
  if (!stats) return 'absent';
  // A pipe's bytes can be read only once.
  if (!stats.isFile()) return 'other';
  if (stats.size === 0) return 'empty';
  if (beingWritten.has(fileKey(path))) return 'checkpoint';
  const header = Buffer.alloc(APPLICATION_ID_OFFSET + 4);
  const descriptor = openSync(path, 'r');
  try {
    readSync(descriptor, header, 0, header.length, 0);
  } finally {
    closeSync(descriptor);
  }
  if (header.toString('latin1', 0, SQLITE_MAGIC.length) !== SQLITE_MAGIC) return 'other';
  return header.readUInt32BE(APPLICATION_ID_OFFSET) === APPLICATION_ID ? 'checkpoint' : 'database';
}

/** Whether a `<graph>` argument is for SQLite to open. Any doubt is left to the edge reader. */
export function isDatabase(path: string): boolean {
  try {
    return path !== '-' && ['checkpoint', 'database'].includes(identify(path));
  } catch {
    return false;
  }
}

// Tells a checkpoint from other files by content, without loading SQLite for an edge file.
import { readSync, statSync } from 'node:fs';
import { openKeepingLocks } from '../src/locked-files.js';

/** "EDGS", in the header field that SQLite keeps for an application's mark. */
export const APPLICATION_ID = 0x45444753;

const SQLITE_MAGIC = 'SQLite format 3\0';
const APPLICATION_ID_OFFSET = 68;

export type FileKind = 'absent' | 'empty' | 'checkpoint' | 'database' | 'other';

export function identify(path: string): FileKind {
  const stats = statSync(path, { throwIfNoEntry: false });
  if (!stats) return 'absent';
  // A pipe's bytes can be read only once.
  if (!stats.isFile()) return 'other';
  if (stats.size === 0) return 'empty';
  const header = Buffer.alloc(APPLICATION_ID_OFFSET + 4);
  const { descriptor, close } = openKeepingLocks(path);
  try {
    readSync(descriptor, header, 0, header.length, 0);
  } finally {
    close();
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

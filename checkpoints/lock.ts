// One writer a checkpoint. The lock is the system's own, taken by SQLite on an empty file beside
// the checkpoint, so it ends with its process however that dies.
import { closeSync, openSync, rmSync, statSync } from 'node:fs';
import Sqlite from 'better-sqlite3';
import { CheckpointError } from '../src/errors.js';
import { codeOf } from './faults.js';

const inodeOf = (path: string): bigint | undefined =>
  statSync(path, { bigint: true, throwIfNoEntry: false })?.ino;

function createIfAbsent(path: string): void {
  try {
    closeSync(openSync(path, 'wx'));
  } catch (error) {
    if (codeOf(error) !== 'EEXIST') throw error;
  }
}

/** Returns the function that unlocks. `name` is the checkpoint as the user called it. */
export function lockForWriting(file: string, name: string): () => void {
  const lockFile = `${file}-lock`;
  for (;;) {
    createIfAbsent(lockFile);
    const inode = inodeOf(lockFile);
    const lock = new Sqlite(lockFile, { timeout: 0 });
    try {
      lock.pragma('journal_mode = MEMORY');
      lock.exec('BEGIN IMMEDIATE');
    } catch (error) {
      lock.close();
      if (!codeOf(error).startsWith('SQLITE_BUSY')) throw error;
      throw new CheckpointError(
        `${name}: another ingest is writing this checkpoint. Stop it, or choose another --db`,
      );
    }
    // A writer that was just leaving may have removed the file that we locked.
    if (inode !== undefined && inode === inodeOf(lockFile)) {
      return () => {
        if (process.platform !== 'win32') rmSync(lockFile, { force: true });
        lock.close();
      };
    }
    lock.close();
  }
}

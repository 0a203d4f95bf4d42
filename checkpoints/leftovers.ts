// Side files of a user other than the checkpoint's owner, as readers of the first release left them.
// They hold nothing, but SQLite will not write while they are there.
import { accessSync, constants, existsSync, rmSync, statSync } from 'node:fs';
import { CheckpointError } from '../src/errors.js';

export function isWritable(path: string): boolean {
  try {
    accessSync(path, constants.W_OK);
    return true;
  } catch {
    return false;
  }
}

export const logBytesOf = (file: string): number =>
  statSync(`${file}-wal`, { throwIfNoEntry: false })?.size ?? 0;

const sideFilesOf = (file: string): string[] => [`${file}-wal`, `${file}-shm`].filter(existsSync);

/** Returns whether all are gone. */
function tryToRemove(paths: string[]): boolean {
  try {
    for (const path of paths) rmSync(path, { force: true });
    return true;
  } catch {
    return false;
  }
}

/** For a reader. They may be its own from before, or made because a writer left as it came. */
export function removeOwnLeftovers(file: string): void {
  if (isWritable(file) || logBytesOf(file) > 0) return;
  const user = process.geteuid?.();
  const ownerOf = (path: string): number | undefined =>
    statSync(path, { throwIfNoEntry: false })?.uid;
  if (ownerOf(file) !== user) tryToRemove(sideFilesOf(file).filter((p) => ownerOf(p) === user));
}

/** For the writer, who holds the lock. `name` is the checkpoint as the user called it. */
export function clearLeftovers(file: string, name: string): void {
  const blocking = sideFilesOf(file).filter((path) => !isWritable(path));
  if (blocking.includes(`${file}-wal`) && logBytesOf(file) > 0) {
    throw new CheckpointError(
      `${name}: ${file}-wal is part of the checkpoint, but this user may not write it. ` +
        'Do not delete it: run the ingest as its owner, or chown it',
    );
  }
  if (tryToRemove(blocking)) return;
  throw new CheckpointError(
    `${name}: another user's reader has left ${blocking.join(' and ')} in the way. Nothing of ` +
      'the graph is in there: have that user run `stream status` on the checkpoint, or root remove it',
  );
}

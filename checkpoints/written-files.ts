// The files that a writer has open, and whether they are still what lies under their names.
import { existsSync, fdatasync, fstatSync, rmSync } from 'node:fs';
import { type Opened, isAt, protectLocks } from '../src/locked-files.js';

export type Displacement =
  /** Another file has the checkpoint's name. */
  | 'replaced'
  /** It or a side file has been deleted or moved, or someone else has written to it. */
  | 'lost';

/** By the checkpoint's path. */
const beingWritten = new Map<string, WrittenFiles>();

class WrittenFiles {
  private readonly main: Opened;
  private readonly sides: [path: string, opened: Opened][];
  private version: string;

  constructor(private readonly file: string) {
    this.main = protectLocks(file);
    this.sides = [`${file}-wal`, `${file}-shm`].map((path) => [path, protectLocks(path)]);
    this.version = this.versionNow();
  }

  get displacement(): Displacement | undefined {
    if (!isAt(this.file, this.main.descriptor)) return existsSync(this.file) ? 'replaced' : 'lost';
    const hasSides = this.sides.every(([path, { descriptor }]) => isAt(path, descriptor));
    return hasSides && this.version === this.versionNow() ? undefined : 'lost';
  }

  /** After a commit, which may fold the log into the file. */
  noteOwnWrite(): void {
    this.version = this.versionNow();
  }

  /** Sends the log towards the disk meanwhile, so that the commit's own sync waits less. */
  startSync(): void {
    const [[, log]] = this.sides;
    fdatasync(log.descriptor, () => {});
  }

  /** After SQLite has closed them. */
  close(): void {
    // Our log would be taken for part of the file that is there now, and ruin it.
    const isReplaced = this.displacement === 'replaced';
    for (const [path, { descriptor, close }] of this.sides) {
      if (isReplaced && isAt(path, descriptor)) rmSync(path);
      close();
    }
    this.main.close();
    beingWritten.delete(this.file);
  }

  private versionNow(): string {
    const { size, mtimeNs } = fstatSync(this.main.descriptor, { bigint: true });
    return `${size} ${mtimeNs}`;
  }
}

/** Returns the function that ends it. */
export function markAsBeingWritten(file: string): () => void {
  const files = new WrittenFiles(file);
  beingWritten.set(file, files);
  return () => files.close();
}

/** Nothing until there has been something to save. */
export const writtenFilesOf = (file: string): WrittenFiles | undefined => beingWritten.get(file);

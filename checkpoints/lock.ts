// One writer a checkpoint. The lock has two parts, both the system's own, so that they end with the
// process however that dies: a claim on the name, and SQLite's lock on an empty file beside the
// checkpoint. The second is what other containers, other systems and the first release go by.
import { closeSync, lstatSync, openSync, rmSync } from 'node:fs';
import type { Database } from 'better-sqlite3';
import { CheckpointError } from '../src/errors.js';
import { type Opened, isAt, protectLocks } from '../src/locked-files.js';
import { codeOf, isBusy } from './faults.js';
import { claimName } from './name-claim.js';
import { connect } from './sqlite.js';

interface LockFile {
  readonly file: Opened;
  readonly database: Database;
}

function openLockFile(path: string): LockFile {
  for (let file: Opened | undefined; ; file = undefined) {
    try {
      closeSync(openSync(path, 'wx'));
    } catch (error) {
      if (codeOf(error) !== 'EEXIST') throw error;
    }
    try {
      file = protectLocks(path);
      return { file, database: connect(path, { timeout: 0 }) };
    } catch (error) {
      file?.close();
      if (codeOf(error) !== 'ENOENT' || lstatSync(path, { throwIfNoEntry: false })) throw error;
    }
  }
}

export class WriterLock {
  private readonly lockFile: string;
  private readonly giveUpName: () => void;
  private held: LockFile | undefined;

  /** `name` is the checkpoint as the user called it. */
  constructor(
    file: string,
    private readonly name: string,
  ) {
    this.lockFile = `${file}-lock`;
    this.giveUpName = claimName(file) ?? this.refuse();
    try {
      this.lockTheFile();
    } catch (error) {
      this.giveUpName();
      throw error;
    }
  }

  /** Locks the file again: it may have been deleted, or opened and closed by a host program. */
  renew(): void {
    if (!this.isInPlace) this.unlockTheFile();
    this.lockTheFile();
  }

  release(): void {
    if (this.isInPlace && process.platform !== 'win32') rmSync(this.lockFile, { force: true });
    this.unlockTheFile();
    this.giveUpName();
  }

  private get isInPlace(): boolean {
    return this.held !== undefined && isAt(this.lockFile, this.held.file.descriptor);
  }

  private lockTheFile(): void {
    for (;;) {
      try {
        const { database } = (this.held ??= openLockFile(this.lockFile));
        if (database.inTransaction) database.exec('ROLLBACK');
        database.pragma('journal_mode = MEMORY');
        database.exec('BEGIN IMMEDIATE');
        if (this.isInPlace) return;
      } catch (error) {
        this.unlockTheFile();
        if (isBusy(error)) this.refuse();
        throw error;
      }
      // A writer that was just leaving has removed the file that we locked.
      this.unlockTheFile();
    }
  }

  private unlockTheFile(): void {
    this.held?.database.close();
    this.held?.file.close();
    this.held = undefined;
  }

  private refuse(): never {
    throw new CheckpointError(
      `${this.name}: another ingest is writing this checkpoint. Stop it, or choose another --db`,
    );
  }
}

// Opening and creating the SQLite file.
import { realpathSync, renameSync, rmSync } from 'node:fs';
import { dirname } from 'node:path';
import type { Database } from 'better-sqlite3';
import { CheckpointError } from '../src/errors.js';
import { syncFolder, syncToDisk } from '../src/sync-to-disk.js';
import { Damage, explain, notACheckpoint } from './faults.js';
import { APPLICATION_ID, identify } from './identify.js';
import { withoutTrace } from './read-only.js';
import { FORMAT_VERSION, TABLES } from './schema.js';
import { connect } from './sqlite.js';

/** Larger pages take fewer system calls, but the smallest checkpoint rewrites five or so. */
const PAGE_BYTES = 8192;

/** After a large checkpoint the write-ahead log is cut back to this. */
const WAL_KEPT_BYTES = 2 ** 22;

/** Segments are written and read once, so a larger page cache would buy nothing. */
const CACHE_KIBIBYTES = 2048;

function checkVersion(database: Database, path: string): void {
  const version = database.pragma('user_version', { simple: true }) as number;
  if (version < 1) throw new Damage('it has no format version');
  if (version <= FORMAT_VERSION) return;
  throw new CheckpointError(
    `${path}: a checkpoint of the newer format ${version}; this release reads up to format ` +
      `${FORMAT_VERSION}. It was left untouched: upgrade edgestream to open it`,
  );
}

/** Runs `read` in one transaction, so that it sees one checkpoint whatever a writer does. */
export function reading<T>(path: string, read: (database: Database) => T): T {
  try {
    const kind = identify(path);
    if (kind !== 'checkpoint') throw notACheckpoint(path, kind);
    return withoutTrace(realpathSync(path), (database) => {
      database.pragma('query_only = ON');
      database.pragma(`cache_size = -${CACHE_KIBIBYTES}`);
      database.exec('BEGIN');
      checkVersion(database, path);
      return read(database);
    });
  } catch (error) {
    throw explain(path, error, 'read');
  }
}

export function openForWriting(file: string): Database {
  const database = connect(file, { fileMustExist: true });
  database.pragma('journal_mode = WAL');
  // A commit is on the disk before it is reported, so power loss cannot take it back.
  database.pragma('synchronous = FULL');
  database.pragma('fullfsync = ON');
  database.pragma(`journal_size_limit = ${WAL_KEPT_BYTES}`);
  database.pragma(`cache_size = -${CACHE_KIBIBYTES}`);
  return database;
}

export const draftOf = (file: string): string => `${file}-being-created`;

/** Clears what a killed writer left behind. A graph that is written anew has a draft of a draft. */
export function removeDraft(file: string): void {
  for (const draft of [draftOf(file), draftOf(draftOf(file))]) {
    for (const suffix of ['', '-journal', '-wal', '-shm']) rmSync(draft + suffix, { force: true });
  }
}

/** Puts the finished draft in the place of `file`. */
export function publishDraft(file: string): void {
  syncToDisk(draftOf(file));
  // The old file goes before its log: without the log it might not be whole.
  for (const suffix of ['', '-wal', '-shm']) rmSync(file + suffix, { force: true });
  renameSync(draftOf(file), file);
  syncFolder(dirname(file));
}

/**
 * Puts a new checkpoint at `file`, replacing what is there. It is made under another name first, so
 * a crash leaves either no file or a whole one. The caller holds the writer's lock.
 */
export function create(file: string, fill: (database: Database) => void): void {
  // A follower may have waited long for its first record.
  const kind = identify(file);
  if (kind === 'database' || kind === 'other') throw notACheckpoint(file, kind);
  const draft = draftOf(file);
  try {
    const database = connect(draft);
    try {
      database.pragma(`page_size = ${PAGE_BYTES}`);
      database.pragma('journal_mode = MEMORY');
      database.pragma('auto_vacuum = FULL');
      database.pragma('synchronous = OFF');
      database.pragma(`application_id = ${APPLICATION_ID}`);
      database.pragma(`user_version = ${FORMAT_VERSION}`);
      database.exec(TABLES);
      fill(database);
      database.pragma('journal_mode = WAL');
    } finally {
      database.close();
    }
    publishDraft(file);
  } finally {
    removeDraft(file);
  }
}

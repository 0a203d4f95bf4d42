// Even a reader makes files beside a database in WAL mode. It cannot in a read-only place, and
// another user's would keep the owner from writing. Such readers do without, and so without locks.
import { copyFileSync, existsSync, mkdtempSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { Database } from 'better-sqlite3';
import { codeOf } from './faults.js';
import { isWritable, logBytesOf, removeOwnLeftovers } from './leftovers.js';
import { connect } from './sqlite.js';

type Read<T> = (database: Database) => T;

/** A read without locks is done again if a writer came meanwhile. */
const MAX_ATTEMPTS = 5;

function using<T>(database: Database, read: Read<T>): T {
  try {
    return read(database);
  } finally {
    database.close();
  }
}

/** SQLite gives the files that root makes to the database's owner. */
function mayMakeSideFiles(file: string): boolean {
  const user = process.geteuid?.() ?? 0;
  const isOwner = user === 0 || user === statSync(file).uid;
  return isOwner && isWritable(file) && isWritable(dirname(file));
}

/** Nothing where SQLite takes no URIs, as when a host program has loaded it first. */
function connectWithoutLocks(file: string): Database | undefined {
  const hasLog = logBytesOf(file) > 0;
  const uri = `${pathToFileURL(file)}?${hasLog ? 'vfs=unix-none' : 'immutable=1'}`;
  try {
    const database = connect(uri, { readonly: true });
    // This keeps the log's index in memory.
    if (hasLog) database.pragma('locking_mode = EXCLUSIVE');
    return database;
  } catch (error) {
    if (/^SQLITE_(CANTOPEN|ERROR)/.test(codeOf(error))) return undefined;
    throw error;
  }
}

function readCopy<T>(file: string, read: Read<T>): T {
  const folder = mkdtempSync(join(tmpdir(), 'edgestream-'));
  try {
    const copy = join(folder, 'copy');
    copyFileSync(file, copy);
    if (logBytesOf(file) > 0) copyFileSync(`${file}-wal`, `${copy}-wal`);
    return using(connect(copy, { readonly: true }), read);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

const versionOf = (file: string): string =>
  [file, `${file}-wal`]
    .map((path) => statSync(path, { bigint: true, throwIfNoEntry: false }))
    .map((stats) => (stats?.size ? `${stats.ino} ${stats.size} ${stats.mtimeNs}` : ''))
    .join();

/** Gives `read` a connection, and leaves nothing in the writer's way. `read` may be run again. */
export function withoutTrace<T>(file: string, read: Read<T>): T {
  for (let attempt = 0; attempt < MAX_ATTEMPTS; attempt++) {
    const hasLog = existsSync(`${file}-wal`);
    if (mayMakeSideFiles(file) || (hasLog && existsSync(`${file}-shm`))) {
      try {
        // Only a writable connection removes the side files it made. With no log to fold in,
        // closing it changes nothing else.
        return using(connect(file, { readonly: hasLog, fileMustExist: true }), read);
      } catch (error) {
        // The writer may have left just now, and taken its side files along.
        if (!hasLog || existsSync(`${file}-shm`)) throw error;
      } finally {
        removeOwnLeftovers(file);
      }
    }
    const before = versionOf(file);
    try {
      const database = connectWithoutLocks(file);
      const result = database ? using(database, read) : readCopy(file, read);
      if (versionOf(file) === before) return result;
    } catch (error) {
      if (versionOf(file) === before) throw error;
    }
  }
  throw new Error('it keeps changing; try again, or read it as the user who owns it');
}

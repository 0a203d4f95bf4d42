// What `--out` may be pointed at.
import * as fs from 'node:fs';
import { basename, dirname, isAbsolute, join, sep } from 'node:path';
import { StreamError, messageOf } from '../errors.js';
import { openKeepingLocks } from '../locked-files.js';

const SQLITE_MAGIC = 'SQLite format 3\0';
const APPLICATION_ID_OFFSET = 68;
const CHECKPOINT_APPLICATION_ID = 0x45444753;
const SIDE_FILE = /-(?:wal|shm|lock|journal)$/;
/** As many links as Linux follows. */
const MAX_LINKS = 40;

const CAUSES: Record<string, string> = {
  ENOENT: 'its folder does not exist',
  ENOTDIR: 'part of the path is not a folder',
  EACCES: 'permission denied',
  EROFS: 'the file system is read-only',
  ENOSPC: 'the disk is full',
  EFBIG: 'it has reached the limit on the size of a file',
  EDQUOT: 'the disk quota is used up',
};

export function writeFailure(name: string, cause: unknown): StreamError {
  if (cause instanceof StreamError) return cause;
  const reason = CAUSES[(cause as NodeJS.ErrnoException).code ?? ''] ?? messageOf(cause);
  return new StreamError(`cannot write ${name}: ${reason}`, { cause });
}

/** Of a path or a descriptor; undefined if there is nothing to be seen there. */
export function statOf(file: string | number): fs.BigIntStats | undefined {
  try {
    if (typeof file === 'number') return fs.fstatSync(file, { bigint: true });
    return fs.statSync(file, { bigint: true });
  } catch {
    return undefined;
  }
}

export const isSameFile = (a?: fs.BigIntStats, b?: fs.BigIntStats): boolean =>
  a !== undefined && b !== undefined && a.dev === b.dev && a.ino === b.ino;

/** Where a write to this path would land, also through a link to a file that is not there yet. */
export function landingPath(path: string): string {
  for (let links = 0; links < MAX_LINKS; links++) {
    const folder = fs.realpathSync.native(dirname(path));
    path = join(folder, basename(path));
    if (!fs.lstatSync(path, { throwIfNoEntry: false })?.isSymbolicLink()) return path;
    const target = fs.readlinkSync(path);
    path = isAbsolute(target) ? target : folder + sep + target;
  }
  throw new Error('too many symbolic links');
}

/** A database with a write-ahead log counts too: a young checkpoint's mark is still in its log. */
function isCheckpoint(path: string): boolean {
  if (!statOf(path)?.isFile()) return false;
  const header = Buffer.alloc(APPLICATION_ID_OFFSET + 4);
  const { descriptor, close } = openKeepingLocks(path);
  try {
    fs.readSync(descriptor, header, { position: 0 });
  } finally {
    close();
  }
  if (header.toString('latin1', 0, SQLITE_MAGIC.length) !== SQLITE_MAGIC) return false;
  const isMarked = header.readUInt32BE(APPLICATION_ID_OFFSET) === CHECKPOINT_APPLICATION_ID;
  return isMarked || fs.existsSync(`${path}-wal`);
}

/** A folder is read as the files in it, and those may be links to elsewhere. */
function isPartOf(folder: string, landing: string): boolean {
  if (landing.startsWith(join(fs.realpathSync.native(folder), sep))) return true;
  const existing = statOf(landing);
  return fs.readdirSync(folder).some((name) => isSameFile(existing, statOf(join(folder, name))));
}

function isAmong(landing: string, paths: readonly string[]): boolean {
  const existing = statOf(landing);
  return paths.some((path) => {
    const input = statOf(path === '-' ? 0 : path);
    if (isSameFile(existing, input)) return true;
    if (existing && path !== '-' && input?.isDirectory()) return isPartOf(path, landing);
    return path !== '-' && fs.existsSync(dirname(path)) && landingPath(path) === landing;
  });
}

function objectionTo(out: string, protect: readonly string[]): string | undefined {
  const existing = statOf(out);
  if (existing?.isDirectory() || out.endsWith(sep)) return 'it is a folder';
  if (existing && !existing.isFile()) return undefined;
  const landing = landingPath(out);
  const owner = landing.replace(SIDE_FILE, '');
  // Paths come before content: closing a database that this process has open would drop its locks.
  if (isAmong(landing, protect)) return 'it is an input or the checkpoint of this command';
  if (owner !== landing && (isAmong(owner, protect) || isCheckpoint(owner))) {
    return `it belongs to ${owner}`;
  }
  if (isCheckpoint(landing)) return 'it is a checkpoint, or a database in use';
  if (!isSameFile(existing, statOf(1))) {
    fs.accessSync(dirname(landing), fs.constants.W_OK);
    if (existing) fs.accessSync(landing, fs.constants.W_OK);
  }
  return undefined;
}

/** Throws unless `out` can be written without harm. Call it before long work, to fail early. */
export function checkOut(
  out: string | undefined,
  protect: readonly string[] = [],
  flag = '--out',
): void {
  if (out === undefined || out === '-') return;
  let objection;
  try {
    objection = out === '' ? 'the name is empty' : objectionTo(out, protect);
  } catch (error) {
    throw writeFailure(out, error);
  }
  if (objection)
    throw new StreamError(`will not write ${out}: ${objection}. Choose another ${flag}`);
}

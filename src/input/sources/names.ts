// What a file's name says: that it holds no records, or is a generation or a backup of another.
import { basename, extname } from 'node:path';
import { sortKeyOf } from '../natural-order.js';

/** What SQLite and the writer's lock put beside a checkpoint. */
const SIDE_FILE = /-(wal|shm|journal|lock|being-created)$/;

export const isDatabaseName = (name: string): boolean =>
  /\.(db|sqlite3?)([.-]\w+)?$/.test(name) || SIDE_FILE.test(name);

/**
 * A checkpoint that is being written is known by its side files, whatever its own name. It must
 * not be opened: closing any descriptor of a file drops the locks that this process holds on it.
 */
export const databaseOf = (sideFile: string): string => sideFile.replace(SIDE_FILE, '');

/** Markers, checksums and unfinished work. `_x=1` is a partition. */
export const isPassedOver = (name: string): boolean =>
  /^\.|^_[^=]*$|\.crc$|\._COPYING_$|_\$folder\$$/.test(name);

/** The name that a file had before it was compressed, or while it is. */
export const unpacked = (name: string): string =>
  name.replace(/(\.(gz|bz2|zstd?|xz|lz4|lzma|zip|Z))?(\.tmp)?$/, '');

const BACKUP = /(\.~\d+)?~$|\.(bak|backup|old|orig|copy)$/;

export const isBackup = (path: string): boolean => BACKUP.test(unpacked(path));

/** Whether one is named after the other, as `a.csv~`, `a.csv.1.gz` and `a.bak` are after `a.csv`. */
export function areKin(one: string, other: string): boolean {
  const [short, long] = [one, other]
    .map((path) => unpacked(basename(path)).replace(BACKUP, ''))
    .sort((a, b) => a.length - b.length);
  return long.startsWith(short) && !/^[\p{L}\d]/u.test(long.slice(short.length));
}

const DATE = /^\d{4}\D?\d\d|^\d\d\D\d\d\D\d\d/;

/** After a log's name: `.1`, `-20240131`, `.2024-01-31_10`, `-week05`, `20240131`, `.1.old`. */
const APPENDED = /^(?:[._-](?:w|week|[a-z]+[._-]?(?=\d{4}))?|(?=\d{8}))(\d[\w:.+-]*)$/i;

/** Ahead of its extension. `edges-2.log` may well be another feed, so it takes a dot or a date. */
const INSERTED = /^(?:\.(\d+)|[._-](\d[\dTZ:._+-]{5,}))$/;

/** A rotated file: the name of its log, and the number or date that tells it from the others. */
export interface Generation {
  readonly log: string;
  readonly stamp: string;
}

/** What the name may be a generation of. It is one only if there is such a log. */
export function readingsOf(name: string): Generation[] {
  // svlogd, s6-log and multilog.
  const time = /^@([\da-f]{24})\.[su]/.exec(name)?.[1];
  if (time) return [{ log: 'current', stamp: time }];
  if (/\.(md5|sha\d*|sig|asc|idx)$/.test(name)) return [];
  const plain = unpacked(name);
  const extension = extname(plain);
  const readings: Generation[] = [];
  for (const { index } of plain.matchAll(/[._-]|(?<!\d)\d{8}/g)) {
    const [stem, rest] = [plain.slice(0, index), plain.slice(index)];
    const appended = APPENDED.exec(rest);
    if (appended && stem) readings.push({ log: stem, stamp: appended[1] });
    const [, number, date] = INSERTED.exec(rest.slice(0, -extension.length)) ?? [];
    const stamp = number ?? (date && DATE.test(date) ? date : undefined);
    if (stamp) readings.push({ log: stem + extension, stamp });
  }
  return readings;
}

export const isRotatedFrom = (path: string, log: string): boolean =>
  readingsOf(basename(path)).some((reading) => reading.log === basename(log));

interface Dated {
  readonly path: string;
  readonly stamp?: string;
  readonly modified: number;
  /** Rises with time, where the ledger can tell. */
  readonly turn?: number;
}

export const numberOf = ({ stamp = '' }: Dated): number | undefined =>
  /^\d{1,5}(\.[a-z]+)?$/.test(stamp) ? parseInt(stamp) : undefined;

const isPacked = ({ path }: Dated): number => Number(unpacked(path) !== path);

/** Names decide where they can, since compressing or copying a file may give it a new time. */
export function oldestFirst<T extends Dated>(generations: readonly T[]): T[] {
  const byName = (a: T, b: T): number => {
    const [one, other] = [a, b].map(({ stamp = '' }) =>
      stamp.length === 24 ? stamp : sortKeyOf(stamp),
    );
    return one === other ? isPacked(a) - isPacked(b) : one < other ? -1 : 1;
  };
  const sorted = generations.toSorted(byName);
  // A year, or seconds since the epoch, leads. A year may also end, as in 20122026.
  const isChronological = ({ stamp = '' }: T): boolean =>
    /^(20\d\d\D?(0\d|1[0-2])\D?[0-3]\d|20\d\d\D|1\d{9}|4[\da-f]{23})/.test(stamp);
  if (sorted.every(isChronological)) return sorted;
  if (sorted.some((file) => numberOf(file) === undefined))
    return sorted.sort((a, b) => a.modified - b.modified);
  // Most rotators give the oldest the highest number, but some count up. Each pair has a vote.
  const votesOf = (files: T[], vote: (a: T, b: T) => number): number =>
    files
      .slice(1)
      .reduce(
        (sum, b, i) => sum + (files[i].stamp === b.stamp ? 0 : Math.sign(vote(files[i], b))),
        0,
      );
  const entered = sorted.filter(({ turn }) => turn !== undefined);
  const byTime = (packed: number): number =>
    votesOf(
      sorted.filter((file) => isPacked(file) === packed),
      (a, b) => b.modified - a.modified,
    );
  const rising =
    votesOf(entered, (a, b) => b.turn! - a.turn!) ||
    byTime(0) + byTime(1) ||
    votesOf(sorted, (a, b) => isPacked(a) - isPacked(b));
  return rising > 0 ? sorted : sorted.sort((a, b) => numberOf(b)! - numberOf(a)!);
}

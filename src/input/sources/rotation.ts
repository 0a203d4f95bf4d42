// Finds the files that a rotation has left beside a log.
import { type BigIntStats, readdirSync, realpathSync, statSync } from 'node:fs';
import { basename, dirname, extname, join } from 'node:path';
import { MAGIC_BYTES, compressionOf, decompress } from '../bytes/decompress.js';
import { Fingerprint } from '../bytes/fingerprint.js';
import { OpenFile, withFile } from '../bytes/open-file.js';
import { Stopped } from '../faults.js';
import type { FileMark } from '../position.js';
import { isDatabaseName } from './folders.js';

export interface Neighbor {
  readonly path: string;
  readonly stat: BigIntStats;
  /** Named as the log is, with a number or a date: `edges.log.1`, `edges-2024-01-31.log.gz`. */
  readonly isGeneration: boolean;
}

/** What `look` finds, or nothing if the file is gone or not ours to read. */
export function ifPresent<T>(look: () => T): T | undefined {
  try {
    return look();
  } catch (error) {
    if ((error as NodeJS.ErrnoException).syscall) return undefined;
    throw error;
  }
}

export const statOf = (path: string): BigIntStats | undefined =>
  ifPresent(() => statSync(path, { bigint: true, throwIfNoEntry: false }));

function isGenerationOf(log: string, name: string): boolean {
  const plain = name.replace(/\.(gz|bz2|zst)$/, '');
  const stem = basename(log, extname(log));
  const isAppended = plain.startsWith(log) && /^[._-]\d[\dTZ:._-]*$/.test(plain.slice(log.length));
  // `edges-2.log` may well be another feed, so inside the name it takes a date.
  const inside =
    plain.startsWith(stem) && plain.endsWith(extname(log)) ? basename(plain, extname(log)) : '';
  return isAppended || /^[._-]\d{4}-?\d\d-?\d\d[\dTZ:._-]*$/.test(inside.slice(stem.length));
}

/** The other regular files in the log's folder, and in that of the file it links to. */
function listNeighbors(log: string): Neighbor[] {
  const own = statOf(log)?.ino;
  const places = new Set([log, ifPresent(() => realpathSync(log)) ?? log]);
  const found = new Map<bigint, Neighbor>();
  for (const place of places) {
    for (const name of ifPresent(() => readdirSync(dirname(place))) ?? []) {
      // Closing any descriptor of an SQLite file drops the locks that this process holds on it.
      if (isDatabaseName(name)) continue;
      const path = join(dirname(place), name);
      const stat = statOf(path);
      if (!stat?.isFile() || stat.ino === own || found.get(stat.ino)?.isGeneration) continue;
      found.set(stat.ino, { path, stat, isGeneration: isGenerationOf(basename(place), name) });
    }
  }
  return [...found.values()];
}

const namesAndInodes = (neighbors: Neighbor[]): string =>
  neighbors
    .map(({ path, stat, isGeneration }) => (isGeneration ? `${stat.ino} ${path}` : ''))
    .join('');

/** A listing made while files are being renamed can miss one, so two must agree. */
function neighborsOf(log: string): Neighbor[] {
  for (let before = listNeighbors(log); ;) {
    const after = listNeighbors(log);
    if (namesAndInodes(before) === namesAndInodes(after)) return after;
    before = after;
  }
}

/** Whether the file is a compressed copy of the marked one. */
async function unpacksTo(file: OpenFile, mark: FileMark, signal?: AbortSignal): Promise<boolean> {
  if (!compressionOf(file.read(0, MAGIC_BYTES))) return false;
  const print = new Fingerprint();
  try {
    for await (const bytes of decompress(file.bytes(new Fingerprint(), signal))) {
      print.extend(bytes.subarray(0, mark.length - print.length));
      if (print.length === mark.length || print.rulesOut(mark)) break;
    }
  } catch (error) {
    if (error instanceof Stopped) throw error;
  }
  return print.matches(mark);
}

async function openIf(
  path: string,
  test: (file: OpenFile) => boolean | Promise<boolean>,
): Promise<OpenFile | undefined> {
  const file = ifPresent(() => new OpenFile(path));
  let passes = false;
  try {
    passes = file !== undefined && (await test(file));
  } finally {
    if (!passes) file?.close();
  }
  return passes ? file : undefined;
}

/** Opens the marked file wherever it now is: at its path, or renamed, copied or compressed beside it. */
export async function findMarked(
  log: string,
  mark: FileMark,
  signal?: AbortSignal,
): Promise<OpenFile | undefined> {
  const isSame = (file: OpenFile): boolean => file.inode === mark.inode && file.holds(mark);
  const holds = (file: OpenFile): boolean => mark.length > 0 && file.holds(mark);
  const here = await openIf(log, isSame);
  if (here) return here;
  const listed = neighborsOf(log);
  const neighbors = listed.toSorted((a, b) => Number(b.stat.mtimeNs - a.stat.mtimeNs));
  const kin = neighbors.filter(
    ({ path, isGeneration }) => isGeneration || basename(path).startsWith(basename(log)),
  );
  // Inodes get reused, and an empty mark fits any content, so then the name must fit as well.
  const renamed = (mark.length > 0 ? neighbors : kin).filter(
    ({ stat }) => String(stat.ino) === mark.inode,
  );
  const tries = [
    ...renamed.map(
      ({ path }) =>
        () =>
          openIf(path, isSame),
    ),
    () => openIf(log, holds),
    ...kin.map(
      ({ path }) =>
        () =>
          openIf(path, holds),
    ),
    ...kin.map(
      ({ path }) =>
        () =>
          openIf(path, (file) => mark.length > 0 && unpacksTo(file, mark, signal)),
    ),
  ];
  for (const attempt of tries) {
    const file = await attempt();
    if (file) return file;
  }
  const isStale = namesAndInodes(listed) !== namesAndInodes(neighborsOf(log));
  return isStale ? findMarked(log, mark, signal) : undefined;
}

/** When a generation was last written and, where that says anything about order, created. */
export interface Age {
  readonly mtimeNs: bigint;
  readonly birthtimeNs?: bigint;
  /** Orders generations that came and went within one tick of the clock, so that none is missed. */
  readonly ino?: bigint;
}

export function ageOf(file: OpenFile, log: string): Age {
  const { mtimeNs, birthtimeNs, ino } = file.stat();
  // Compressing keeps the time of the last write, but makes a new file.
  if (compressionOf(file.read(0, MAGIC_BYTES))) return { mtimeNs };
  return { mtimeNs, birthtimeNs, ino: file.path === log ? undefined : ino };
}

/** A late write can touch an older generation, but cannot make it have been created later. */
function isAfter({ mtimeNs, birthtimeNs, ino }: BigIntStats, age: Age): boolean {
  if (mtimeNs === age.mtimeNs && birthtimeNs === age.birthtimeNs) return ino > (age.ino ?? ino);
  if (!age.birthtimeNs || birthtimeNs === age.birthtimeNs) return mtimeNs > age.mtimeNs;
  return birthtimeNs > age.birthtimeNs && mtimeNs >= age.mtimeNs;
}

/** The log's generations that came after this one, oldest first. */
export function generationsAfter(log: string, age: Age): Neighbor[] {
  return neighborsOf(log)
    .filter(({ stat, isGeneration }) => isGeneration && stat.size > 0 && isAfter(stat, age))
    .sort((a, b) =>
      Number(
        a.stat.mtimeNs - b.stat.mtimeNs ||
          a.stat.birthtimeNs - b.stat.birthtimeNs ||
          a.stat.ino - b.stat.ino,
      ),
    );
}

/** Opens the oldest such generation that is not just a copy of the file that was read. */
export async function openGenerationAfter(
  log: string,
  age: Age,
  read: FileMark,
  signal?: AbortSignal,
): Promise<OpenFile | undefined> {
  const isCopy = async (file: OpenFile): Promise<boolean> =>
    read.length > 0 &&
    ((file.size === read.length && file.holds(read)) || unpacksTo(file, read, signal));
  for (const { path, stat } of generationsAfter(log, age)) {
    const file = await openIf(
      path,
      async (file) => file.inode === String(stat.ino) && !(await isCopy(file)),
    );
    if (file) return file;
    // Another rotation is under way, so the listing is stale.
    if (statOf(path)?.ino !== stat.ino) return openGenerationAfter(log, age, read, signal);
  }
  return undefined;
}

/**
 * A mark of no bytes fits any content, so only the clock tells whether a generation has come and
 * gone since it was made. If one has, this is the age to go on from.
 */
export function ageBeforeMissed(log: string, { modified }: FileMark): Age | undefined {
  if (modified === undefined) return undefined;
  const time = BigInt(Math.ceil(modified)) * 1_000_000n;
  const age = { mtimeNs: time, birthtimeNs: time };
  const isStillInLog = ({ path }: Neighbor): boolean | undefined =>
    ifPresent(() =>
      withFile(log, (file) => file.holds(withFile(path, (copy) => copy.wholeMark()))),
    );
  return generationsAfter(log, age).every(isStillInLog) ? undefined : age;
}

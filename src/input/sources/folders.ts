// Folders of part files, as Spark and Hadoop write them.
import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';

export const isDatabaseName = (name: string): boolean =>
  /\.(db|sqlite3?)([.-]\w+)?$|-(wal|shm|journal)$/.test(name);

/** Markers, checksums, unfinished work and our own checkpoints. `_x=1` is a partition. */
const isPassedOver = (name: string): boolean =>
  /^\.|^_[^=]*$|\.crc$|\._COPYING_$|_\$folder\$$/.test(name) || isDatabaseName(name);

/** Puts `part-2` ahead of `part-10`, in every locale. */
const sortKey = (name: string): string =>
  name.replace(/\d+/g, (digits) => digits.padStart(24, '0'));

/** The parts' paths from the folder, in order, with those of partitions inside it. */
export function partsOf(folder: string, visited = new Set<string>()): string[] {
  const { dev, ino } = statSync(folder, { bigint: true });
  if (visited.has(`${dev} ${ino}`)) return [];
  visited.add(`${dev} ${ino}`);
  return readdirSync(folder)
    .filter((name) => !isPassedOver(name))
    .map((name) => ({ name, key: `${sortKey(name)}\0${name}` }))
    .sort((a, b) => (a.key < b.key ? -1 : 1))
    .flatMap(({ name }) => {
      const path = join(folder, name);
      const stat = statSync(path, { throwIfNoEntry: false });
      if (stat?.isDirectory()) return partsOf(path, visited).map((part) => join(name, part));
      return !stat || stat.isFile() ? [name] : [];
    });
}

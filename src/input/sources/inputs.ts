// What the names on the command line stand for.
import { existsSync, statSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { Refusal, named } from '../faults.js';
import type { SourcePosition } from '../position.js';
import { partsOf } from './folders.js';

/** One thing to read. Plain data, so that it can go to a worker thread. */
export interface Input {
  /** As the user knows it. */
  readonly name: string;
  /** Absolute, or `-`. */
  readonly path: string;
  /** A `folder` is one that is followed. It comes after the parts that it has now. */
  readonly kind: 'file' | 'pipe' | 'folder';
  readonly size: number;
  /** Absent for a followed file that does not exist yet. */
  readonly inode?: string;
  /** The path of the folder that this is a part of. */
  readonly folder?: string;
  readonly from?: SourcePosition;
}

function expand(name: string, follow: boolean, folder?: string): Input[] {
  if (name === '-' || name === '/dev/stdin')
    return [{ name: 'standard input', path: '-', kind: 'pipe', size: 0 }];
  const path = resolve(name);
  try {
    const stat = statSync(path, { bigint: true, throwIfNoEntry: !follow });
    if (!stat) return [{ name, path, kind: 'file', size: 0, folder }];
    if (stat.isFile())
      return [
        { name, path, kind: 'file', size: Number(stat.size), inode: String(stat.ino), folder },
      ];
    if (!stat.isDirectory()) return [{ name, path, kind: 'pipe', size: 0 }];
    const parts = partsOf(path).flatMap((part) => expand(join(name, part), follow, path));
    if (follow) return [...parts, { name, path, kind: 'folder', size: 0 }];
    if (parts.length > 0 || existsSync(join(path, '_SUCCESS'))) return parts;
    throw new Refusal(
      'the folder holds no part files (names that start with . or _ are passed over)',
    );
  } catch (error) {
    throw named(error, name);
  }
}

/** An input that is named twice is read once. */
export function inputsOf(names: readonly string[], follow: boolean): Input[] {
  const seen = new Set<string>();
  return names
    .flatMap((name) => expand(name, follow))
    .filter(({ path }) => !seen.has(path) && seen.add(path));
}

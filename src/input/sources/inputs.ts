// What the names on the command line stand for.
import { existsSync, statSync } from 'node:fs';
import { resolve } from 'node:path';
import { named } from '../faults.js';

/** Plain data, so that it can go to a worker thread. */
export interface Input {
  /** As the user knows it. For a pattern, that is the folder where its wildcards start. */
  readonly name: string;
  /** Absolute, or `-`. */
  readonly path: string;
  readonly kind: 'file' | 'pipe' | 'folder';
  /** Of a folder's files, only those count whose paths from it match. */
  readonly pattern?: { readonly glob: string; readonly test: RegExp; readonly depth: number };
}

/** A file that is there means itself, whatever its name. */
export const isPattern = (name: string): boolean =>
  /[*?]|\[.+\]|\{.*,.*\}/.test(name) && !existsSync(name);

async function patternInput(name: string): Promise<Input> {
  const { default: picomatch } = await import('picomatch');
  const parts = name.split('/');
  const fixed = parts.findIndex(
    (_, i) => /[*?[{]/.test(parts[i]) && isPattern(parts.slice(0, i + 1).join('/')),
  );
  const base = parts.slice(0, fixed).join('/') || (name.startsWith('/') ? '/' : '.');
  const glob = parts.slice(fixed).filter(Boolean).join('/');
  const depth = glob.includes('**') ? Infinity : glob.split('/').length;
  const pattern = { glob, test: picomatch.makeRe(glob, { posix: true }), depth };
  return { name: base, path: resolve(base), kind: 'folder', pattern };
}

async function inputOf(name: string, follow: boolean): Promise<Input> {
  if (name === '-' || name === '/dev/stdin')
    return { name: 'standard input', path: '-', kind: 'pipe' };
  if (isPattern(name)) return patternInput(name);
  try {
    const stat = statSync(name, { throwIfNoEntry: !follow });
    const kind = !stat || stat.isFile() ? 'file' : stat.isDirectory() ? 'folder' : 'pipe';
    return { name, path: resolve(name), kind };
  } catch (error) {
    throw named(error, name);
  }
}

/** The absolute path with its pattern, which tells one input from another. */
export const fullPathOf = ({ path, pattern }: Input): string =>
  pattern ? resolve(path, pattern.glob) : path;

/** An input that is named twice is read once. */
export async function inputsOf(names: readonly string[], follow: boolean): Promise<Input[]> {
  const inputs = new Map<string, Input>();
  for (const name of names) {
    const input = await inputOf(name, follow);
    if (!inputs.has(fullPathOf(input))) inputs.set(fullPathOf(input), input);
  }
  return [...inputs.values()];
}

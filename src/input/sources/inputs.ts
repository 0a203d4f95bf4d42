// What the names on the command line stand for.
import { existsSync, statSync } from 'node:fs';
import { dirname, join, relative, resolve, sep } from 'node:path';
import { UsageError } from '../../errors.js';
import { named } from '../faults.js';
import { isKafka, parseAddress, pathOfTopic } from './kafka/address.js';

/** Plain data, so that it can go to a worker thread. */
export interface Input {
  /** As the user knows it. For a pattern, that is the folder where its wildcards start. */
  readonly name: string;
  /** Absolute, or `-`. */
  readonly path: string;
  /** A Kafka topic counts as a pipe: it is no file, and is read as it comes. */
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
  if (isKafka(name)) return { name, path: pathOfTopic(parseAddress(name)), kind: 'pipe' };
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
    if (isKafka(name) && (inputs.get(input.path) ?? input).name !== name) {
      throw new UsageError(
        `two inputs are the topic ${parseAddress(name).topic}, which one graph cannot tell apart`,
      );
    }
    if (!inputs.has(fullPathOf(input))) inputs.set(fullPathOf(input), input);
  }
  return [...inputs.values()];
}

/** A file of an input, as the user knows it. */
export function nameOf({ path, input }: { path: string; input: Input }): string {
  if (path === input.path) return input.name;
  const inside = relative(input.kind === 'file' ? dirname(input.path) : input.path, path);
  if (inside.startsWith('..')) return path;
  return join(input.kind === 'file' ? dirname(input.name) : input.name, inside);
}

/** Whether a file at this path would be asked for by the input. */
export function covers({ kind, path: root, pattern }: Input, path: string): boolean {
  if (kind !== 'folder') return path === root;
  const prefix = root.endsWith(sep) ? root : root + sep;
  if (!path.startsWith(prefix) || !pattern) return path.startsWith(prefix);
  // A folder that matches stands for all that is in it.
  const steps = path.slice(prefix.length).split(sep);
  return steps.some((_, i) => pattern.test.test(steps.slice(0, i + 1).join('/')));
}

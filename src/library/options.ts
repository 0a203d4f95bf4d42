// How every function of the library reads its options: by a table with a reader for each.
import { inspect } from 'node:util';
import { UsageError } from '../errors.js';
import { warn } from '../warn.js';

/** Gives a value the one form that the program knows, or throws. It never sees null or undefined. */
export type Reader<Value> = (given: unknown, name: string) => Value;

/** The compiler holds a table to every option of its type, so a new one cannot be forgotten. */
export type Readers<Options> = {
  readonly [Name in keyof Required<Options>]: Reader<Options[Name]>;
};

export function refuse(name: string, expected: string, given: unknown): never {
  const shown = inspect(given, { depth: 0, maxArrayLength: 5, breakLength: Infinity });
  throw new UsageError(`${name} must be ${expected}, not ${shown}`);
}

/** The text of an environment variable may say no. */
export const truth: Reader<boolean> = (given) =>
  typeof given === 'string' ? !/^(?:false|no|off|0|)$/i.test(given) : Boolean(given);

const said = new Set<string>();

/** A function may be called for each report. */
export function warnOnce(text: string): void {
  if (!said.has(text)) warn(text);
  said.add(text);
}

/** `owner` is the function's name. An unknown option is left out with a warning, never refused. */
export function readOptions<Options>(
  owner: string,
  readers: Readers<Options>,
  given: unknown,
): Options {
  const isTable = typeof given === 'object' && !Array.isArray(given);
  if (!isTable && given !== undefined) warnOnce(`${owner} takes its options as an object`);
  const table = ((isTable && given) || {}) as Record<string, unknown>;
  for (const name of Object.keys(table)) {
    if (!Object.hasOwn(readers, name) && table[name] !== undefined)
      warnOnce(`${owner} has no option ${name}, and goes on without it`);
  }
  const options: Record<string, unknown> = {};
  for (const [name, read] of Object.entries<Reader<unknown>>(readers)) {
    const value = table[name];
    // As in `{ top: isVerbose && 5 }`.
    const isOff = value === false && read !== truth;
    if (value === undefined || value === null || isOff) continue;
    options[name] = read(typeof value === 'function' ? value.bind(table) : value, name);
  }
  return options as Options;
}

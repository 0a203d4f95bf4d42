// A reader for each kind of value. Each takes the flag's text too. Ranges are left to the function
// that uses the value, which has always checked them.
import { fileURLToPath } from 'node:url';
import { messageOf } from '../errors.js';
import type { Interval } from '../pipeline/batch.js';
import { textOf } from '../pipeline/pairs.js';
import { countOf, millisecondsOf, shareOf } from '../quantities.js';
import { type Reader, refuse, warnOnce } from './options.js';

/** For a value that is checked where it is used, or that is only passed on. */
export const asGiven = <Value>(given: unknown): Value => given as Value;

export const isIterable = (given: unknown): given is Iterable<unknown> =>
  typeof given === 'object' && Symbol.iterator in Object(given);

/** A string is one value, not its characters. */
export const listOf =
  <Value>(read: Reader<Value>): Reader<Value[]> =>
  (given, name) =>
    Array.from(isIterable(given) ? given : [given], (value) => read(value, name));

export const oneOf =
  <const Value>(...choices: Value[]): Reader<Value> =>
  (given, name) =>
    choices.find((choice) => String(choice) === String(given)) ??
    refuse(name, `one of ${choices.join(', ')}`, given);

export const text: Reader<string> = (given, name) =>
  typeof given === 'object' ? refuse(name, 'text', given) : String(given);

export const path: Reader<string> = (given, name) => {
  if (given instanceof URL) return given.protocol === 'file:' ? fileURLToPath(given) : given.href;
  return typeof given === 'string' ? given : refuse(name, 'a path', given);
};

/** No vertex has the empty id, which is the analysis's to say. */
export const id: Reader<string> = (given) => (given === '' ? given : textOf(given));

export const ids = listOf(id);

export const count: Reader<number> = (given, name) => {
  const spelled = ['number', 'bigint', 'string'].includes(typeof given) && String(given).trim();
  const value = spelled ? (countOf(spelled) ?? Number(spelled)) : NaN;
  return Number.isNaN(value) ? refuse(name, 'a whole number', given) : value;
};

export const share: Reader<number> = (given, name) =>
  shareOf(String(given)) ?? refuse(name, "a share between 0 and 1, such as 0.1 or '10%'", given);

export const milliseconds: Reader<number> = (given, name) => {
  const value =
    Object(given).milliseconds ?? millisecondsOf(String(given)) ?? Number(String(given));
  return value >= 0 ? value : refuse(name, "milliseconds, or a duration such as '30s'", given);
};

export const interval: Reader<Interval> = (given, name) => {
  if (typeof given === 'number' || typeof given === 'object') return given as Interval;
  const duration = millisecondsOf(String(given));
  if (duration !== undefined) return { milliseconds: duration };
  return countOf(String(given)) ?? refuse(name, "a count, or a duration such as '5s'", given);
};

/** A bare number would be records beside `window` and `emitEvery`, so it is not guessed at. */
export const stepLength: Reader<number> = (given, name) =>
  (Number.isNaN(Number(given)) && milliseconds(given, name)) ||
  refuse(name, "{ milliseconds } above 0, or a duration such as '7d'", given);

/**
 * For an option whose nonsense was once passed over, and cannot make a figure wrong. Refusing it
 * would stop programs that get right answers.
 */
export const orElse =
  <Value>(read: Reader<Value>, fallback: Value): Reader<Value> =>
  (given, name) => {
    try {
      return read(given, name);
    } catch (error) {
      warnOnce(`${messageOf(error)}; going on with ${fallback}`);
      return fallback;
    }
  };

export const errorAction = orElse(oneOf('stop', 'skip'), 'stop');

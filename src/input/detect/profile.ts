// What the values of one column are like.
import { isInteger, isNumeric } from '../formats/cells.js';
import { integerSpelledBy, isMissingMark } from '../formats/spelling.js';
import { shareOf, tallyOf } from './rows.js';

export type Kind = 'nothing' | 'integers' | 'amounts' | 'times' | 'operations' | 'text';

export interface Profile {
  /** One for each row, with integers in their plain spelling. A missing one is empty. */
  readonly values: readonly string[];
  /** How often each value occurs. */
  readonly counts: ReadonlyMap<string, number>;
  /** Rows that have a value. */
  readonly filled: number;
  readonly kind: Kind;
  /** No value comes twice. */
  readonly isUnique: boolean;
  /** Equal values lie together, as the sources of a sorted list do. */
  readonly isGrouped: boolean;
  /** Integers that go up by one a row. */
  readonly isCounter: boolean;
  /** Integers that never go down. */
  readonly isRising: boolean;
  /** Integers that could all be times since 1970, or dates such as 20240131. */
  readonly isTimelike: boolean;
  /** The range of the integers, without a few at either end. */
  readonly least: number;
  readonly most: number;
}

/** A column keeps its kind through this share of other values: bad lines, a footer. */
const STRAYS = 0.1;
const OUTLIERS = 0.01;

const DATE =
  /^\[?(?:\d{4}([-/.])\d\d?\1\d\d?|\d\d?([-/])\d\d?\2(?:\d\d){1,2}|\d\d?\.\d\d?\.\d{4}|\d\d?[-/ ][a-z]{3}[-/ ]\d{2,4})(?:$|[ T:,])/i;
const CLOCK = /^\d\d?:\d\d(?::\d\d)?(?:[.,]\d+)? ?(?:[AP]M|Z|[+-]\d\d:?\d\d)?$/i;
const COMPACT_DATE = /^(?:19|20)\d\d(?:0[1-9]|1[0-2])(?:0[1-9]|[12]\d|3[01])(?:\d{4}|\d{6})?$/;
const AMOUNT = /^[+-]?(?:\p{Sc} ?[\d.,]+|[\d.,]+ ?[\p{Sc}%]|\d{1,3}(?:,\d{3})+\.\d+)$/u;
const OPERATION = /^(?:[+-]|add|insert|remove|delete)$/i;

export const isTime = (cell: string): boolean => DATE.test(cell) || CLOCK.test(cell);

/** A number, an amount or a time: what a header's cell hardly ever is. */
export const isFigure = (cell = ''): boolean =>
  isNumeric(cell) || isTime(cell) || AMOUNT.test(cell);

function kindOf(values: string[]): Kind {
  const areMostly = (test: (value: string) => boolean): boolean =>
    shareOf(values, test) >= 1 - STRAYS;
  if (values.length === 0) return 'nothing';
  if (areMostly(isInteger)) return 'integers';
  if (areMostly(isTime)) return 'times';
  if (areMostly(isFigure)) return 'amounts';
  return values.every((value) => OPERATION.test(value)) ? 'operations' : 'text';
}

/** Seconds from 1980 to 2065, or a finer unit, within a span that ids would not keep to. */
function isEpochRange(least: number, most: number): boolean {
  const fits = (unit: number): boolean => least >= 3e8 * unit && most <= 3e9 * unit;
  return [1, 1e3, 1e6, 1e9].some(fits) && most < 2 * least;
}

/** Text with digits in it, such as addresses and serial numbers. */
export const holdsCodes = ({ kind, values }: Profile): boolean =>
  kind === 'text' && shareOf(values.slice(0, 50), (value) => /\d/.test(value)) > 0.5;

export function profileOf(rows: readonly (readonly string[])[], column: number): Profile {
  const values = rows.map(({ [column]: cell = '' }) =>
    isMissingMark(cell) ? '' : (integerSpelledBy(cell) ?? cell),
  );
  const present = values.filter(Boolean);
  const counts = tallyOf(present);
  const kind = kindOf(present);
  const numbers = kind === 'integers' ? present.filter(isInteger).map(Number) : [];
  const steps = numbers.slice(1).map((number, at) => number - numbers[at]);
  const sorted = Float64Array.from(numbers).sort();
  const trimmed = Math.floor(OUTLIERS * sorted.length);
  const [least = 0, most = 0] = [sorted[trimmed], sorted.at(-1 - trimmed)];
  const runs = present.filter((value, at) => value !== present[at - 1]).length;
  const isRising = steps.length > 1 && steps.every((step) => step >= 0);
  const isUnique = counts.size === present.length;
  return {
    values,
    counts,
    filled: present.length,
    kind,
    isUnique,
    isGrouped: runs <= (1 + STRAYS) * counts.size,
    // Filtering a table leaves gaps in its index.
    isCounter: isRising && isUnique && shareOf(steps, (step) => step === 1) >= 0.5,
    isRising,
    isTimelike:
      kind === 'integers' &&
      (isEpochRange(least, most) || present.every((value) => COMPACT_DATE.test(value))),
    least,
    most,
  };
}

// A `--when`: a column, a comparison and a value. It is parsed, and never run as code.
import { UsageError } from '../errors.js';
import { timeOrNaN } from '../input/formats/values.js';
import { CHANGES, COLUMN_LIST, type CellKind, type Column, KINDS, isColumn } from './columns.js';

/** Whether each holds of a cell that is less than the value, equal to it, and greater. */
const COMPARISONS = {
  '=': [false, true, false],
  '!=': [true, false, true],
  '<': [true, false, false],
  '<=': [true, true, false],
  '>': [false, false, true],
  '>=': [false, true, true],
} as const;

export interface Condition {
  /** In one spelling. */
  readonly text: string;
  readonly column: Column;
  readonly holdsIf: readonly [less: boolean, equal: boolean, greater: boolean];
  /** An id, or else the number that the column's cells would hold. */
  readonly value: string | number;
}

const SHAPE = /^\s*(\w+)\s*(==|[!<>]?=|[<>])(?![!<=>])\s*(.*?)\s*$/s;
const NUMBER = /^[+-]?(?:\d+(?:_\d+)*\.?\d*|\.\d+)(?:e[+-]?\d+)?$/i;
const WORDS: Partial<Record<CellKind, readonly string[]>> = {
  change: CHANGES,
  truth: ['false', 'true'],
};

/** Nothing if it cannot be told where the text ends. */
function unquoted(text: string): string | undefined {
  if (/^'[^']*'$/.test(text)) return text.slice(1, -1);
  if (!text.startsWith('"')) return /\s/.test(text) ? undefined : text;
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

export function parseCondition(given: string): Condition {
  const refuse = (cause: string): never => {
    throw new UsageError(`the condition ${JSON.stringify(given)} ${cause}. ${COLUMN_LIST}`);
  };
  const [, column, spelled, rest] = SHAPE.exec(given) ?? [];
  const word = rest && unquoted(rest);
  if (!word) {
    return refuse(
      `is not a column, one of ${Object.keys(COMPARISONS).join(' ')} and a value, as in ` +
        "'commonNeighbors>=3'. Give each condition by itself, in quotes that keep it from the " +
        'shell, and put double quotes around an id with spaces',
    );
  }
  if (!isColumn(column)) return refuse('names no column');
  const sign = (spelled === '==' ? '=' : spelled) as keyof typeof COMPARISONS;
  const holdsIf = COMPARISONS[sign];
  const done = (value: string | number, shown = String(value)): Condition => ({
    text: column + sign + shown,
    column,
    holdsIf,
    value,
  });

  const kind = KINDS[column];
  if (kind === 'ids') return refuse('tests a list: test commonNeighbors instead');
  if (kind === 'id') return done(word, /^[\w.:@-]+$/.test(word) ? word : JSON.stringify(word));
  const words = WORDS[kind];
  if (words) {
    if (holdsIf[0] === holdsIf[2] && words.includes(word)) return done(words.indexOf(word), word);
    return refuse(`needs = or != and one of ${words.join(', ')}`);
  }
  if (NUMBER.test(word)) return done(Number(word.replaceAll('_', '')));
  const time = kind === 'time' ? timeOrNaN(word) : NaN;
  if (!Number.isNaN(time)) return done(time);
  return refuse(
    kind === 'time' ? 'needs epoch milliseconds or an ISO 8601 time' : 'needs a number',
  );
}

// What a cell may hold: an id, a time or an operation.
import { BadLine, quoted } from '../faults.js';
import { MAX_ID_BYTES } from '../limits.js';

/** A bad line that does hold an edge, so that skipping it is no cure and is not advised. */
export class UnreadEdge extends BadLine {}

export const withAdvice = (bad: BadLine, unit: 'lines' | 'rows'): string =>
  bad instanceof UnreadEdge
    ? bad.cause
    : `${bad.cause} (to pass over bad ${unit}, give --on-error skip)`;

// A zero is what damage leaves, and half a surrogate pair has no UTF-8.
const NOT_TEXT = /\0|\p{Surrogate}/u;

export function checkId(id: string, role: string): string {
  if (id === '') throw new BadLine(`the ${role} is empty`);
  if (3 * id.length > MAX_ID_BYTES && Buffer.byteLength(id) > MAX_ID_BYTES) {
    throw new UnreadEdge(`the ${role} is longer than the limit of ${MAX_ID_BYTES} bytes for an id`);
  }
  if (NOT_TEXT.test(id))
    throw new BadLine(`the ${role} ${quoted(id)} holds bytes that are not text`);
  return id;
}

const ADDS = new Set(['+', '1', '+1', '1.0', 'add', 'insert']);
const REMOVES = new Set(['-', '-1', '-1.0', 'remove', 'delete']);

export function isRemoval(cell: string): boolean {
  const op = cell.toLowerCase();
  if (ADDS.has(op) || REMOVES.has(op)) return REMOVES.has(op);
  throw new UnreadEdge(
    `the operation ${quoted(cell)} is none of +, -, 1, -1, add, remove and delete`,
  );
}

/** Epoch times below this are seconds (until the year 5138); from here on, milliseconds (1973). */
export const LEAST_MILLISECONDS = 1e11;

/** The power of ten that turns an epoch time into milliseconds. Its size tells its unit. */
function scaleOf(value: number): number | undefined {
  const size = Math.abs(value);
  if (size < LEAST_MILLISECONDS) return 3;
  // Finer units count for the years 1973 to 2286. What falls between them is no time at all.
  return [0, -3, -6].find((scale) => size >= 10 ** (11 - scale) && size < 10 ** (13 - scale));
}

const EPOCH = /^([+-]?(?:\d+\.?\d*|\.\d+))(?:e([+-]?\d{1,3}))?$/i;
const CLOCK = String.raw`(?:(?:T| +)(\d\d?)(?::?(\d\d)(?::?(\d\d)(?:[.,](\d+))?)?)?)?`;
const ZONE = String.raw` ?(?:Z|UTC|GMT|([+-])(\d\d)(?::?(\d\d))?)?`;
const ISO_8601 = new RegExp(
  String.raw`^(\d{4})(?:[-/](\d\d?)[-/](\d\d?)|(\d\d)(\d\d)(?=T))${CLOCK}${ZONE}$`,
  'i',
);

function calendarTime(text: string): number {
  const match = ISO_8601.exec(text);
  if (!match) return NaN;
  const number = (group: number): number => Number(match[group] ?? 0);
  const [month, day] = [number(2) + number(4) - 1, number(3) + number(5)];
  const [hour, minute, second] = [number(6), number(7), number(8)];
  const date = new Date(0);
  const midnight = date.setUTCFullYear(number(1), month, day);
  const isClockValid = hour < 24 ? minute < 60 && second <= 60 : hour + minute + second === 24;
  if (date.getUTCMonth() !== month || !isClockValid || number(11) > 23 || number(12) > 59)
    return NaN;
  const zone = (match[10] === '-' ? -1 : 1) * (60 * number(11) + number(12));
  return (
    midnight + ((hour * 60 + minute - zone) * 60 + second) * 1000 + Number(`0.${match[9] ?? 0}e3`)
  );
}

/** Milliseconds since the epoch, or NaN. */
export function timeOrNaN(text: string): number {
  const epoch = EPOCH.exec(text);
  if (!epoch) return calendarTime(text);
  const scale = scaleOf(Number(text));
  // Shifting the exponent is exact where multiplying would round.
  return scale === undefined ? NaN : Number(`${epoch[1]}e${Number(epoch[2] ?? 0) + scale}`);
}

export function timeOf(text: string): number {
  const time = timeOrNaN(text);
  if (!Number.isNaN(time)) return time;
  const fault = /^\d\d?[-/.]\d\d?[-/.]\d\d/.test(text)
    ? 'is ambiguous: the day or the month may come first'
    : 'is not understood';
  throw new UnreadEdge(
    `the time ${quoted(text)} ${fault}; --time-column takes epoch seconds or milliseconds, ` +
      'or ISO 8601 such as 2024-01-31T09:30:00Z',
  );
}

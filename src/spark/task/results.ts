// The last step of every plan sends rows as whole lines, to be printed or to make a part file.
import { ByteWriter } from '../../output/byte-writer.js';
import { type Row, delimitedEncoder, jsonLinesEncoder } from '../../output/formats.js';
import { MESSAGE_BYTES, type Task, notesIn, sendNote } from './messages.js';

export interface Output {
  columns: readonly string[];
  format: 'jsonl' | 'csv' | 'tsv';
  /** A task stops after this many rows: one more than the program will print. */
  limit?: number;
}

/** Rows in one note. */
const PAGE_ROWS = 1024;

export function sendRows(task: Task, rows: Iterable<Row>, output: Output): void {
  const { columns, format, limit = Infinity } = output;
  const out = new ByteWriter();
  const encoder =
    format === 'jsonl'
      ? jsonLinesEncoder(out, columns)
      : delimitedEncoder(out, columns, format, false);
  let count = 0;
  for (const row of rows) {
    if (out.length >= MESSAGE_BYTES) task.send(0, out.take());
    encoder.add(row);
    if (++count >= limit) break;
  }
  if (out.length > 0) task.send(0, out.take());
}

/** Sends a task's best rows on to the one task that ranks them all. */
export function sendCandidates(task: Task, rows: Row[]): void {
  for (let start = 0; start < rows.length; start += PAGE_ROWS) {
    sendNote(task, rows.slice(start, start + PAGE_ROWS));
  }
}

export function* candidatesIn<T>(task: Task): Generator<T> {
  for (const page of notesIn<T[]>(task.inbox)) yield* page;
}

export interface Ranking<T> {
  top: number;
  valueOf(row: T): number;
  /** Orders rows of equal value. Rows that it cannot tell apart are one row. */
  breakTie(a: T, b: T): number;
  /** Also keeps the rows that have the last one's value. */
  ties?: boolean;
}

/** The `top` rows of highest value, best first. It holds about twice as many at a time. */
export function bestOf<T>(rows: Iterable<T>, { top, valueOf, breakTie, ties }: Ranking<T>): T[] {
  const compare = (a: T, b: T): number => valueOf(b) - valueOf(a) || breakTie(a, b);
  const cutBack = (all: T[]): T[] =>
    all
      .sort(compare)
      .filter((row, i) => i === 0 || compare(all[i - 1], row) !== 0)
      .filter((row, i, kept) => i < top || (ties && valueOf(row) === valueOf(kept[top - 1])));
  let kept: T[] = [];
  let room = PAGE_ROWS;
  for (const row of rows) {
    if (kept.push(row) < room) continue;
    kept = cutBack(kept);
    room = 2 * kept.length + PAGE_ROWS;
  }
  return cutBack(kept);
}

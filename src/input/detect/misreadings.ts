// Layouts under which every row would be bad or be cut in the wrong places.
import { Refusal, quoted } from '../faults.js';
import type { Layout } from '../layout.js';
import type { Wishes } from '../wishes.js';
import { type Row, shareOf } from './rows.js';

/** Fewer bad rows than this may be just that, and are told one by one. */
const TELLING_ROWS = 3;

const COMPACT_DATE =
  /^(19|20)\d\d(0[1-9]|1[0-2])(0[1-9]|[12]\d|3[01])(([01]\d|2[0-3])([0-5]\d)?)?$/;

const isUnbalanced = (cell = ''): boolean => /^[([{][^)\]}]*$|^[^([{]*[)\]}],?$/.test(cell);

export function refuseMisreading(rows: Row[], { columns }: Layout, wishes: Wishes): void {
  if (rows.length === 0) return;
  const { source, target, time } = columns!;
  const [{ line, raw, cells }] = rows;
  const needed = Math.max(source, target) + 1;
  if (
    rows.length >= TELLING_ROWS &&
    rows.every((row) => row.cells.length < needed) &&
    !raw.includes('"')
  ) {
    throw new Refusal(
      `no row has ${needed} columns, and this one is ${quoted(raw)}; check --source-column and --target-column, or say what separates them with --delimiter`,
      line,
    );
  }
  const isCut = (column: number): boolean =>
    shareOf(rows, (row) => isUnbalanced(row.cells[column])) >= 0.75;
  if (!wishes.columns.source && !wishes.columns.target && [source, target].some(isCut)) {
    throw new Refusal(
      `the columns cut through brackets, so that ${quoted(cells[isCut(source) ? source : target])} would be an id; ` +
        'take the brackets out or put each id in double quotes, or to keep the pieces give --source-column and --target-column',
      line,
    );
  }
  if (time !== undefined && rows.every((row) => COMPACT_DATE.test(row.cells[time]))) {
    throw new Refusal(
      `the time ${cells[time]} is ambiguous: a date, or seconds since 1970; for --time-column write dates as 2024-01-31`,
      line,
    );
  }
}

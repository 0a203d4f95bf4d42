// What a workbook's cells hold, as the text of a table.
import { Refusal } from '../../faults.js';
import { MAX_LINE_BYTES } from '../../limits.js';

/** Gathers the text of a cell or a shared string, from all its runs but the phonetic ones. */
export class CellText {
  private value = '';
  private isInText = false;
  private isPhonetic = false;

  open(name: string): void {
    this.isPhonetic ||= name === 'rPh';
    this.isInText = (name === 't' || name === 'v') && !this.isPhonetic;
  }

  text(text: string): void {
    if (!this.isInText || (this.value += text).length < MAX_LINE_BYTES) return;
    throw new Refusal(`a cell is longer than the limit of ${MAX_LINE_BYTES >> 20} MiB`);
  }

  close(name: string): void {
    this.isPhonetic &&= name !== 'rPh';
    this.isInText = false;
  }

  /** What XML cannot hold is written as `_x000D_`, and an underscore ahead of such as `_x005F_`. */
  take(): string {
    const { value } = this;
    this.value = '';
    if (!value.includes('_x')) return value;
    return value.replace(/_x(00[01][\dA-F]|005F|FFF[EF])_/gi, (_, code) =>
      String.fromCharCode(parseInt(code, 16)),
    );
  }
}

/** The built-in formats of dates and times, the East Asian ones among them. */
const DATE_FORMAT_RANGES = [
  [14, 22],
  [27, 36],
  [45, 47],
  [50, 58],
];

/** Excel allows a format no more. */
const MAX_FORMAT_LENGTH = 255;

export function isDateFormat(id: number, code: string | undefined): boolean {
  if (code === undefined) return DATE_FORMAT_RANGES.some(([low, high]) => id >= low && id <= high);
  const literals = /"[^"]*"|[\\_*].|\[[^\]]*\]|General/gi;
  return /[dmyhs]/i.test(code.slice(0, MAX_FORMAT_LENGTH).replace(literals, ''));
}

const DAY_MILLISECONDS = 86_400_000;
const DAYS_TO_1970 = { from1900: 25_569, from1904: 24_107 };
/** The year 10000. */
const MAX_DAYS = 2_958_466;

/** ISO 8601 in UTC, as a workbook knows no zones. Nothing for a time of day alone. */
export function dateText(days: number, countsFrom1904: boolean): string | undefined {
  if (!(days >= 1 && days < MAX_DAYS)) return undefined;
  // Days before March 1900 are off by one, and are left so: Excel counts a 29 February there.
  const epoch = DAYS_TO_1970[countsFrom1904 ? 'from1904' : 'from1900'];
  const date = new Date(Math.round((days - epoch) * DAY_MILLISECONDS));
  return date.toISOString().replace(/(T00:00:00)?\.000Z$/, (_, midnight) => (midnight ? '' : 'Z'));
}

/** Digits are kept as they are. Other spellings, as of 0.1 in 17 digits, become the shortest. */
export function numberText(text: string): string {
  return /^-?\d*$/.test(text) || !Number.isFinite(Number(text)) ? text : String(Number(text));
}

/** Finds the columns whose long numbers have lost digits. Excel keeps 15, and others a double's. */
export class LongNumbers {
  /** For each column, the first row with such a number. */
  private readonly rounded = new Map<number, number>();
  private readonly suspect = new Map<number, number>();
  /** Columns with digits that no double has, and so from a writer that keeps them all. */
  private readonly exact = new Set<number>();

  note(text: string, column: number, row: number): void {
    const value = Number(text);
    if (!(Math.abs(value) >= 1e15)) return;
    const isDigits = /^-?\d{1,300}$/.test(text);
    if (isDigits && Number.isSafeInteger(value)) return;
    const rows = isDigits ? this.suspect : this.rounded;
    if (isDigits && String(value) !== text && BigInt(value) !== BigInt(text))
      this.exact.add(column);
    else if (!rows.has(column)) rows.set(column, row);
  }

  firstRoundedRow(column: number): number | undefined {
    return (
      this.rounded.get(column) ?? (this.exact.has(column) ? undefined : this.suspect.get(column))
    );
  }
}

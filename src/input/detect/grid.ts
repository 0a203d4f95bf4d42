// A sample of a table, whatever format it came in, and the words for its columns.
import { quoted } from '../faults.js';
import { columnFlag } from '../flags.js';
import type { ColumnSample } from '../finding.js';
import { type Profile, profileOf } from './profile.js';
import { usualWidth } from './rows.js';

const SHOWN_VALUES = 3;
const SHOWN_COLUMNS = 12;

export type Ends = readonly [source: number, target: number];

export const listed = (names: readonly string[]): string =>
  names.slice(0, SHOWN_COLUMNS).map(quoted).join(', ') +
  (names.length > SHOWN_COLUMNS ? ', ...' : '');

export class Grid {
  readonly width: number;
  private readonly profiles: Profile[] = [];

  constructor(
    readonly names: readonly string[] | undefined,
    readonly rows: readonly (readonly string[])[],
    /** The rows are all that there are. */
    readonly isAll: boolean,
  ) {
    this.width = names?.length ?? usualWidth(rows);
  }

  get columns(): number[] {
    return [...Array(this.width).keys()];
  }

  profile(column: number): Profile {
    return (this.profiles[column] ??= profileOf(this.rows, column));
  }

  title(column: number): string {
    return this.names?.[column] ? quoted(this.names[column]) : `column ${column + 1}`;
  }

  titles([source, target]: Ends): string {
    return `${this.title(source)} and ${this.title(target)}`;
  }

  /** The flags that make these columns the ends. */
  flagsFor([source, target]: Ends): string {
    return `${columnFlag('source', source, this.names)} ${columnFlag('target', target, this.names)}`;
  }

  samples(): ColumnSample[] {
    return this.columns.map((column) => {
      const values = new Set<string>();
      for (let row = 0; row < this.rows.length && values.size < SHOWN_VALUES; row++) {
        if (this.rows[row][column]) values.add(this.rows[row][column]);
      }
      return { name: this.names?.[column], values: [...values] };
    });
  }

  /** The columns with a few of their values, for a message. Those in `wanted` are never left out. */
  describe(wanted: readonly number[] = []): string {
    const shown = this.samples().flatMap(({ name, values }, column) => {
      const examples = values.slice(0, 2).map((value) => quoted(value).slice(1, -1));
      const text = `${column + 1}${name ? ` ${quoted(name)}` : ''} (${examples.join(', ')})`;
      return column < SHOWN_COLUMNS || wanted.includes(column) ? [text] : [];
    });
    return `the columns are ${shown.join(', ')}${shown.length < this.width ? ', ...' : ''}`;
  }
}

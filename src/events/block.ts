// Some events, by column. They owe nothing to the graph, and so can wait for a slow reader.
import { CHANGES, type Column, type EdgeEvent, KINDS } from './columns.js';

/**
 * Every cell is a number. A change is its place in CHANGES, a truth is 0 or 1, an id is a code, and
 * a list is its length. A code of 0 or more is the id itself, and `~k` is `texts[k]`.
 */
export interface EventBlock {
  readonly count: number;
  readonly cells: ReadonlyMap<Column, Float64Array>;
  /** The codes of the lists of `common`, end to end. */
  readonly listed: readonly number[];
  readonly texts: readonly string[];
}

const idOf = ({ texts }: EventBlock, code: number): string =>
  code < 0 ? texts[~code] : String(code);

export function rowsOf(
  block: EventBlock,
  columns: readonly Column[] = [...block.cells.keys()],
): EdgeEvent[] {
  // Copying an object of the right shape is far quicker than growing one.
  const blank: Record<string, unknown> = Object.fromEntries(columns.map((name) => [name, null]));
  const rows = Array.from({ length: block.count }, () => ({ ...blank }));
  for (const column of columns) {
    const [cells, kind] = [block.cells.get(column)!, KINDS[column]];
    for (let i = 0, listedAt = 0; i < rows.length; i++) {
      const cell = cells[i];
      let value: unknown = cell;
      if (kind === 'id') value = idOf(block, cell);
      else if (kind === 'change') value = CHANGES[cell];
      else if (kind === 'truth') value = cell === 1;
      else if (kind === 'ids') {
        value = block.listed.slice(listedAt, (listedAt += cell)).map((code) => idOf(block, code));
      }
      rows[i][column] = value;
    }
  }
  return rows as unknown as EdgeEvent[];
}

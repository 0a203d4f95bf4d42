// Prints rows of ids and figures in any format, straight from vertex numbers. Only a table, which
// is for a few rows, makes objects of them.
import { type IdTable, idOf } from '../graph/ids/id-table.js';
import { type Row, idRowLayout } from './formats.js';
import { type IdPages, partsOf, printIdLines } from './id-lines.js';
import { type RowOptions, formatFor, printRows } from './rows.js';
import { withSink } from './sink.js';

export interface IdRowOptions extends RowOptions {
  /** How many of the last columns are figures. */
  figureCount?: number;
}

const TABLE_PAGE_ROWS = 2048;

async function* objectsOf(
  ids: IdTable,
  pages: IdPages,
  { columns, figureCount = 0 }: IdRowOptions,
): AsyncGenerator<Row[]> {
  const idCount = columns.length - figureCount;
  for await (const page of pages) {
    const { vertices, figures } = partsOf(page);
    const cellAt = (row: number, i: number): string | number =>
      i < idCount
        ? idOf(ids, vertices[row * idCount + i])
        : figures[row * figureCount + i - idCount];
    const count = vertices.length / idCount;
    for (let first = 0; first < count; first += TABLE_PAGE_ROWS) {
      yield Array.from({ length: Math.min(TABLE_PAGE_ROWS, count - first) }, (_, row) =>
        Object.fromEntries(columns.map((name, i) => [name, cellAt(first + row, i)])),
      );
    }
  }
}

export function writeIdRows(ids: IdTable, pages: IdPages, options: IdRowOptions): Promise<void> {
  const { columns, figureCount } = options;
  return withSink(options, async (sink) => {
    const format = formatFor(sink, options);
    if (format === 'table') return printRows(sink, objectsOf(ids, pages, options), options);
    if (format === 'parquet') {
      const { printIdParquet } = await import('./parquet-rows.js');
      return printIdParquet(sink, ids, pages, columns, figureCount);
    }
    const layout = idRowLayout(columns, format, sink.terminal !== undefined, figureCount);
    return printIdLines(sink, ids, pages, layout);
  });
}

// Plain tables for SQL. This is no checkpoint: ids are spelled out in every row.
import { setImmediate as nextTurn } from 'node:timers/promises';
import Database from 'better-sqlite3';
import { pagesOf } from '../../analysis/pages.js';
import { triangleTriples } from '../../analysis/triangles.js';
import { type IdTable, idOf } from '../../graph/ids/id-table.js';
import type { Snapshot } from '../../graph/snapshot.js';
import { Draft } from '../draft.js';
import { writeFailure } from '../out-path.js';
import { type ExportOptions, type Figure, edgePages, figuresOf } from './content.js';

type Value = string | number;

/** Rows in one INSERT: the call into SQLite costs more than a row does. */
const ROWS_PER_INSERT = 64;

async function fillTable(
  database: Database.Database,
  table: string,
  columns: string[],
  pages: AsyncIterable<Value[]>,
): Promise<void> {
  database.exec(`CREATE TABLE ${table} (${columns.join(', ')})`);
  const row = `(${columns.map(() => '?').join()})`;
  const [insertOne, insertMany] = [1, ROWS_PER_INSERT].map((rows) =>
    database.prepare(`INSERT INTO ${table} VALUES ${Array(rows).fill(row).join()}`),
  );
  for await (const values of pages) {
    for (let at = 0; at < values.length;) {
      const isFull = values.length - at >= ROWS_PER_INSERT * columns.length;
      const end = at + (isFull ? ROWS_PER_INSERT : 1) * columns.length;
      (isFull ? insertMany : insertOne).run(...values.slice(at, end));
      at = end;
    }
    await nextTurn();
  }
}

async function* vertexValues(
  { ids, vertexCount }: Snapshot,
  figures: readonly Figure[],
  options: ExportOptions,
): AsyncGenerator<Value[]> {
  const valuesOf = (v: number): Value[] => [idOf(ids, v), ...figures.map((figure) => figure.of(v))];
  for await (const page of pagesOf(vertexCount, valuesOf, options)) yield page.flat();
}

async function* idValues(
  ids: IdTable,
  pages: Iterable<Int32Array> | AsyncIterable<Int32Array>,
): AsyncGenerator<Value[]> {
  for await (const page of pages) yield Array.from(page, (v) => idOf(ids, v));
}

async function fill(
  database: Database.Database,
  snapshot: Snapshot,
  figures: readonly Figure[],
  options: ExportOptions,
): Promise<void> {
  // The file is a draft that is thrown away on any failure, so it needs no journal of its own.
  database.unsafeMode().exec('PRAGMA journal_mode = OFF; PRAGMA synchronous = OFF; BEGIN');
  const idColumns = (...names: string[]): string[] => names.map((name) => `${name} TEXT NOT NULL`);
  const vertexColumns = [
    'vertex TEXT NOT NULL PRIMARY KEY',
    ...figures.map(
      ({ name, type }) => `${name} ${type === 'double' ? 'REAL' : 'INTEGER'} NOT NULL`,
    ),
  ];
  await fillTable(database, 'vertices', vertexColumns, vertexValues(snapshot, figures, options));
  const edges = idValues(snapshot.ids, edgePages(snapshot, options));
  await fillTable(database, 'edges', idColumns('source', 'target'), edges);
  if (options.triangles) {
    const triangles = idValues(snapshot.ids, triangleTriples(snapshot, undefined, options));
    await fillTable(database, 'triangles', idColumns('a', 'b', 'c'), triangles);
  }
  database.exec('COMMIT');
}

export async function exportSqlite(snapshot: Snapshot, options: ExportOptions): Promise<string[]> {
  const figures = await figuresOf(snapshot, options);
  let draft: Draft | undefined;
  try {
    draft = new Draft(options.out, options.protect);
    const database = new Database(draft.path);
    await fill(database, snapshot, figures, options).finally(() => database.close());
    draft.publish();
    return [];
  } catch (error) {
    options.signal?.throwIfAborted();
    throw writeFailure(options.out, error);
  } finally {
    draft?.close();
  }
}

import { readFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { parquetReadObjects } from 'hyparquet';

export const partsOf = (folder: string) =>
  readdirSync(folder)
    .filter((name) => !name.startsWith('.'))
    .sort()
    .map((name) => join(folder, name));

/** A folder's rows, with its 64-bit integers as numbers. */
export async function parquetRows(folder: string) {
  const files = partsOf(folder).map((path) => new Uint8Array(readFileSync(path)).buffer);
  const rows = (await Promise.all(files.map((file) => parquetReadObjects({ file })))).flat();
  for (const row of rows) {
    for (const name in row) if (typeof row[name] === 'bigint') row[name] = Number(row[name]);
  }
  return rows;
}

/** The bytes of a text, or the rows of Parquet as text. */
export const contentOf = async (path: string) =>
  path.endsWith('.parquet') ? JSON.stringify(await parquetRows(path)) : readFileSync(path, 'utf8');

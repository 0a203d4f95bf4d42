// Parquet and Arrow, a group of rows at a time, reading only the columns in use.
import { setImmediate } from 'node:timers/promises';
import { claimMemory } from '../../graph/memory/budget.js';
import type { OpenFile } from '../bytes/open-file.js';
import { ChunkBuilder } from '../chunk-builder.js';
import type { ReadContext } from '../context.js';
import type { Finding } from '../finding.js';
import { Grid } from '../detect/grid.js';
import { areEndsNamed, assignRoles, columnsLike } from '../detect/roles.js';
import { SAMPLE_ROWS } from '../detect/sample.js';
import { BadLine, Refusal, Stopped } from '../faults.js';
import { type Layout, ROLES } from '../layout.js';
import type { Pieces } from '../pieces.js';
import { type SourcePosition, hasBegun } from '../position.js';
import { type Wishes, wishesAfter } from '../wishes.js';
import { type Column, type ColumnarFile, addRow, cellOf } from './columns.js';
import { withAdvice } from './values.js';

const ROWS_A_CHUNK = 1 << 15;

/** A row group is decoded whole, so its size bounds the memory. Writers make them of about 1M rows. */
const MAX_GROUP_ROWS = 1 << 26;

/** What a decoded value takes on the JavaScript heap. */
const BYTES_A_VALUE = 48;

/** Of a wider table, only the names are weighed past this many columns. */
const SAMPLED_COLUMNS = 64;

/** A file of columns, with the name that the user knows and what identifies it in positions. */
export interface ColumnarInput {
  readonly name: string;
  readonly file: OpenFile;
  readonly stamp: Pick<SourcePosition, 'file' | 'compression'>;
  /** The layout of the file before this one, in a folder or a rotation. */
  readonly like?: Layout;
}

export const isArrow = (file: OpenFile, { format }: Wishes): boolean =>
  /^ARRO|^\xff{4}/.test(file.read(0, 4).toString('latin1')) || format === 'arrow';

async function open({ name, file }: ColumnarInput, context: ReadContext): Promise<ColumnarFile> {
  if (isArrow(file, context.settings.wishes))
    return new (await import('./arrow-file.js')).ArrowFile(file);
  return new (await import('./parquet-file.js')).ParquetFile(file, name, context);
}

/** The first rows, from as many groups as it takes. A column that cannot be decoded stays empty. */
async function sampleOf(table: ColumnarFile, names: string[]): Promise<string[][]> {
  const rows: string[][] = [];
  for (const size of table.groups) {
    const [first, count] = [rows.length, Math.min(size, SAMPLE_ROWS - rows.length)];
    if (count <= 0) continue;
    const read = (wanted: string[]): Promise<Column[]> =>
      table.guarded(count * wanted.length, () => table.columns(wanted, first, first + count));
    const wanted = names.slice(0, SAMPLED_COLUMNS);
    const columns = await read(wanted).catch(async () => {
      const each: Column[] = [];
      for (const name of wanted) each.push(...(await read([name]).catch(() => [[]])));
      return each;
    });
    for (let row = 0; row < count; row++)
      rows.push(columns.map((column) => cellOf(column[row], table)));
  }
  return rows;
}

async function detect(
  table: ColumnarFile,
  names: string[],
  { like }: ColumnarInput,
  from: SourcePosition,
  context: ReadContext,
): Promise<Finding> {
  const { wishes: given } = context.settings;
  const wishes = from.rotated && like ? wishesAfter(like, given) : given;
  const isInherited = !wishes.columns.source && !wishes.columns.target && columnsLike(names, like);
  const mayBeInDoubt = !areEndsNamed(names, wishes) || names.some((name) => name.includes('_ID('));
  const needsValues = context.settings.showsValues || (mayBeInDoubt && !isInherited);
  const rows = needsValues ? await sampleOf(table, names) : [];
  const isAll = rows.length === table.groups.reduce((sum, size) => sum + size, 0);
  const { roles, ...notes } = assignRoles(new Grid(names, rows, isAll), wishes, like);
  return { layout: { format: table.format, ...roles }, ...notes };
}

/** Opens the table and says how it is read. */
export async function examine(
  table: ColumnarFile,
  input: ColumnarInput,
  from: SourcePosition,
  context: ReadContext,
): Promise<Finding> {
  const names = await table.guarded(0, () => table.open());
  if (!table.groups.every((rows) => rows >= 0 && rows <= MAX_GROUP_ROWS)) {
    throw new Refusal(
      `a row group is larger than the limit of ${MAX_GROUP_ROWS} rows; write smaller ones`,
    );
  }
  return hasBegun(from) ? { layout: from.layout! } : detect(table, names, input, from, context);
}

/** In positions `lines` counts rows, and the offset is only their share of the file. */
export async function* readColumnar(
  input: ColumnarInput,
  from: SourcePosition,
  context: ReadContext,
): Pieces {
  const { name, stamp } = input;
  const table = await open(input, context);
  const finding = await examine(table, input, from, context);
  const { groups } = table;
  context.announce(name, finding);
  const { layout } = finding;
  const roleNames = ROLES.map((role) => layout.names?.[role]);
  const names = roleNames.filter((column) => column !== undefined);
  const out = ChunkBuilder.for(layout);
  const total = groups.reduce((sum, rows) => sum + rows, 0);

  let start: SourcePosition = { ...from, layout };
  let { lines: row = 0, records = 0, pass = 0 } = from;
  let groupEnd = 0;
  for (const rows of groups) {
    groupEnd += rows;
    if (row >= groupEnd) continue;
    const first = row;
    claimMemory(rows * names.length * BYTES_A_VALUE);
    const read = await table.guarded(rows * names.length, () =>
      table.columns(names, first, groupEnd),
    );
    const columns = roleNames.map((column) => read[names.indexOf(column!)]);
    while (row < groupEnd) {
      if (context.signal?.aborted) throw new Stopped();
      let failure: Refusal | undefined;
      for (const last = Math.min(groupEnd, row + ROWS_A_CHUNK); row < last; row++) {
        out.line = row + 1;
        try {
          addRow(out, columns, row - first, table);
        } catch (error) {
          if (!(error instanceof BadLine)) throw error;
          if (out.count < pass) continue;
          if (!context.settings.skipsBadLines) {
            failure = new Refusal(withAdvice(error, 'rows'), row + 1);
            break;
          }
          out.skippedAt.push(out.count);
          context.warnOfSkip(name, row + 1, error);
        }
      }
      const passed = Math.min(pass, out.count);
      records += out.count;
      pass -= passed;
      const offset = Math.floor((table.byteLength * row) / total);
      const end = { ...start, offset, lines: row, records, pass: pass || undefined, ...stamp };
      if (row > 0)
        yield { records: { ...out.take(passed), inputName: name }, start, end, bytesRead: offset };
      if (failure) throw failure;
      start = end;
      await setImmediate();
    }
  }
}

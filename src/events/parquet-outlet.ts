// Events as a folder of Parquet parts, which can be read at any time. A part is written under a hidden
// name and then renamed. A small last part is replaced by a copy with more row groups, so that a slow
// feed does not leave a file for each row.
import * as fs from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { StreamError } from '../errors.js';
import type { ColumnType } from '../output/column-types.js';
import { statOf } from '../output/out-path.js';
import { ParquetColumn } from '../output/parquet-column.js';
import { PARQUET_MAGIC, footerOf, writeRowGroup } from '../output/parquet.js';
import { syncFolder } from '../sync-to-disk.js';
import type { EventBlock } from './block.js';
import { CHANGES, type CellKind, type Column, KINDS } from './columns.js';
import type { FileEnd } from './mark.js';
import { type Outlet, endOf } from './outlet.js';
import { type Part, lastPartAt, nameOfPart, partsIn } from './parquet-parts.js';

/** Times may have fractions of a millisecond. */
const TYPES: Record<CellKind, ColumnType> = {
  count: 'integer',
  score: 'double',
  time: 'double',
  truth: 'truth',
  change: 'text',
  id: 'text',
  ids: 'texts',
};

const DRAFT_NAME = '.part-being-written';

/** A row group's cells, before they are compressed. */
const GROUP_BYTES = 2 ** 24;
const MAX_PART_BYTES = 2 ** 28;
/** Up to here, copying a part and its footer takes a few milliseconds. */
const SMALL_PART_BYTES = 2 ** 22;
const SMALL_PART_GROUPS = 128;

function addCells(column: ParquetColumn, block: EventBlock): void {
  const { listed, texts } = block;
  const cells = block.cells.get(column.name as Column)!;
  const kind = KINDS[column.name as Column];
  const addId = (code: number): void => column.addText(code < 0 ? texts[~code] : code);
  if (kind === 'id') for (let i = 0; i < cells.length; i++) addId(cells[i] | 0);
  else if (kind === 'change')
    for (let i = 0; i < cells.length; i++) column.addText(CHANGES[cells[i] | 0]);
  else if (kind !== 'ids') column.addNumbers(cells);
  else {
    for (const length of cells) column.beginList(length);
    for (const code of listed) addId(code);
  }
}

export class ParquetFolder implements Outlet {
  private readonly columns: ParquetColumn[];
  private gatheredRows = 0;
  private draft: { readonly part: Part; readonly descriptor: number } | undefined;
  private last: Part | undefined;
  /** Of the last part's file. */
  private lastSize = 0;
  private end: FileEnd | undefined;
  /** The last part has rows that the checkpoint does not. */
  private hasSurplus = false;
  private isOpen = false;

  /** It goes on from `end`, or else starts over. Nothing is changed until the input has given something. */
  constructor(
    private readonly folder: string,
    columns: readonly Column[],
    end?: FileEnd,
  ) {
    this.columns = columns.map((name) => new ParquetColumn(name, TYPES[KINDS[name]]));
    partsIn(folder);
    if (!end) return;
    ({ part: this.last, hasGrown: this.hasSurplus } = lastPartAt(folder, end));
    this.lastSize = fs.statSync(this.pathOf(this.last)).size;
    this.end = end;
  }

  write(blocks: readonly EventBlock[]): void {
    this.open();
    for (const block of blocks) {
      for (const column of this.columns) addCells(column, block);
      this.gatheredRows += block.count;
      if (this.columns.reduce((bytes, { values }) => bytes + values.length, 0) < GROUP_BYTES)
        continue;
      if (this.endGroup().length >= MAX_PART_BYTES) this.publish();
    }
  }

  /** It also shows the rows to readers. */
  mark(): FileEnd {
    this.open();
    if (this.gatheredRows > 0) this.endGroup();
    // Even with no rows there is a part, so that readers find the columns.
    if (this.draft || !this.last) this.publish();
    this.requireLast();
    return this.end!;
  }

  close(): void {
    if (!this.draft) return;
    fs.closeSync(this.draft.descriptor);
    fs.rmSync(join(this.folder, DRAFT_NAME), { force: true });
  }

  private pathOf({ number }: Pick<Part, 'number'>): string {
    return join(this.folder, nameOfPart(number));
  }

  /** Takes away what came after the checkpoint, the latest first. */
  private open(): void {
    if (this.isOpen) return;
    this.isOpen = true;
    if (!statOf(this.folder)) fs.mkdirSync(this.folder);
    syncFolder(dirname(resolve(this.folder)));
    fs.rmSync(join(this.folder, DRAFT_NAME), { force: true });
    for (const number of partsIn(this.folder).reverse()) {
      if (number > (this.last?.number ?? 0)) fs.rmSync(this.pathOf({ number }));
    }
    if (!this.hasSurplus) return;
    this.beginDraft(true);
    this.publish();
  }

  private requireLast(): void {
    if (!this.last || Number(statOf(this.pathOf(this.last))?.size) === this.lastSize) return;
    throw new StreamError(
      `${this.pathOf(this.last)} was moved, deleted or changed while events were being written. ` +
        'The last checkpoint stands: put the part back, and run the command again',
    );
  }

  private beginDraft(extendsLast: boolean): NonNullable<ParquetFolder['draft']> {
    const { last } = this;
    const path = join(this.folder, DRAFT_NAME);
    this.requireLast();
    if (last && extendsLast) {
      fs.copyFileSync(this.pathOf(last), path);
      fs.truncateSync(path, last.length);
    } else fs.writeFileSync(path, PARQUET_MAGIC);
    const part =
      last && extendsLast
        ? last
        : {
            number: (last?.number ?? 0) + 1,
            bytesBefore: (last?.bytesBefore ?? 0) + this.lastSize,
            groups: [],
            length: PARQUET_MAGIC.length,
          };
    return (this.draft = { part, descriptor: fs.openSync(path, 'a+') });
  }

  private endGroup(): Part {
    const { length = Infinity, groups = [] } = this.last ?? {};
    const isLastSmall = length < SMALL_PART_BYTES && groups.length < SMALL_PART_GROUPS;
    const { part, descriptor } = this.draft ?? this.beginDraft(isLastSmall);
    const write = (bytes: Uint8Array): void => {
      fs.writeFileSync(descriptor, bytes);
      part.length += bytes.length;
    };
    part.groups.push(writeRowGroup(this.columns, this.gatheredRows, part.length, write));
    this.gatheredRows = 0;
    return part;
  }

  private publish(): void {
    const { part, descriptor } = this.draft ?? this.beginDraft(false);
    const footer = footerOf(this.columns, part.groups);
    fs.writeFileSync(descriptor, footer);
    fs.fsyncSync(descriptor);
    const { number: parts, bytesBefore: bytesBeforeLast, groups } = part;
    const parquet = { parts, bytesBeforeLast, groupsInLast: groups.length };
    this.end = { ...endOf(descriptor, part.length), parquet };
    this.draft = undefined;
    fs.closeSync(descriptor);
    fs.renameSync(join(this.folder, DRAFT_NAME), this.pathOf(part));
    syncFolder(this.folder);
    this.last = part;
    this.lastSize = part.length + footer.length;
  }
}

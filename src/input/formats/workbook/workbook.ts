// The parts of an xlsx workbook that its sheets refer to (ECMA-376, SpreadsheetML).
import { posix } from 'node:path';
import type { Allowance } from '../../bytes/allowance.js';
import type { ArchiveFile } from '../../bytes/archive-file.js';
import type { ByteStream } from '../../bytes/byte-stream.js';
import { Refusal, brokenArchive } from '../../faults.js';
import { MAX_SHEETS, MAX_WORKBOOK_INDEX_BYTES } from '../../limits.js';
import { type Attributes, type XmlHandler, XmlReader } from '../documents/xml.js';
import { isDateFormat } from './cell-values.js';
import { SharedStrings } from './shared-strings.js';

export interface Sheet {
  readonly name: string;
  readonly isHidden: boolean;
  /** Its member of the zip file. */
  readonly part: string;
}

/** A line of a part's XML would be taken for a row. */
export function withoutLine(error: unknown): unknown {
  return error instanceof Refusal && error.line !== undefined ? new Refusal(error.message) : error;
}

export class Workbook {
  readonly sheets: Sheet[] = [];
  readonly strings = new SharedStrings();
  /** For each style of cell, whether it shows a number as a date. */
  readonly dateStyles: boolean[] = [];
  countsFrom1904 = false;

  constructor(
    private readonly archive: ArchiveFile,
    private readonly allowance: Allowance,
  ) {}

  async open(): Promise<void> {
    const parts = new Map<string | undefined, { kind: string; part: string }>();
    await this.readIndex('xl/_rels/workbook.xml.rels', (name, { Id, Type = '', Target = '' }) => {
      const part = posix.resolve('/xl', Target).slice(1);
      if (name === 'Relationship') parts.set(Id, { kind: posix.basename(Type), part });
    });
    await this.readIndex('xl/workbook.xml', (name, attributes) => {
      if (name === 'workbookPr')
        this.countsFrom1904 ||= /^(1|true)$/.test(attributes.date1904 ?? '');
      if (name !== 'sheet') return;
      const [, id] = Object.entries(attributes).find(([key]) => key.endsWith(':id')) ?? [];
      // Old modules of macros are listed as sheets, with an empty id.
      if (id === '') return;
      const { kind, part } = parts.get(id) ?? damaged('a sheet has no part');
      const isHidden = (attributes.state ?? 'visible') !== 'visible';
      if (kind === 'worksheet') this.sheets.push({ name: attributes.name ?? '', isHidden, part });
    });
    if (this.sheets.length > MAX_SHEETS)
      throw new Refusal(`there are more than the limit of ${MAX_SHEETS} sheets; save one as CSV`);
    const partOf = (wanted: string): string | undefined =>
      [...parts.values()].find(({ kind }) => kind === wanted)?.part;
    const [styles, strings] = [partOf('styles'), partOf('sharedStrings')];
    // Some writers name these parts and then leave them out, having no use for them.
    if (styles && this.archive.members.has(styles)) await this.readStyles(styles);
    if (strings && this.archive.members.has(strings)) await this.read(strings, this.strings);
  }

  bytesOf(part: string): ByteStream {
    const member = this.archive.members.get(part) ?? damaged(`${part} is missing`);
    this.allowance.require(member.size);
    return this.allowance.spendOn(member.bytes());
  }

  private async readStyles(part: string): Promise<void> {
    const codes = new Map<number, string | undefined>();
    let isInCellStyles = false;
    await this.readIndex(part, (name, { numFmtId, formatCode }) => {
      const id = Number(numFmtId);
      if (name === 'numFmt' && !codes.has(id)) codes.set(id, formatCode);
      if (name === 'cellXfs' || name === 'cellStyleXfs') isInCellStyles = name === 'cellXfs';
      if (name === 'xf' && isInCellStyles) this.dateStyles.push(isDateFormat(id, codes.get(id)));
    });
  }

  private readIndex(
    part: string,
    open: (name: string, attributes: Attributes) => void,
  ): Promise<void> {
    if ((this.archive.members.get(part)?.size ?? 0) > MAX_WORKBOOK_INDEX_BYTES) {
      throw new Refusal(
        `${part} is over the limit of ${MAX_WORKBOOK_INDEX_BYTES >> 20} MiB; save the sheet as CSV`,
      );
    }
    return this.read(part, { open });
  }

  private async read(part: string, handler: XmlHandler): Promise<void> {
    const xml = new XmlReader(handler);
    try {
      for await (const bytes of this.bytesOf(part)) xml.write(bytes);
      xml.end();
    } catch (error) {
      throw withoutLine(error);
    }
  }
}

export function damaged(cause: string): never {
  throw brokenArchive('xlsx', false, cause);
}

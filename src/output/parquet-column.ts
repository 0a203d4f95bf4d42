// One column's cells, gathered as the bytes of a plain Parquet page.
//
// Parquet stores only a column's innermost values, each with two levels. The definition level counts
// the nullable cells and the lists around the value that are really there. The repetition level says
// which of those lists the value continues, or is 0 where a row begins.
import type { SchemaElement } from 'hyparquet';
import { LimitError } from '../errors.js';
import type { IdTable } from '../graph/ids/id-table.js';
import { ByteWriter, type TextStyle } from './byte-writer.js';
import type { ColumnType } from './column-types.js';
import { cellOf } from './formats.js';
import { writeId } from './id-lines.js';

const TEXT = {
  type: 'BYTE_ARRAY',
  converted_type: 'UTF8',
  logical_type: { type: 'STRING' },
} as const;

const VALUES = {
  integer: { type: 'INT64' },
  double: { type: 'DOUBLE' },
  truth: { type: 'BOOLEAN' },
  text: TEXT,
  texts: TEXT,
} as const;

const AS_IT_IS: TextStyle = { plain: new Uint8Array(256).fill(1), escape: (text) => text };

/** Bytes of 0 or 1, eight to a byte. */
function packed(bits: Uint8Array): Uint8Array {
  const bytes = new Uint8Array(Math.ceil(bits.length / 8));
  for (let i = 0; i < bits.length; i++) bytes[i >> 3] |= bits[i] << (i & 7);
  return bytes;
}

/** Levels as runs of equal ones, so a column without nulls has a single run. */
class Levels {
  private readonly runs = new ByteWriter();
  private level = 0;
  private runLength = 0;

  add(level: number, count: number): void {
    if (level !== this.level) this.endRun();
    this.level = level;
    this.runLength += count;
  }

  /** The runs, after their length. It empties the levels. */
  take(): Uint8Array[] {
    this.endRun();
    const length = Buffer.alloc(4);
    length.writeUInt32LE(this.runs.length);
    return [length, this.runs.take()];
  }

  private endRun(): void {
    if (this.runLength === 0) return;
    let header = 2 * this.runLength;
    for (; header >= 0x80; header >>>= 7) this.runs.byte(0x80 | (header & 0x7f));
    this.runs.byte(header);
    this.runs.byte(this.level);
    this.runLength = 0;
  }
}

export class ParquetColumn {
  readonly values = new ByteWriter();
  /** The columns that have pages: this one, or else those inside its rows. */
  readonly leaves: readonly ParquetColumn[];
  /** The names from the top of the schema down to its values. */
  readonly path: readonly string[];
  private readonly fields: readonly ParquetColumn[] | undefined;
  private readonly isList: boolean;
  /** The definition level of a cell that is not null. A list's entry has one more. */
  private readonly presence: number;
  /** The lists around its values, which is the repetition level that continues the innermost. */
  private readonly depth: number;
  private readonly repetitions = new Levels();
  private readonly definitions = new Levels();
  private levelCount = 0;

  constructor(
    readonly name: string,
    readonly type: ColumnType,
    private readonly isNullable = false,
    outer?: ParquetColumn,
  ) {
    this.isList = type === 'texts' || typeof type === 'object';
    this.presence = (outer ? outer.presence + 1 : 0) + Number(isNullable);
    this.depth = (outer?.depth ?? 0) + Number(this.isList);
    this.path = [...(outer?.path ?? []), name, ...(this.isList ? ['list', 'element'] : [])];
    this.fields =
      typeof type === 'object'
        ? Object.entries(type).map((field) => new ParquetColumn(...field, isNullable, this))
        : undefined;
    this.leaves = this.fields?.flatMap(({ leaves }) => leaves) ?? [this];
  }

  /** From the column down to its leaves. */
  get schema(): SchemaElement[] {
    const { name, type, fields = [] } = this;
    const cell = { name, repetition_type: this.isNullable ? 'OPTIONAL' : 'REQUIRED' } as const;
    const value = typeof type === 'object' ? { num_children: fields.length } : VALUES[type];
    if (!this.isList) return [{ ...cell, ...value }];
    return [
      { ...cell, num_children: 1, converted_type: 'LIST' },
      { name: 'list', repetition_type: 'REPEATED', num_children: 1 },
      { name: 'element', repetition_type: 'REQUIRED', ...value },
      ...fields.flatMap(({ schema }) => schema),
    ];
  }

  /** Takes a cell of a row, and throws unless the column's type holds it exactly. */
  add(cell: unknown, repetition = 0): void {
    const { presence, fields, depth } = this;
    if (this.isNullable && (cell === undefined || cell === null)) {
      for (const leaf of this.leaves) leaf.addLevels(repetition, presence - 1, 1);
    } else if (!this.isList) {
      this.addLevels(repetition, presence, 1);
      this.addValue(cell);
    } else if (!Array.isArray(cell)) {
      throw this.misfit(cell);
    } else if (cell.length === 0 || !fields) {
      this.beginList(cell.length, repetition);
      for (const entry of cell) this.addValue(entry);
    } else {
      for (let i = 0; i < cell.length; i++) {
        for (const field of fields) field.add(cellOf(cell[i], field.name), i ? depth : repetition);
      }
    }
  }

  /** Takes every `stride`th vertex from `start` to `end`, for a column of text. */
  addIds(ids: IdTable, vertices: Int32Array, start: number, end: number, stride: number): void {
    const { values } = this;
    this.addLevels(0, this.presence, Math.ceil((end - start) / stride));
    // Sorted rows often repeat an id, which is then copied and not spelt again.
    for (let at = start, previous = -1, from = 0, to = 0; at < end; at += stride) {
      if (vertices[at] === previous) values.repeat(from, to);
      else {
        from = this.beginText();
        writeId(values, ids, (previous = vertices[at]), AS_IT_IS);
        to = this.endText(from);
      }
    }
  }

  /** For a column that is never null: of integers of 0 or more, of doubles, or of truths as 0 and 1. */
  addNumbers(cells: Float64Array): void {
    const { values, type } = this;
    const length = type === 'truth' ? cells.length : 8 * cells.length;
    values.reserve(length);
    const [{ buffer }, at] = [values.bytes, values.length];
    values.length += length;
    if (type === 'truth') return values.bytes.set(cells, at);
    if (type === 'double') return new Float64Array(buffer, at).set(cells);
    const words = new Uint32Array(buffer, at);
    for (let i = 0; i < cells.length; i++) {
      words[2 * i] = cells[i];
      words[2 * i + 1] = cells[i] * 2 ** -32;
    }
  }

  /** For a column that is never null, or after `beginList`. A number stands for its digits. */
  addText(text: string | number): void {
    const start = this.beginText();
    if (typeof text === 'number') this.values.number(text);
    else this.values.styled(text, AS_IT_IS);
    this.endText(start);
  }

  /** The next so many texts are one cell. */
  beginList(length: number, repetition = 0): void {
    const { presence } = this;
    if (length === 0) for (const leaf of this.leaves) leaf.addLevels(repetition, presence, 1);
    if (length > 0) this.addLevels(repetition, presence + 1, 1);
    if (length > 1) this.addLevels(this.depth, presence + 1, length - 1);
  }

  /** Empties a leaf. The page is valid until the next cell is added. */
  takePage(rows: number): { page: Uint8Array; count: number } {
    const { depth, levelCount } = this;
    const values = this.type === 'truth' ? packed(this.values.take()) : this.values.take();
    this.levelCount = 0;
    if (depth === 0 && !this.isNullable) return { page: values, count: rows };
    const levels = [...(depth > 0 ? this.repetitions.take() : []), ...this.definitions.take()];
    return { page: Buffer.concat([...levels, values]), count: levelCount };
  }

  private addLevels(repetition: number, definition: number, count: number): void {
    if (this.depth > 0) this.repetitions.add(repetition, count);
    this.definitions.add(definition, count);
    this.levelCount += count;
  }

  private addValue(cell: unknown): void {
    const { type, values } = this;
    if (typeof cell === 'string' && (type === 'text' || type === 'texts')) this.addText(cell);
    else if (type === 'integer' && Number.isSafeInteger(cell)) values.int64(cell as number);
    else if (type === 'double' && typeof cell === 'number') values.double(cell);
    else if (type === 'truth' && typeof cell === 'boolean') values.byte(Number(cell));
    else if (type !== 'integer' || typeof cell !== 'bigint') throw this.misfit(cell);
    else if (BigInt.asIntN(64, cell) === cell) values.bigInt64(cell);
    else {
      throw new LimitError(
        `a ${this.name} of ${String(cell).length} digits is past Parquet's 64-bit integers, so ` +
          'nothing was saved. --format csv, tsv and jsonl keep every digit',
      );
    }
  }

  /** Leaves room for the text's length, and returns where that is. */
  private beginText(): number {
    this.values.reserve(4);
    return (this.values.length += 4) - 4;
  }

  private endText(start: number): number {
    const { values } = this;
    values.setWord(start, values.length - start - 4);
    return values.length;
  }

  private misfit(cell: unknown): Error {
    const type = this.fields ? 'rows' : this.type;
    return new Error(
      `the column ${this.name} is of ${type}, but a cell is the ${typeof cell} ${cell}`,
    );
  }
}

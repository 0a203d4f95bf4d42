// An Arrow file (Feather) or stream, by way of flechette. That wants all its bytes at once, so the
// messages are found here and handed over a few at a time.
import { CompressionType, setCompressionCodec, tableFromIPC } from '@uwdata/flechette';
import { decompress as unzstd } from 'fzstd';
import lz4 from 'lz4js';
import type { OpenFile } from '../bytes/open-file.js';
import { Refusal, brokenArchive } from '../faults.js';
import type { Column, ColumnarFile } from './columns.js';

const MAGIC = 'ARROW1';
/** With its padding. */
const MAGIC_BYTES = 8;
const CONTINUATION = -1;

const enum MessageKind {
  Schema = 1,
  Dictionary,
  Rows,
}

/** Dictionaries are decoded anew for each group, so small batches are gathered up to these. */
const GROUP_ROWS = 1 << 20;
const GROUP_BYTES = 64 << 20;

interface Message {
  readonly kind: MessageKind;
  readonly start: number;
  readonly end: number;
  readonly rows: number;
}

function encode(): never {
  throw new Error('Arrow is only read');
}
setCompressionCodec(CompressionType.LZ4_FRAME, {
  encode,
  decode: (bytes, length) => lz4.decompress(bytes, length),
});
setCompressionCodec(CompressionType.ZSTD, { encode, decode: (bytes) => unzstd(bytes).slice() });

/** Where a field of the FlatBuffers table at `table` lies, or 0 if it has its default. */
function fieldAt(bytes: Buffer, table: number, field: number): number {
  const fields = table - bytes.readInt32LE(table);
  const slot = 4 + 2 * field;
  const offset = slot < bytes.readUInt16LE(fields) ? bytes.readUInt16LE(fields + slot) : 0;
  return offset && table + offset;
}

/** The fields are those of `Message` and `RecordBatch` in Arrow's Message.fbs. */
function describeMessage(metadata: Buffer): { kind: MessageKind; bodyBytes: number; rows: number } {
  const longAt = (at: number): number => at && Number(metadata.readBigUInt64LE(at));
  const [kindAt, headerAt, bodyAt] = [1, 2, 3].map((field) =>
    fieldAt(metadata, metadata.readUInt32LE(0), field),
  );
  const kind: MessageKind = metadata[kindAt];
  const header = headerAt + metadata.readUInt32LE(headerAt);
  return {
    kind,
    bodyBytes: longAt(bodyAt),
    rows: kind === MessageKind.Rows ? longAt(fieldAt(metadata, header, 0)) : 0,
  };
}

export class ArrowFile implements ColumnarFile {
  readonly format = 'arrow';
  readonly byteLength: number;
  groups: number[] = [];
  /** For each group: the schema, the dictionaries so far, and its own batches. */
  private readonly parts: Message[][] = [];

  constructor(private readonly file: OpenFile) {
    this.byteLength = file.size;
  }

  async guarded<T>(_: number, work: () => Promise<T>): Promise<T> {
    try {
      return await work();
    } catch (error) {
      throw error instanceof Refusal ? error : brokenArchive('Arrow', false, error);
    }
  }

  async open(): Promise<string[]> {
    const context: Message[] = [];
    let groupStart = -Infinity;
    for (const message of this.messages()) {
      if (message.kind !== MessageKind.Rows) {
        context.push(message);
        groupStart = -Infinity;
        continue;
      }
      if (message.end - groupStart > GROUP_BYTES || this.groups.at(-1)! >= GROUP_ROWS) {
        this.parts.push([...context]);
        this.groups.push(0);
        groupStart = message.start;
      }
      this.parts.at(-1)!.push(message);
      this.groups[this.groups.length - 1] += message.rows;
    }
    if (context[0]?.kind !== MessageKind.Schema) throw new Error('it has no schema');
    return this.tableOf([context[0]]).schema.fields.map(({ name }) => name);
  }

  async columns(names: string[], rowStart: number, rowEnd: number): Promise<Column[]> {
    let [group, first] = [0, 0];
    while (first + this.groups[group] <= rowStart) first += this.groups[group++];
    const table = this.tableOf(this.parts[group]);
    return names.map((name) => {
      const column = table.getChild(name);
      return Array.from({ length: rowEnd - rowStart }, (_, row) =>
        column.at(rowStart - first + row),
      );
    });
  }

  textOf(value: string): string {
    return value;
  }

  private tableOf(messages: Message[]): ReturnType<typeof tableFromIPC> {
    // Arrays are laid over the bytes, which must therefore be aligned.
    const read = ({ start, end }: Message): Buffer =>
      this.file.read(start, end - start, Buffer.alloc(end - start));
    return tableFromIPC(messages.map(read), { useBigInt: true, useDate: true });
  }

  private *messages(): Generator<Message> {
    const { file, byteLength } = this;
    const isMarkedAt = (at: number): boolean =>
      at >= 0 && file.read(at, MAGIC.length).toString('latin1') === MAGIC;
    let [start, last] = [0, byteLength];
    if (isMarkedAt(0)) {
      const trailer = byteLength - MAGIC.length - 4;
      if (trailer < MAGIC_BYTES || !isMarkedAt(trailer + 4)) throw brokenArchive('Arrow', true);
      [start, last] = [MAGIC_BYTES, trailer - file.read(trailer, 4).readInt32LE()];
    }
    while (start < last) {
      const prefix = file.read(start, 8);
      const skipped = prefix.length >= 4 && prefix.readInt32LE() === CONTINUATION ? 8 : 4;
      if (prefix.length < skipped) throw brokenArchive('Arrow', true);
      const length = prefix.readUInt32LE(skipped - 4);
      if (length === 0) return;
      if (start + skipped + length > last) throw brokenArchive('Arrow', true);
      const { kind, bodyBytes, rows } = describeMessage(file.read(start + skipped, length));
      const end = start + skipped + length + bodyBytes;
      if (end > last) throw brokenArchive('Arrow', true);
      yield { kind, start, end, rows };
      start = end;
    }
  }
}

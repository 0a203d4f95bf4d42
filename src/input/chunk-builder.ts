// Collects records in scratch arrays, which the byte scanners also write to directly.
import { decodeId, smallIntegerOf } from '../graph/id-table.js';
import type { PlainRecord, RecordChunk } from './records.js';

type Scratch = Int32Array | Uint32Array | Uint8Array | Float64Array;

function grown<T extends Scratch>(array: T, length: number): T {
  if (length <= array.length) return array;
  const larger = new (array.constructor as new (length: number) => T)(2 * length);
  larger.set(array);
  return larger;
}

const encoder = new TextEncoder();

export class ChunkBuilder {
  count = 0;
  textCount = 0;
  ends = new Int32Array(0);
  text = new Uint8Array(0);
  textOffsets = new Uint32Array(1);
  times = new Float64Array(0);
  lines = new Float64Array(0);
  /** The line that `add` gives its records. */
  line = 0;
  removals = new Uint8Array(0);
  skippedAt: number[] = [];

  constructor(
    readonly hasTimes = false,
    readonly hasRemovals = false,
  ) {}

  /** Makes room for this many more records and bytes of text. */
  reserve(records: number, textBytes: number): void {
    const count = this.count + records;
    this.ends = grown(this.ends, 2 * count);
    if (this.hasTimes) this.times = grown(this.times, count);
    if (this.hasTimes) this.lines = grown(this.lines, count);
    if (this.hasRemovals) this.removals = grown(this.removals, count);
    if (textBytes === 0) return;
    this.textOffsets = grown(this.textOffsets, this.textCount + 2 * records + 1);
    this.text = grown(this.text, this.textOffsets[this.textCount] + textBytes);
  }

  /** Adds a record. An id given as a number must be a small integer. */
  add(source: string | number, target: string | number, time = 0, removal = false): void {
    const length = (id: string | number): number => (typeof id === 'string' ? id.length : 0);
    this.reserve(1, 3 * (length(source) + length(target)));
    this.ends[2 * this.count] = this.code(source);
    this.ends[2 * this.count + 1] = this.code(target);
    if (this.hasTimes) this.times[this.count] = time;
    if (this.hasTimes) this.lines[this.count] = this.line;
    if (this.hasRemovals) this.removals[this.count] = Number(removal);
    this.count++;
  }

  private code(id: string | number): number {
    if (typeof id === 'number') return id;
    const value = smallIntegerOf(id);
    if (value >= 0) return value;
    const start = this.textOffsets[this.textCount];
    const { written } = encoder.encodeInto(id, this.text.subarray(start));
    this.textOffsets[this.textCount + 1] = start + written;
    return ~this.textCount++;
  }

  /** Copies the records out, but for the first `pass`, and starts afresh. */
  take(pass = 0): RecordChunk {
    const { count, textCount, skippedAt } = this;
    const chunk: RecordChunk = {
      count,
      ends: this.ends.slice(0, 2 * count),
      text: this.text.slice(0, this.textOffsets[textCount]),
      textOffsets: this.textOffsets.slice(0, textCount + 1),
      ...(this.hasTimes && {
        times: this.times.slice(0, count),
        lines: this.lines.slice(0, count),
      }),
      ...(this.hasRemovals && { removals: this.removals.slice(0, count) }),
      ...(skippedAt.length > 0 && { skippedAt }),
    };
    this.count = this.textCount = 0;
    this.skippedAt = [];
    if (pass === 0) return chunk;
    this.skippedAt = skippedAt.map((at) => at - pass);
    const rest = this.addAll(plainRecords(chunk).slice(pass)).take();
    return chunk.lines ? { ...rest, lines: chunk.lines.slice(pass) } : rest;
  }

  addAll(records: readonly PlainRecord[]): this {
    for (const { source, target, time, removal } of records)
      this.add(source, target, time, removal);
    return this;
  }
}

export function plainRecords(chunk: RecordChunk): PlainRecord[] {
  const { ends, text, textOffsets, times, removals } = chunk;
  const id = (code: number): string =>
    code >= 0 ? String(code) : decodeId(text, textOffsets[~code], textOffsets[~code + 1]);
  return Array.from({ length: chunk.count }, (_, i) => ({
    source: id(ends[2 * i]),
    target: id(ends[2 * i + 1]),
    ...(times && { time: times[i] }),
    ...(removals && { removal: removals[i] === 1 }),
  }));
}

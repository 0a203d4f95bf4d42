// Collects records in scratch arrays, which the byte scanners also write to directly.
import { decodeId, smallIntegerOf } from '../graph/ids/id-table.js';
import type { EndsRing } from './ends-ring.js';
import type { Layout } from './layout.js';
import type { RecordChunk } from './records.js';
import type { PlainRecord } from './position.js';
import { withSides } from './sides.js';

type Scratch = Int32Array | Uint32Array | Uint8Array | Float64Array;

function grown<T extends Scratch>(array: T, length: number): T {
  if (length <= array.length) return array;
  const larger = new (array.constructor as new (length: number) => T)(2 * length);
  larger.set(array);
  return larger;
}

/** Of each declared vertex: its id as `ends` would code it, the records before it, and its side. */
type Declared = Record<'codes' | 'at' | 'ends', number[]>;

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
  private declared: Declared = { codes: [], at: [], ends: [] };

  constructor(
    readonly hasTimes = false,
    readonly hasRemovals = false,
    private readonly sides?: Layout['sides'],
  ) {}

  static for({ columns, names, sides }: Layout): ChunkBuilder {
    const roles = columns ?? names;
    return new ChunkBuilder(roles?.time !== undefined, roles?.op !== undefined, sides);
  }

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

  /** Adds a record of another chunk. */
  addFrom(chunk: RecordChunk, record: number, time: number): void {
    this.reserve(1, 0);
    for (let end = 0; end < 2; end++) {
      const code = chunk.ends[2 * record + end];
      const own = code >= 0 ? code : this.copyText(chunk, ~code);
      this.ends[2 * this.count + end] = own;
    }
    if (this.hasTimes) this.times[this.count] = time;
    if (this.hasRemovals) this.removals[this.count] = chunk.removals![record];
    this.count++;
  }

  private copyText({ text, textOffsets }: RecordChunk, k: number): number {
    this.reserve(1, textOffsets[k + 1] - textOffsets[k]);
    let at = this.textOffsets[this.textCount];
    for (let i = textOffsets[k]; i < textOffsets[k + 1]; i++) this.text[at++] = text[i];
    this.textOffsets[this.textCount + 1] = at;
    return ~this.textCount++;
  }

  /** Adds a vertex after the records so far. Of two sides, it is on that of the sources (`end` 0) or the targets. */
  declare(id: string | number, end = 0): void {
    if (typeof id === 'string') this.reserve(1, 3 * id.length);
    this.declared.codes.push(this.code(id));
    this.declared.at.push(this.count);
    this.declared.ends.push(end);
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
  take(pass = 0, ring?: EndsRing): RecordChunk {
    const ends = this.ends.subarray(2 * pass, 2 * this.count);
    const { count, textCount, skippedAt, declared, sides } = this;
    const chunk: RecordChunk = {
      count: count - pass,
      ends: ring?.copy(ends) ?? ends.slice(),
      text: this.text.slice(0, this.textOffsets[textCount]),
      textOffsets: this.textOffsets.slice(0, textCount + 1),
      ...(this.hasTimes && {
        times: this.times.slice(pass, count),
        lines: this.lines.slice(pass, count),
      }),
      ...(this.hasRemovals && { removals: this.removals.slice(pass, count) }),
      ...(skippedAt.length > 0 && { skippedAt: skippedAt.map((at) => at - pass) }),
      ...(declared.codes.length > 0 && { declared: Int32Array.from(declared.codes) }),
      ...(declared.at.at(-1) && { declaredAt: declared.at.map((at) => Math.max(0, at - pass)) }),
    };
    this.count = this.textCount = 0;
    this.skippedAt = [];
    this.declared = { codes: [], at: [], ends: [] };
    return sides ? withSides(chunk, sides, declared.ends) : chunk;
  }

  /** Whether `take` would give no record, bad line or vertex. */
  get isEmpty(): boolean {
    return this.count === 0 && this.skippedAt.length === 0 && this.declared.codes.length === 0;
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

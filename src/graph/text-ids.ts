// Ids that are not small integers. Each is an entry of 32-bit words in one array: its vertex, its
// length in bytes, then its bytes padded with zeros. A look-up costs two cache misses, one in the
// table and one in the entries, and compares whole words.
import { LimitError } from '../errors.js';
import type { Arena } from './arena.js';
import { HASH_SEED, IntTable } from './int-table.js';
import { MAX_ID_TEXT_BYTES } from './limits.js';
import { grown, shared } from './shared-memory.js';

const VERTEX = 0;
const LENGTH = 1;
const BYTES = 2;
const RELEASED = -1;

const entryWords = (byteLength: number): number => BYTES + ((byteLength + 3) >> 2);

export const viewOf = (bytes: Uint8Array): DataView =>
  new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);

const bytesOf = (words: Int32Array): Uint8Array =>
  new Uint8Array(words.buffer, words.byteOffset, Math.min(words.byteLength, MAX_ID_TEXT_BYTES));

function hashOf(words: Int32Array, entry: number): number {
  const end = entry + entryWords(words[entry + LENGTH]);
  let hash = HASH_SEED;
  for (let i = entry + LENGTH; i < end; i++) {
    hash = Math.imul(hash ^ words[i], 0x2c1b3c6d);
    hash ^= hash >>> 15;
  }
  return hash;
}

/** Entries laid out as the stored ones are, for ids that are about to be looked up. */
export class TextProbes {
  words = shared(Int32Array, 1024);
  private used = 0;

  clear(): void {
    this.used = 0;
  }

  add(text: DataView, start: number, end: number): number {
    const probe = this.used;
    this.used += entryWords(end - start);
    if (this.used > this.words.length) this.words = grown(this.words, this.used);
    const { words } = this;
    words[probe + LENGTH] = end - start;
    let word = probe + BYTES;
    let at = start;
    for (; at + 4 <= end; at += 4) words[word++] = text.getInt32(at, true);
    if (at < end) {
      let rest = 0;
      for (let i = end - 1; i >= at; i--) rest = (rest << 8) | text.getUint8(i);
      words[word] = rest;
    }
    return probe;
  }

  hash(probe: number): number {
    return hashOf(this.words, probe);
  }
}

export class TextIds {
  words: Int32Array;
  /** From an id's hash to its entry. */
  readonly table: IntTable;
  private bytes: Uint8Array;
  /** Entry 0 is never used, so that callers may give 0 a meaning of their own. */
  private used = 1;
  private released = 0;

  constructor(private readonly arena: Arena) {
    this.words = arena.take(Int32Array, 0);
    this.bytes = bytesOf(this.words);
    this.table = new IntTable(0, arena);
  }

  get liveBytes(): number {
    return 4 * (this.used - this.released);
  }

  get isMostlyReleased(): boolean {
    return this.released * 2 > this.used;
  }

  touchEntry(hash: number): number {
    const entry = this.table.get(hash);
    return entry < 0 ? 0 : this.words[entry];
  }

  /** The probe's vertex, or -1. */
  find(probes: TextProbes, probe: number, hash: number): number {
    const { table, words } = this;
    const wanted = probes.words;
    const size = entryWords(wanted[probe + LENGTH]);
    for (let slot = table.first(hash); slot >= 0; slot = table.next(slot)) {
      const entry = table.valueAt(slot);
      let i = LENGTH;
      while (i < size && words[entry + i] === wanted[probe + i]) i++;
      if (i === size) return words[entry + VERTEX];
    }
    return -1;
  }

  /** Stores the probe as the vertex's id and returns its entry. */
  insert(probes: TextProbes, probe: number, hash: number, vertex: number): number {
    const size = entryWords(probes.words[probe + LENGTH]);
    const entry = this.used;
    if (entry + size > this.words.length) this.grow(entry + size);
    this.used += size;
    this.words[entry + VERTEX] = vertex;
    for (let i = LENGTH; i < size; i++) this.words[entry + i] = probes.words[probe + i];
    this.table.insert(hash, entry);
    return entry;
  }

  release(entry: number): void {
    this.table.delete(hashOf(this.words, entry), entry);
    this.words[entry + VERTEX] = RELEASED;
    this.released += entryWords(this.words[entry + LENGTH]);
  }

  /** Closes the gaps that released entries left, telling of each entry's new place. */
  compact(moved: (vertex: number, entry: number) => void): void {
    const { words, used } = this;
    this.table.reset(this.table.size);
    this.used = 1;
    this.released = 0;
    for (let entry = 1, size; entry < used; entry += size) {
      size = entryWords(words[entry + LENGTH]);
      if (words[entry + VERTEX] === RELEASED) continue;
      const place = this.used;
      for (let i = 0; i < size; i++) words[place + i] = words[entry + i];
      this.table.insert(hashOf(words, place), place);
      moved(words[place + VERTEX], place);
      this.used += size;
    }
  }

  lengthOf(entry: number): number {
    return this.words[entry + LENGTH];
  }

  /** Copies the entry's bytes to `target` and returns where they end. */
  copy(entry: number, target: Uint8Array, at: number): number {
    const length = this.lengthOf(entry);
    const start = 4 * (entry + BYTES);
    for (let i = 0; i < length; i++) target[at + i] = this.bytes[start + i];
    return at + length;
  }

  /** Id order: integers too large to be small ones come first, by value. */
  compare(a: number, b: number): number {
    const { bytes } = this;
    const lengthA = this.lengthOf(a);
    const lengthB = this.lengthOf(b);
    const isInteger = this.isInteger(a);
    if (isInteger !== this.isInteger(b)) return isInteger ? -1 : 1;
    if (isInteger && lengthA !== lengthB) return lengthA - lengthB;
    const startA = 4 * (a + BYTES);
    const startB = 4 * (b + BYTES);
    for (let i = 0; i < lengthA && i < lengthB; i++) {
      const difference = bytes[startA + i] - bytes[startB + i];
      if (difference !== 0) return difference;
    }
    return lengthA - lengthB;
  }

  private isInteger(entry: number): boolean {
    const start = 4 * (entry + BYTES);
    const end = start + this.lengthOf(entry);
    if (start === end || this.bytes[start] === 0x30) return false;
    for (let i = start; i < end; i++) {
      if (this.bytes[i] < 0x30 || this.bytes[i] > 0x39) return false;
    }
    return true;
  }

  private grow(needed: number): void {
    if (4 * needed > MAX_ID_TEXT_BYTES) {
      throw new LimitError(
        'the ids together pass the limit of 4 GiB. Use shorter ids, a --window, or `stream spark`',
      );
    }
    this.words = this.arena.grown(this.words, needed);
    this.bytes = bytesOf(this.words);
  }
}

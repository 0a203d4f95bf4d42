// Outside ids and the dense vertex numbers that stand for them. Numbers are given out in order of
// arrival and reused after a release; no result depends on them.
import { LimitError } from '../errors.js';
import type { Arena } from './arena.js';
import { ChangeSet } from './change-set.js';
import { smallIntegerOf } from './id-table.js';
import { IntList } from './int-list.js';
import { IntegerIndex } from './integer-index.js';
import { MAX_VERTICES } from './limits.js';
import { BLOCK, keep } from './prefetch.js';
import { grown, shared } from './shared-memory.js';
import { TextIds, TextProbes } from './text-ids.js';

/** The key of a vertex number that is not in use. */
export const VACANT = ~0;

/** The text that negative codes refer to: `~k` is `text[textOffsets[k] .. textOffsets[k + 1])`. */
export interface CodedText {
  readonly text: Uint8Array;
  readonly textOffsets: Uint32Array;
}

/** Ids looked up in one call: their cache lines are still at hand for those that prove new. */
const LOOKUPS_AT_ONCE = 4096;

export const viewOf = (bytes: Uint8Array): DataView =>
  new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);

export class Ids {
  /** For each vertex: its small integer id, `~entry` of its text id, or VACANT. */
  keys = shared(Int32Array, 0);
  /** Vertex numbers run from 0 to here. Some may be vacant. */
  slots = 0;
  readonly texts = new TextIds();
  readonly changes: ChangeSet;
  private readonly integers: IntegerIndex;
  private readonly lookups: Int32Array;
  private readonly vacancies = new IntList();
  private readonly probes = new TextProbes();
  private readonly blockProbes = new Int32Array(BLOCK);
  private readonly blockHashes = new Int32Array(BLOCK);

  constructor(private readonly arena: Arena) {
    this.changes = new ChangeSet(arena);
    this.integers = new IntegerIndex(arena);
    this.lookups = arena.take(Int32Array, LOOKUPS_AT_ONCE);
  }

  get count(): number {
    return this.slots - this.vacancies.length;
  }

  /** Writes the vertices of `codes[from .. to)` to `vertices` at `at`, making those that are new. */
  intern(
    source: CodedText,
    codes: Int32Array,
    from: number,
    to: number,
    vertices: Int32Array,
    at: number,
  ): void {
    const text = source.textOffsets.length > 1 ? viewOf(source.text) : undefined;
    const areMostlyDirect = !text && 2 * this.integers.sparse.size < this.count;
    if (areMostlyDirect && to - from >= BLOCK) {
      return this.internDirectly(codes.subarray(from, to), vertices, at);
    }
    for (let start = from; start < to; start += BLOCK) {
      const end = Math.min(to, start + BLOCK);
      if (text) this.loadTexts(text, source.textOffsets, codes, start, end);
      this.loadIntegers(codes, start, end);
      for (let i = start; i < end; i++) {
        vertices[at + i - from] =
          codes[i] >= 0
            ? this.internInteger(codes[i])
            : this.internText(this.blockProbes[i - start], this.blockHashes[i - start]);
      }
    }
  }

  /** The id's vertex, or -1. */
  find(id: string): number {
    const integer = smallIntegerOf(id);
    if (integer >= 0) return this.integers.get(integer);
    const bytes = Buffer.from(id);
    this.probes.clear();
    const probe = this.probes.add(viewOf(bytes), 0, bytes.length);
    return this.texts.find(this.probes, probe, this.probes.hash(probe));
  }

  idOf(vertex: number): string {
    const key = this.keys[vertex];
    if (key >= 0) return String(key);
    const bytes = Buffer.allocUnsafe(this.texts.lengthOf(~key));
    this.texts.copy(~key, bytes, 0);
    return bytes.toString();
  }

  /** Id order. */
  compare(u: number, v: number): number {
    const a = this.keys[u];
    const b = this.keys[v];
    if (a >= 0) return b >= 0 ? a - b : -1;
    return b >= 0 ? 1 : this.texts.compare(~a, ~b);
  }

  release(vertex: number): void {
    const key = this.keys[vertex];
    if (key >= 0) this.integers.delete(key, vertex);
    this.vacate(vertex);
    this.vacancies.push(vertex);
    this.changes.add(vertex);
  }

  /** Restoring from a checkpoint: make the slots, fill them in any order, then finish. */
  beginRestore(slots: number): void {
    this.fit(slots);
    this.slots = slots;
    this.keys.fill(VACANT, 0, slots);
  }

  /** `key` is a small integer id, or VACANT. */
  restoreKey(vertex: number, key: number): void {
    this.vacate(vertex);
    this.keys[vertex] = key;
  }

  restoreText(vertex: number, text: DataView, start: number, end: number): void {
    this.vacate(vertex);
    this.probes.clear();
    const probe = this.probes.add(text, start, end);
    this.keys[vertex] = ~this.texts.insert(this.probes, probe, this.probes.hash(probe), vertex);
  }

  finishRestore(): void {
    this.integers.rebuild(this.keys.subarray(0, this.slots));
    for (let vertex = this.slots - 1; vertex >= 0; vertex--) {
      if (this.keys[vertex] === VACANT) this.vacancies.push(vertex);
    }
  }

  private vacate(vertex: number): void {
    const key = this.keys[vertex];
    this.keys[vertex] = VACANT;
    if (key >= VACANT) return;
    this.texts.release(~key);
    if (this.texts.isMostlyReleased) this.texts.compact((v, entry) => (this.keys[v] = ~entry));
  }

  private internDirectly(codes: Int32Array, vertices: Int32Array, at: number): void {
    const { integers } = this;
    for (let start = 0; start < codes.length; start += LOOKUPS_AT_ONCE) {
      const ids = codes.subarray(start, start + LOOKUPS_AT_ONCE);
      const found = this.lookups.subarray(0, ids.length);
      found.set(ids);
      if (this.arena.kernels.lookUpIntegers(integers.direct, integers.bound, found, ids.length)) {
        for (let i = found.indexOf(-1); i >= 0; i = found.indexOf(-1, i + 1)) {
          found[i] = this.internInteger(ids[i]);
        }
      }
      vertices.set(found, at + start);
    }
  }

  private loadIntegers(codes: Int32Array, start: number, end: number): void {
    const { direct, bound, sparse } = this.integers;
    let loaded = 0;
    for (let i = start; i < end; i++) {
      const id = codes[i];
      if (id >= 0) loaded ^= id < bound ? direct[id] : sparse.touch(id);
    }
    keep(loaded);
  }

  private loadTexts(
    text: DataView,
    offsets: Uint32Array,
    codes: Int32Array,
    start: number,
    end: number,
  ): void {
    const { probes, blockProbes, blockHashes, texts } = this;
    probes.clear();
    for (let i = start; i < end; i++) {
      if (codes[i] >= 0) continue;
      const probe = probes.add(text, offsets[~codes[i]], offsets[~codes[i] + 1]);
      blockProbes[i - start] = probe;
      blockHashes[i - start] = probes.hash(probe);
    }
    let loaded = 0;
    for (let i = 0; i < end - start; i++) loaded ^= texts.touchTable(blockHashes[i]);
    for (let i = 0; i < end - start; i++) loaded ^= texts.touchEntry(blockHashes[i]);
    keep(loaded);
  }

  private internInteger(id: number): number {
    const known = this.integers.get(id);
    return known >= 0 ? known : this.addInteger(id);
  }

  private addInteger(id: number): number {
    const vertex = this.newVertex();
    this.keys[vertex] = id;
    if (this.integers.sparse.isFull) this.integers.rebuild(this.keys.subarray(0, this.slots));
    else this.integers.insert(id, vertex);
    return vertex;
  }

  private internText(probe: number, hash: number): number {
    const known = this.texts.find(this.probes, probe, hash);
    if (known >= 0) return known;
    const vertex = this.newVertex();
    this.keys[vertex] = ~this.texts.insert(this.probes, probe, hash, vertex);
    return vertex;
  }

  private newVertex(): number {
    if (this.vacancies.length === 0 && this.slots === MAX_VERTICES) {
      throw new LimitError(
        `the graph passes the limit of ${MAX_VERTICES} vertices. Use a --window, or \`stream spark\``,
      );
    }
    const vertex = this.vacancies.length > 0 ? this.vacancies.pop() : this.slots++;
    if (vertex >= this.keys.length) this.fit(vertex + 1);
    this.changes.add(vertex);
    return vertex;
  }

  private fit(slots: number): void {
    this.keys = grown(this.keys, slots);
    this.changes.fit(this.keys.length);
  }
}

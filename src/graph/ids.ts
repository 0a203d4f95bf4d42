// Outside ids and the dense vertex numbers that stand for them. Numbers are given out in order of
// arrival and reused after a release; no result depends on them.
import { LimitError } from '../errors.js';
import type { Arena } from './arena.js';
import { ChangeSet } from './change-set.js';
import { smallIntegerOf } from './id-table.js';
import { IntList } from './int-list.js';
import { HASH_SEED } from './int-table.js';
import { IntegerIndex } from './integer-index.js';
import type { Crew } from './kernels/index.js';
import {
  type CodedText,
  IDS_PER_CHUNK,
  type LookupJob,
  lookUpCodes,
} from './kernels/look-up-ids.js';
import { MAX_VERTICES } from './limits.js';
import { grown, shared } from './shared-memory.js';
import { TextIds, TextProbes, viewOf } from './text-ids.js';

export type { CodedText };

/** The key of a vertex number that is not in use. */
export const VACANT = ~0;

/** Fewer ids than this are not worth a kernel's set-up. */
const MIN_LOOKUPS = 32;

/** Several times quicker than `indexOf` is on shared memory. */
function nextMissing(found: Int32Array, from: number): number {
  let i = from;
  for (const end = found.length - 8; i <= end; i += 8) {
    const first = found[i] | found[i + 1] | found[i + 2] | found[i + 3];
    if ((first | found[i + 4] | found[i + 5] | found[i + 6] | found[i + 7]) < 0) break;
  }
  while (i < found.length && found[i] >= 0) i++;
  return i;
}

export class Ids {
  /** For each vertex: its small integer id, `~entry` of its text id, or VACANT. */
  keys = shared(Int32Array, 0);
  /** Vertex numbers run from 0 to here. Some may be vacant. */
  slots = 0;
  readonly texts: TextIds;
  readonly changes: ChangeSet;
  readonly integers: IntegerIndex;
  private readonly vacancies = new IntList();
  private readonly probes = new TextProbes();
  /** A copy, in the arena, of the text of the chunk last looked up. */
  private staged: CodedText;
  private stagedFrom: CodedText | undefined;

  constructor(private readonly arena: Arena) {
    this.changes = new ChangeSet(arena);
    this.integers = new IntegerIndex(arena);
    this.texts = new TextIds(arena);
    this.staged = { text: arena.take(Uint8Array, 0), textOffsets: arena.take(Uint32Array, 0) };
  }

  get count(): number {
    return this.slots - this.vacancies.length;
  }

  /** Writes each code's vertex to `vertices`, an array of the arena, making those that are new. */
  intern(
    source: CodedText,
    codes: Int32Array,
    vertices: Int32Array,
    crew: Crew = this.arena,
  ): void {
    const text = viewOf(source.text);
    const internOne = (code: number): number =>
      code >= 0
        ? this.internInteger(code)
        : this.internText(text, source.textOffsets[~code], source.textOffsets[~code + 1]);
    if (codes.length < MIN_LOOKUPS) {
      for (let i = 0; i < codes.length; i++) vertices[i] = internOne(codes[i]);
      return;
    }
    const found = vertices.subarray(0, codes.length);
    found.set(codes);
    this.lookUp(source, found, crew);
    for (let i = nextMissing(found, 0); i < found.length; i = nextMissing(found, i + 1)) {
      found[i] = internOne(codes[i]);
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

  private lookUp(source: CodedText, codes: Int32Array, crew: Crew): void {
    const staged = this.arena.memory && this.stage(source);
    if (!staged || !this.arena.memory) return lookUpCodes(this, source, codes);
    const { direct, bound, sparse } = this.integers;
    const { table, words } = this.texts;
    const job: LookupJob = {
      ...staged,
      direct,
      bound,
      sparse: [sparse.slots, sparse.shift],
      table: [table.slots, table.shift],
      entries: words,
      seed: HASH_SEED,
      isAllDirect: source.textOffsets.length <= 1 && sparse.size === 0,
      codes,
    };
    crew.run('lookUpIds', job, Math.ceil(codes.length / IDS_PER_CHUNK));
  }

  /** A chunk is cut into many batches but never changes, so it is copied once. */
  private stage(source: CodedText): CodedText {
    if (source === this.stagedFrom) return this.staged;
    const text = this.arena.grown(this.staged.text, source.text.length);
    const textOffsets = this.arena.grown(this.staged.textOffsets, source.textOffsets.length);
    text.set(source.text);
    textOffsets.set(source.textOffsets);
    this.staged = { text, textOffsets };
    this.stagedFrom = source;
    return this.staged;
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

  private internText(text: DataView, start: number, end: number): number {
    this.probes.clear();
    const probe = this.probes.add(text, start, end);
    const hash = this.probes.hash(probe);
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

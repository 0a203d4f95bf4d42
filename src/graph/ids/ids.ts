// Outside ids and the dense vertex numbers that stand for them. Numbers are given out in order of
// arrival and reused after a release; no result depends on them.
import { LimitError } from '../../errors.js';
import type { Crew } from '../kernels/binding.js';
import { IDS_PER_CHUNK, Slot, VACANT } from '../kernels/layout.js';
import { MAX_VERTICES } from '../limits.js';
import type { Arena } from '../memory/arena.js';
import { ChangeLog } from '../memory/change-log.js';
import { Region } from '../memory/region.js';
import { smallIntegerOf } from './id-table.js';
import { IntegerIndex } from './integer-index.js';
import { TextIds } from './text-ids.js';

/** The text that negative codes refer to: `~k` is `text[textOffsets[k] .. textOffsets[k + 1])`. */
export interface CodedText {
  readonly text: Uint8Array;
  readonly textOffsets: Uint32Array;
}

/** Few enough that what their look-up loaded is still in the cache when the new ones are added. */
const IDS_PER_RUN = 2 ** 16;

/** Indexing restored integer ids costs about as much as this many scans of them. */
const SCANS_BEFORE_INDEXING = 16;

export class Ids {
  readonly texts: TextIds;
  readonly integers: IntegerIndex;
  readonly changes: ChangeLog;
  private readonly keyRegion: Region<Int32Array>;
  private readonly vacancies: Region<Int32Array>;
  private readonly missing: Region<Int32Array>;
  private readonly text: Region<Uint8Array>;
  private readonly textOffsets: Region<Uint32Array>;
  private readonly probe: Region<Uint8Array>;
  private staged: CodedText | undefined;
  /** Above 0 only while the restored integer ids have no index. */
  private scansLeft = 0;

  constructor(private readonly arena: Arena) {
    this.changes = new ChangeLog(arena, Slot.IdLog);
    this.integers = new IntegerIndex(arena);
    this.texts = new TextIds(arena);
    this.keyRegion = new Region(arena, Int32Array, Slot.Keys);
    this.vacancies = new Region(arena, Int32Array, Slot.Vacancies);
    this.missing = new Region(arena, Int32Array, Slot.Missing);
    this.text = new Region(arena, Uint8Array, Slot.Text);
    this.textOffsets = new Region(arena, Uint32Array, Slot.TextOffsets);
    this.probe = new Region(arena, Uint8Array, Slot.Probe);
    this.missing.replace(IDS_PER_RUN / 32);
  }

  /** For each vertex: its small integer id, `~entry` of its text id, or VACANT. */
  get keys(): Int32Array {
    return this.keyRegion.items;
  }

  /** Vertex numbers run from 0 to here. Some may be vacant. */
  get slots(): number {
    return this.arena.board[Slot.VertexSlots];
  }

  get count(): number {
    return this.slots - this.arena.board[Slot.VacancyCount];
  }

  /** Copies text to where the kernels read it. */
  stage(text: Uint8Array): void {
    this.text.fit(text.length, 0).set(text);
    this.staged = undefined;
  }

  /** Replaces each code, in an array of the arena, by its vertex, making those that are new. */
  intern(source: CodedText, codes: Int32Array, crew: Crew = this.arena): void {
    const { arena, texts, integers } = this;
    const { text, textOffsets } = source;
    if (textOffsets.length > 1) {
      // A chunk is cut into many batches but never changes, so it is copied once.
      if (source !== this.staged) {
        this.stage(text);
        this.textOffsets.fit(textOffsets.length, 0).set(textOffsets);
        this.staged = source;
      }
      texts.makeRoomFor(Math.min(codes.length, textOffsets.length), text.length);
    }
    for (let start = 0; start < codes.length; start += IDS_PER_RUN) {
      const run = codes.subarray(start, start + IDS_PER_RUN);
      this.fit(this.slots + run.length);
      arena.setRun(run, run.length);
      crew.run('lookUpIds', Math.ceil(run.length / IDS_PER_CHUNK));
      while (!arena.kernels.internMissing()) {
        if (!integers.sparse.hasRoomFor(1)) this.indexIntegers();
        texts.table.makeRoomFor(1);
        arena.setRun(run, run.length);
      }
    }
  }

  /** The id's vertex, or -1. */
  find(id: string): number {
    const integer = smallIntegerOf(id);
    if (this.scansLeft === 1) this.indexIntegers();
    if (integer >= 0 && this.scansLeft > 0) {
      this.scansLeft--;
      return this.keys.subarray(0, this.slots).indexOf(integer);
    }
    if (integer >= 0) return this.arena.kernels.findInteger(integer);
    const bytes = Buffer.from(id);
    this.probe.fit(bytes.length, 0).set(bytes);
    return this.arena.kernels.findProbe(bytes.length);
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

  /** Frees the ids of those first ends, of pairs in the arena, that the window does not hold. */
  releaseUnheld(pairs: Int32Array): void {
    if (pairs.length === 0) return;
    const vacant = this.slots - this.count;
    this.vacancies.fit(vacant + pairs.length / 2, vacant);
    this.arena.setRun(pairs);
    this.arena.kernels.releaseUnheld();
    this.texts.tidy();
  }

  /** Restoring from a checkpoint: make the slots, fill them in any order, then finish. */
  beginRestore(slots: number): void {
    this.fit(slots);
    this.keys.fill(VACANT, this.slots, slots);
    this.arena.board[Slot.VertexSlots] = slots;
    this.scansLeft = SCANS_BEFORE_INDEXING;
  }

  finishRestore(): void {
    const { keys, slots } = this;
    let count = 0;
    for (let vertex = slots - 1; vertex >= 0; vertex--) {
      if (keys[vertex] === VACANT) this.vacancies.fit(count + 1, count)[count++] = vertex;
    }
    this.arena.board[Slot.VacancyCount] = count;
  }

  /** After restoring, `intern` needs this. `find` does without until it has been asked often. */
  indexIntegers(): void {
    this.integers.rebuild(this.keys.subarray(0, this.slots));
    this.scansLeft = 0;
  }

  private fit(slots: number): void {
    if (slots > MAX_VERTICES) {
      throw new LimitError(
        `the graph passes the limit of ${MAX_VERTICES} vertices. Use a --window, or \`stream spark\``,
      );
    }
    this.keyRegion.fit(slots, this.slots);
    this.changes.fit(slots);
  }
}

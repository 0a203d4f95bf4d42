// The ledger: which content has been read, and how far. Nothing else decides that.
//
// - An entry stands for content, known by a mark of its decompressed bytes. Names and inodes only
//   say where to look first, and settle what the bytes leave open.
// - An entry has at most one home, a file that begins with its content, and a file is the home of
//   at most one entry. Records are read only from a home, at its entry's offset: so none comes twice.
// - A file that is no home gets a new entry only when no homeless entry fits it (housing.ts), and no
//   other home holds all that it holds (admission.ts).
// - What is on disk and is not to be read has an entry too, a `passed` one, so that it stays known
//   when its original has gone. An entry with a home is never forgotten.
import { basename } from 'node:path';
import type { Mark } from '../bytes/identity.js';
import { placed } from '../bytes/open-file.js';
import { isWhole } from '../layout.js';
import {
  type InputPosition,
  type LedgerChanges,
  type PendingLine,
  type SourcePosition,
  hasBegun,
  placeOf,
  withPending,
} from '../position.js';
import type { Candidate } from './candidate.js';
import { StartIndex } from './start-index.js';

export type Entry = SourcePosition & { readonly id: number };

/** So many entries are remembered after their files have gone: of rotated logs, and of the rest. */
const KEPT_CLOSED = 100;
const KEPT_OTHERS = 1000;

export function placeIn({ at }: Candidate): Pick<Entry, 'path' | 'at'> {
  const isAskedFor = at.role === 'named' || at.role === 'part';
  return isAskedFor ? { path: at.path, at: undefined } : { path: at.log, at: at.path };
}

async function marksAfterMove(entry: Entry, file: Candidate): Promise<Partial<Entry>> {
  const known = entry.file!;
  if (file.isAsSeen(entry)) {
    if (known.start !== undefined && known.inode === String(file.stat.ino)) return {};
    // Format 1 has no `start`.
    const start = known.start ?? file.withFile((it) => it.markOf(known.length).start);
    return { file: placed({ ...known, start }, file.stat) };
  }
  // It has been packed or unpacked since. If that is all, there is still nothing to read.
  const { mark, fault } = await file.extent();
  const wasSpent =
    entry.complete || (entry.offset === known.length && !entry.pass && !entry.damaged);
  const isSpent = wasSpent && !fault && mark.length === known.length;
  const marks = await file.marksOf(entry.complete ? { ...known, digest: undefined } : known);
  const hasOffsets = !marks.compression && !(hasBegun(entry) && isWhole(entry.layout!));
  return { ...marks, complete: (isSpent && !hasOffsets) || undefined };
}

export class Ledger {
  readonly entries = new Map<number, Entry>();
  pending: PendingLine | undefined;
  /** The sources that are no files, and so no entries. */
  readonly pipes: readonly SourcePosition[];
  /** The inputs whose older generations have been entered. */
  readonly followed = new Set<string>();
  private readonly homes = new Map<number, Candidate>();
  private readonly index = new StartIndex();
  private readonly unhoused = new Set<number>();
  private changes: LedgerChanges = new Map();
  private reserved = new Map<Candidate, number>();
  private nextId = 0;

  constructor({ sources, pending }: InputPosition) {
    this.pending = pending;
    this.pipes = sources.filter(({ id }) => id === undefined);
    for (const source of sources) {
      if (source.id === undefined) continue;
      this.put(source.id, source as Entry);
      this.unhoused.add(source.id);
      this.nextId = Math.max(this.nextId, source.id + 1);
    }
  }

  entryOf({ id }: Candidate): Entry | undefined {
    return id === undefined ? undefined : this.entries.get(id);
  }

  /** The file's entry, unless it is passed over. */
  toRead(file: Candidate): Entry | undefined {
    const entry = this.entryOf(file);
    return entry?.passed ? undefined : entry;
  }

  homeOf({ id }: Entry): Candidate | undefined {
    return this.homes.get(id);
  }

  /** The entry as far as the graph's figures go: with its kept last line. */
  counted(entry: Entry): Entry {
    return withPending(entry, this.pending) as Entry;
  }

  isBegun(entry: Entry | undefined): boolean {
    return entry !== undefined && hasBegun(this.counted(entry));
  }

  /** Oldest first. */
  homeless(): Entry[] {
    const ids = [...this.unhoused].sort((a, b) => a - b);
    return ids.map((id) => this.entries.get(id)!).filter(({ file }) => file);
  }

  /** What has changed since this was last asked, other than by `advance`. */
  takeChanges(): LedgerChanges {
    const { changes } = this;
    this.changes = new Map();
    return changes;
  }

  /** A reader's position. Where the content lies by now is known better here. */
  placed(id: number, position: SourcePosition): Entry {
    const { path, at, closed } = this.entries.get(id)!;
    return { ...position, id, path, at, closed };
  }

  advance(id: number, position: SourcePosition): Entry {
    const entry = this.placed(id, position);
    this.put(id, entry);
    return entry;
  }

  amend({ id }: Entry, fields: Partial<SourcePosition>): void {
    const entry = this.entries.get(id)!;
    const amended = { ...entry, ...fields, id };
    if (JSON.stringify(amended) === JSON.stringify(entry)) return;
    this.put(id, amended);
    this.changes.set(id, amended);
  }

  /** Ids rise in the order of reading, whichever of these files is entered first. */
  reserveIds(files: readonly Candidate[]): void {
    this.reserved = new Map(files.map((file) => [file, this.nextId++]));
  }

  enter(fields: Omit<SourcePosition, 'id' | 'offset'>, home?: Candidate): Entry {
    const id = (home && this.reserved.get(home)) ?? this.nextId++;
    if (home) this.reserved.delete(home);
    const entry = { id, offset: 0, ...fields };
    this.put(id, entry);
    this.changes.set(entry.id, entry);
    if (home) this.house(entry, home);
    return entry;
  }

  evict(entry: Entry): void {
    const home = this.homes.get(entry.id);
    if (home) home.id = undefined;
    this.homes.delete(entry.id);
    this.unhoused.add(entry.id);
  }

  forget(entry: Entry): void {
    this.evict(entry);
    this.unhoused.delete(entry.id);
    this.put(entry.id, undefined);
    this.changes.set(entry.id, undefined);
  }

  /** Makes a file that holds the entry its home. */
  async move(entry: Entry, file: Candidate): Promise<void> {
    const fields = { ...placeIn(file), ...(await marksAfterMove(entry, file)) };
    const passed = this.entryOf(file);
    if (passed) this.forget(passed);
    this.house(entry, file);
    this.amend(entry, fields);
    const { pending } = this;
    if (pending?.after.id !== entry.id) return;
    const after = { ...pending.after, ...fields, file: pending.after.file, complete: undefined };
    this.pending = { ...pending, after };
  }

  beginningLike({ length, start }: Mark): Entry[] {
    return length > 0 ? [...this.index.alike(start!)].map((id) => this.entries.get(id)!) : [];
  }

  /** The entries whose content may begin as this file's does, the likeliest first. */
  async rivalsOf(file: Candidate, counts: (entry: Entry) => boolean): Promise<Entry[]> {
    const rivals = this.beginningLike((await file.glance()).mark)
      .filter((entry) => entry.id !== file.id && counts(entry))
      .filter((entry) => entry.file!.length > 0 || hasBegun(entry));
    const name = basename(file.path);
    const rank = (entry: Entry): number =>
      (entry.passed ? 4 : 0) +
      (this.isBegun(entry) ? 0 : 2) +
      Number(basename(placeOf(entry)) !== name);
    return rivals.sort((a, b) => rank(a) - rank(b) || b.file!.length - a.file!.length);
  }

  /** An unread entry that has lost its file must not claim what has been entered anew. */
  forgetSuperseded(): void {
    for (const entry of this.homeless()) {
      if (entry.passed || this.isBegun(entry) || entry.file!.length === 0) continue;
      if ([...this.index.alike(entry.file!.start ?? '')].some((id) => id > entry.id))
        this.forget(entry);
    }
  }

  /**
   * Forgets the oldest entries whose files have gone, but no more than have just come. So a folder
   * that is away for a while loses none, and the ledger grows only with what is on disk.
   */
  prune(most: number, isGone: (entry: Entry) => boolean): void {
    const homeless = this.homeless().filter(
      ({ id, damaged }) => !damaged && id !== this.pending?.after.id,
    );
    const closed = homeless.filter(({ closed, passed }) => closed || passed);
    const others = homeless.filter(({ closed, passed }) => !closed && !passed);
    for (const entry of [...closed.slice(0, -KEPT_CLOSED), ...others.slice(0, -KEPT_OTHERS)]) {
      if (most === 0) return;
      if (!isGone(entry)) continue;
      this.forget(entry);
      most--;
    }
  }

  private put(id: number, entry: Entry | undefined): void {
    const [before, after] = [this.entries.get(id), entry].map(
      (it) => it?.file && (it.file.start ?? ''),
    );
    if (entry?.followed) this.followed.add(entry.path);
    if (entry) this.entries.set(id, entry);
    else this.entries.delete(id);
    if (before === after) return;
    if (before !== undefined) this.index.delete(before, id);
    if (after !== undefined) this.index.add(after, id);
  }

  private house(entry: Entry, file: Candidate): void {
    if (file.id !== entry.id) file.isUnread = true;
    this.evict(entry);
    this.unhoused.delete(entry.id);
    this.homes.set(entry.id, file);
    file.id = entry.id;
    file.isUnchecked = false;
    file.obstacle = undefined;
  }
}

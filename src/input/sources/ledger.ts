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
import { mayBeginAlike } from '../bytes/fingerprint.js';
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

export type Entry = SourcePosition & { readonly id: number };

/** So many entries are remembered after their files have gone: of rotated logs, and of the rest. */
const KEPT_CLOSED = 100;
const KEPT_OTHERS = 1000;

export function placeIn({ at }: Candidate): Pick<Entry, 'path' | 'at'> {
  const isAskedFor = at.role === 'named' || at.role === 'part';
  return isAskedFor ? { path: at.path, at: undefined } : { path: at.log, at: at.path };
}

export class Ledger {
  readonly entries = new Map<number, Entry>();
  pending: PendingLine | undefined;
  private readonly homes = new Map<number, Candidate>();
  private changes: LedgerChanges = new Map();
  private reserved = new Map<Candidate, number>();
  private nextId = 0;

  constructor({ sources, pending }: InputPosition) {
    this.pending = pending;
    for (const source of sources) {
      if (source.id === undefined) continue;
      this.entries.set(source.id, source as Entry);
      this.nextId = Math.max(this.nextId, source.id + 1);
    }
  }

  entryOf({ id }: Candidate): Entry | undefined {
    return id === undefined ? undefined : this.entries.get(id);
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

  homeless(): Entry[] {
    return [...this.entries.values()].filter(({ id, file }) => file && !this.homes.has(id));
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
    this.entries.set(id, entry);
    return entry;
  }

  amend({ id }: Entry, fields: Partial<SourcePosition>): void {
    const entry = this.entries.get(id)!;
    const amended = { ...entry, ...fields, id };
    if (JSON.stringify(amended) === JSON.stringify(entry)) return;
    this.entries.set(id, amended);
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
    this.entries.set(entry.id, entry);
    this.changes.set(entry.id, entry);
    if (home) this.house(entry, home);
    return entry;
  }

  evict(entry: Entry): void {
    const home = this.homes.get(entry.id);
    if (home) home.id = undefined;
    this.homes.delete(entry.id);
  }

  forget(entry: Entry): void {
    this.evict(entry);
    this.entries.delete(entry.id);
    this.changes.set(entry.id, undefined);
  }

  /** Makes a file that holds the entry its home. */
  async move(entry: Entry, file: Candidate): Promise<void> {
    const known = entry.file!;
    let packing: Partial<SourcePosition> = {};
    if (!file.isAsSeen(entry)) {
      // It has been packed or unpacked since. If that is all, there is still nothing to read.
      const { compression } = await file.glance();
      const { mark, fault } = await file.extent();
      const wasSpent = entry.complete || (entry.offset === known.length && !entry.pass);
      const isSpent = wasSpent && !fault && mark.length === known.length && !entry.damaged;
      const isEntered = !compression && !(entry.layout && isWhole(entry.layout));
      const archive = compression && file.withFile((it) => it.markOf());
      packing = { compression, archive, complete: (isSpent && !isEntered) || undefined };
    }
    // Format 1 has no `start`.
    const start =
      known.start ??
      (packing.archive ? undefined : file.withFile((it) => it.markOf(known.length).start));
    const isChecked = entry.complete && 'complete' in packing && !packing.complete;
    const mark = { ...known, start, digest: isChecked ? undefined : known.digest };
    const passed = this.entryOf(file);
    if (passed && passed.id !== entry.id) this.forget(passed);
    this.house(entry, file);
    const place = placeIn(file);
    const isNewInode = known.inode !== String(file.stat.ino);
    this.amend(entry, {
      ...place,
      ...packing,
      file: isNewInode ? file.withFile((it) => it.placed(mark)) : mark,
    });
    const { pending } = this;
    if (pending?.after.id !== entry.id) return;
    const after = { ...pending.after, ...place, ...packing, complete: undefined };
    this.pending = { ...pending, after };
  }

  /** A followed log has been found at another path. What has been rotated out of it goes along. */
  renameLog(from: string, to: string): void {
    const entries = [...this.entries.values()].filter(({ path }) => path === from);
    if (entries.some(({ followed }) => followed))
      for (const entry of entries) this.amend(entry, { path: to });
  }

  /** The entries whose content may begin as this file's does, the likeliest first. */
  async rivalsOf(file: Candidate, among: Iterable<Entry>): Promise<Entry[]> {
    const { mark } = await file.glance();
    const rivals: Entry[] = [];
    for (const entry of mark.length > 0 ? among : []) {
      const isAlike = entry.file && mayBeginAlike(entry.file, mark) && entry.id !== file.id;
      if (isAlike && (entry.file.length > 0 || hasBegun(entry))) rivals.push(entry);
    }
    const name = basename(file.path);
    const rank = (entry: Entry): number =>
      (entry.passed ? 4 : 0) +
      (this.isBegun(entry) ? 0 : 2) +
      Number(basename(placeOf(entry)) !== name);
    return rivals.sort((a, b) => rank(a) - rank(b) || b.file!.length - a.file!.length);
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

  private house(entry: Entry, file: Candidate): void {
    if (file.id !== entry.id) file.isUnread = true;
    this.evict(entry);
    this.homes.set(entry.id, file);
    file.id = entry.id;
    file.isUnchecked = false;
    file.obstacle = undefined;
  }
}

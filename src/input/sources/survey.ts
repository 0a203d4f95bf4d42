// Brings the ledger up to date with the files that are there, by the rules at the top of ledger.ts.
import { basename } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import type { Mark } from '../bytes/fingerprint.js';
import type { ReadContext } from '../context.js';
import { FileChanged, Stopped, ifPresent, isSystemFault, named } from '../faults.js';
import { placeOf } from '../position.js';
import type { Candidate, Obstacle } from './candidate.js';
import { FEW_INPUTS, type Finder, covers, nameOf } from './finder.js';
import { fullPathOf } from './inputs.js';
import { type Entry, type Ledger, placeIn } from './ledger.js';
import { statOf } from './lookout.js';
import { areKin, generationOf, unpacked } from './names.js';

/** That a file begins with fewer known bytes than these may be chance. */
const TELLING_BYTES = 256;

/** A file that may be a copy in the making is left alone until it has been quiet for this long. */
export const SETTLING_MS = 2000;

const isRotatedFrom = (place: string, log: string): boolean =>
  generationOf(basename(place), (name) => name === basename(log)) !== undefined;

/** What tells one state of the rotated logs from another. */
const rotationsIn = (files: Candidate[]): string =>
  files
    .filter(({ at }) => at.stamp || at.role === 'named')
    .map(({ path, stat, size }) => `${stat.ino} ${size > 0} ${path}`)
    .join('\n');

export class Survey {
  /** In the order of reading. */
  files: Candidate[] = [];
  /** The entries that were made by the last `run`. */
  readonly newcomers = new Set<number>();
  /** Those that have left their homes since the last `run`, or had none before the first. */
  private readonly evicted = new Set<number>();
  /** The inputs whose older generations are in the ledger. */
  private readonly followed = new Set<string>();
  private isFirst = true;

  constructor(
    readonly ledger: Ledger,
    readonly finder: Finder,
    private readonly context: ReadContext,
    /** This run has surveyed already, on another thread, so no archive need be unpacked again. */
    private readonly isResumed = false,
  ) {
    for (const { id } of ledger.homeless()) this.evicted.add(id);
    for (const { path, followed } of ledger.entries.values()) if (followed) this.followed.add(path);
  }

  /** Files move while they are looked at, so this goes on until one look holds to its end. */
  async run(): Promise<void> {
    this.newcomers.clear();
    for (; !(await this.attempt()); await setImmediate())
      if (this.context.signal?.aborted) throw new Stopped();
    this.isFirst = false;
    this.evicted.clear();
    if (this.newcomers.size === 0 || this.finder.faults.size > 0) return;
    const unsure = new Set(this.files.filter(({ id }) => id === undefined).map(({ path }) => path));
    this.ledger.prune(this.newcomers.size, (entry) =>
      this.finder.inputs.some((input) => covers(input, entry.path))
        ? !unsure.has(placeOf(entry))
        : !statOf(placeOf(entry)),
    );
  }

  /** Gives homeless entries the files that hold them. */
  async rehouse(): Promise<void> {
    const { ledger } = this;
    const isFree = (file: Candidate): boolean =>
      !ledger.entryOf(file) || Boolean(ledger.entryOf(file)!.passed);
    const worthALook = (): Entry[] => ledger.homeless().filter(({ id }) => this.evicted.has(id));
    if (this.evicted.size > 0) {
      const free = this.files.filter(isFree);
      const inodeOf = ({ stat }: Candidate): string => String(stat.ino);
      // A log's next generation may begin as its last did, so a rotated file has the first claim.
      await this.houseBy(
        free.filter(({ stamp }) => stamp),
        inodeOf,
        ({ file }) => file!.inode,
      );
      await this.houseBy(free, ({ path }) => path, placeOf);
      await this.houseBy(free, inodeOf, ({ file }) => file!.inode);
      await this.houseBy(
        free,
        ({ path }) => basename(path),
        (entry) => basename(placeOf(entry)),
      );
    }
    const [all, recent] = [ledger.homeless(), worthALook().filter(({ passed }) => !passed)];
    for (const file of all.length > 0 ? this.files : []) {
      if (file.id === undefined) await this.houseByContent(file, all);
      else if (isFree(file) && recent.length > 0) await this.houseByContent(file, recent);
    }
    if (!this.context.settings.follow) return;
    for (const entry of worthALook().filter(({ closed, passed }) => !closed && !passed)) {
      if (entry.at === undefined && !statOf(entry.path) && this.files.length > FEW_INPUTS) continue;
      for (const stray of this.finder.straysOf(entry)) {
        if (!ledger.homeOf(entry)) await this.tryToHouse(entry, stray);
        if (stray.id !== undefined) this.files.unshift(stray);
      }
    }
  }

  list(): void {
    const { ledger, finder, files } = this;
    const isUnfinished = (file: Candidate): boolean =>
      file.held !== undefined ||
      (file.at.role === 'stray' && file.id !== undefined && !ledger.entryOf(file)!.closed);
    this.files = finder.find(files.filter(isUnfinished));
    const present = new Set(this.files);
    for (const file of files) if (file.id !== undefined && !present.has(file)) this.evict(file);
  }

  private async attempt(): Promise<boolean> {
    try {
      // A copy is whole before its original is emptied, so it is listed after that was seen.
      do this.list();
      while (this.checkHomes());
      const rotations = rotationsIn(this.files);
      await this.rehouse();
      await this.admitAll();
      if (!this.context.settings.follow || (!rotations && this.evicted.size === 0)) return true;
      this.list();
      return rotationsIn(this.files) === rotations && !this.checkHomes();
    } catch (error) {
      if (!(error instanceof FileChanged)) throw error;
      this.finder.lookout.distrust();
      return false;
    }
  }

  private evict(file: Candidate): void {
    this.evicted.add(file.id!);
    this.ledger.evict(this.ledger.entryOf(file)!);
  }

  /** Returns whether an entry has lost its home. One that cannot be read for now stays a home. */
  private checkHomes(): boolean {
    let hasLost = false;
    for (const file of this.files) {
      const entry = file.isUnchecked && this.ledger.entryOf(file);
      if (!entry) continue;
      file.isUnchecked = false;
      if (ifPresent(() => file.isAsSeen(entry)) !== false) this.ledger.amend(entry, placeIn(file));
      else {
        this.evict(file);
        hasLost = true;
      }
    }
    return hasLost;
  }

  /** A follower tries again later what it cannot read. */
  private async guarded(file: Candidate, look: () => Promise<void>): Promise<void> {
    try {
      await look();
    } catch (fault) {
      if (!isSystemFault(fault)) throw fault;
      if (!this.context.settings.follow) throw named(fault, nameOf(file.at));
      if (file.id === undefined) file.obstacle = { fault, mayBeNext: true };
    }
  }

  private async houseBy(
    files: Candidate[],
    keyOfFile: (file: Candidate) => string,
    keyOfEntry: (entry: Entry) => string,
  ): Promise<void> {
    const { ledger } = this;
    const byKey = new Map<string, Candidate | undefined>();
    for (const file of files.filter(({ id }) => id === undefined)) {
      const key = keyOfFile(file);
      byKey.set(key, byKey.has(key) ? undefined : file);
    }
    // The latest entries first: an earlier one may have left no more than its name behind.
    for (const entry of byKey.size > 0 ? ledger.homeless().reverse() : []) {
      const file = byKey.get(keyOfEntry(entry));
      if (file && file.id === undefined) await this.tryToHouse(entry, file);
    }
  }

  private async houseByContent(file: Candidate, among: Entry[]): Promise<void> {
    const { ledger } = this;
    if (file.size === 0) return;
    await this.guarded(file, async () => {
      for (const entry of await ledger.rivalsOf(file, among)) {
        if (ledger.homeOf(entry) || !ledger.entries.has(entry.id)) continue;
        if ((await this.isNoChance(entry, file)) && (await this.tryToHouse(entry, file))) return;
      }
    });
  }

  /** That one file begins with all of another is not enough: they may be parts that begin alike. */
  private async isNoChance(entry: Entry, file: Candidate): Promise<boolean> {
    const place = placeOf(entry);
    const { length } = this.ledger.counted(entry).file!;
    if (areKin(place, file.path) || entry.path === file.at.log) return true;
    if (file.stamp && isRotatedFrom(place, file.at.log)) return true;
    const original = this.finder.outsider(entry, file.at.input);
    if (original && ifPresent(() => original.isAsSeen(entry))) return file.isWithin(original);
    if (length >= TELLING_BYTES || file.at.role === 'named') return true;
    return file.isAsSeen(entry) && entry.archive
      ? true
      : (await file.extent()).mark.length === length;
  }

  private async tryToHouse(entry: Entry, file: Candidate): Promise<boolean> {
    const { ledger } = this;
    const isSameFile = entry.file!.inode === String(file.stat.ino);
    const isInPlace = placeOf(entry) === file.path;
    // What has been rotated away does not come back, though a later generation may repeat it.
    const hasLeft =
      (entry.closed && entry.path === file.path && !file.stamp) ||
      isRotatedFrom(placeOf(entry), file.path);
    if (hasLeft && !isSameFile) return false;
    if (entry.passed === 'older' && placeIn(file).at === undefined) return false;
    // A kept last line may have been mended, as long as enough comes before it to know the file by.
    const known = (isSameFile || isInPlace) && entry.offset > 0 ? entry : ledger.counted(entry);
    await this.guarded(file, async () => {
      const isChecked = this.isResumed && isSameFile && file.isAsSeen(known);
      if (!isChecked && !(await file.holds(known))) return;
      await ledger.move(entry, file);
      if (!this.isResumed && !isInPlace) this.sayMoved(entry, file);
    });
    return file.id === entry.id;
  }

  private sayMoved(entry: Entry, file: Candidate): void {
    if (file.at.role !== 'named' || file.stamp || !this.ledger.isBegun(entry)) return;
    this.context.notice(
      `${nameOf(file.at)}: the checkpoint has read this file as ${placeOf(entry)}; going on`,
    );
  }

  private async admitAll(): Promise<void> {
    const { ledger, finder } = this;
    const before = [...ledger.entries.values()].filter(({ id }) => !this.newcomers.has(id));
    const isAtStart =
      this.isFirst &&
      !this.isResumed &&
      !before.some((entry) => finder.inputs.some((input) => covers(input, entry.path)));
    const unknown = this.files.filter((file) => file.id === undefined);
    const byName = new Map(unknown.length > 0 ? this.files.map((file) => [file.path, file]) : []);
    // A generation may be a copy of its log, and an archive of the file beside it.
    const turnOf = (file: Candidate): number =>
      Number(file.stamp !== undefined) + 2 * Number(unpacked(file.path) !== file.path);
    const isOlder = this.olderGenerations();
    for (const file of unknown.sort((a, b) => turnOf(a) - turnOf(b))) {
      const wasHindered = file.obstacle?.fault !== undefined;
      file.obstacle = undefined;
      if (file.size === 0 || file.id !== undefined || (file.at.role === 'stray' && !file.held))
        continue;
      const twin = unpacked(file.path) === file.path ? undefined : byName.get(unpacked(file.path));
      // Files that lie side by side from the start all count, however alike.
      const peers = (): Iterable<Entry> =>
        isAtStart && file.at.role !== 'generation'
          ? [...before, ...[twin && ledger.entryOf(twin)].filter((entry) => entry !== undefined)]
          : ledger.entries.values();
      await this.guarded(file, async () => {
        const rivals = await ledger.rivalsOf(file, peers());
        await this.admit(file, rivals, !wasHindered && isOlder(file, rivals), twin);
      });
    }
    for (const input of this.context.settings.follow ? finder.inputs : []) {
      const followed = input.pattern ? 'pattern' : input.kind === 'file' ? 'file' : undefined;
      const path = fullPathOf(input);
      if (followed && this.isFirst && !this.followed.has(path)) ledger.enter({ path, followed });
      this.followed.add(path);
    }
  }

  /**
   * Tells whether a generation that is not asked for is from before its log was followed. Those are
   * entered at the start, so that later any unknown generation is one that was missed.
   */
  private olderGenerations(): (file: Candidate, rivals: Entry[]) => boolean {
    const { ledger, files } = this;
    return (file, rivals) => {
      if (file.at.role !== 'generation') return false;
      const { log, input } = file.at;
      const last = files.findLast((it) => it.at.log === log && ledger.isBegun(ledger.entryOf(it)));
      // Nothing has been rotated while the log is in its place.
      if (last?.path === log && last.at.role !== 'stray' && rivals.length === 0) return true;
      if (this.followed.has(fullPathOf(input))) return false;
      if (last && last.at.role !== 'stray') return files.indexOf(file) < files.indexOf(last);
      const times = [...ledger.entries.values()]
        .filter(({ id, path, passed }) => path === log && !passed && !this.newcomers.has(id))
        .map((entry) => entry.file?.modified ?? last?.modified ?? Infinity);
      return times.length === 0 || Math.floor(file.modified) <= Math.max(...times);
    };
  }

  /** Gives a file that holds no homeless entry one of its own, or says why not. */
  private async admit(
    file: Candidate,
    rivals: Entry[],
    isOlder: boolean,
    twin?: Candidate,
  ): Promise<void> {
    const { ledger } = this;
    const { follow } = this.context.settings;
    const { mark, compression, companionKind, startsWithZero } = await file.glance();
    const wait = (obstacle: Obstacle = {}): void => void (file.obstacle = obstacle);
    const isSettling = follow && file.quietMilliseconds < SETTLING_MS;
    if (companionKind) return wait({ companionKind });
    if (twin && isSettling) return wait();

    for (const entry of rivals) {
      const home = ledger.homeOf(entry) ?? this.finder.outsider(entry, file.at.input);
      // The log starts anew after each rotation, whatever it then says.
      if (isRotatedFrom(placeOf(entry), file.path) || (home?.stamp && home.at.log === file.path))
        continue;
      if (entry.passed === 'older' && file.at.role !== 'generation') continue;
      if (!home || !ifPresent(() => home.isAsSeen(entry))) {
        // It may be on its way to being what has gone.
        const isMissed = isSettling && !entry.passed && !entry.closed;
        if (isMissed && (await file.extent()).mark.length < entry.file!.length)
          return wait({ mayBeNext: true });
        continue;
      }
      const isSuccessor = entry.path === file.path && !entry.passed;
      if (isSuccessor && !entry.closed && (await file.holds(entry)))
        return this.takeOver(entry, file);
      if (isSettling && (await home.beginsWith((await file.extent()).mark))) return wait();
      if (await file.isWithin(home)) return this.passOver(file, entry, home);
      const isLongerCopy =
        !entry.passed &&
        areKin(home.path, file.path) &&
        (await file.holds(entry)) &&
        (await home.isWithin(file));
      if (isLongerCopy) return this.takeOver(entry, file);
      // A truncation in the middle of all that would have made a copy look new.
      if (!home.isAsSeen(entry)) throw new FileChanged();
    }

    if (isOlder) {
      // Its start is enough to know it by, unless that is the hole that `copytruncate` leaves.
      const known = startsWithZero || !compression ? (await file.extent()).mark : mark;
      return this.enter(file, known, { passed: 'older' });
    }
    // A follower has the time to see that an archive is whole and sound before it counts any of it.
    const fault = follow && compression && file.at.role !== 'named' && (await file.extent()).fault;
    if (fault) return wait({ fault, mayBeNext: true });
    await this.enter(file, mark, {});
  }

  private async enter(file: Candidate, mark: Mark, fields: Pick<Entry, 'passed'>): Promise<void> {
    const { compression } = await file.glance();
    const marks = file.withFile((it) => ({
      file: it.placed({ ...mark, digest: undefined }),
      archive: compression && it.markOf(),
    }));
    const entry = this.ledger.enter({ ...placeIn(file), ...marks, compression, ...fields }, file);
    this.newcomers.add(entry.id);
  }

  private async passOver(file: Candidate, original: Entry, home: Candidate): Promise<void> {
    const { mark } = await file.extent();
    await this.enter(file, mark, { passed: original.passed ?? 'copy' });
    if (file.at.role === 'generation' || (file.stamp && home.stamp)) return;
    this.context.notice(
      `${nameOf(file.at)}: passed over, as all that it holds is in ${nameOf(home.at)}`,
    );
  }

  /** The file is a later version of the entry's home, which is left as its backup. */
  private async takeOver(entry: Entry, file: Candidate): Promise<void> {
    const backup = this.ledger.homeOf(entry);
    await this.ledger.move(entry, file);
    if (backup) await this.enter(backup, (await backup.extent()).mark, { passed: 'copy' });
  }
}

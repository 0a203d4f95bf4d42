// Brings the ledger up to date with the files that are there, by the rules at the top of ledger.ts.
import { setImmediate } from 'node:timers/promises';
import type { ReadContext } from '../context.js';
import { FileChanged, Stopped, ifPresent } from '../faults.js';
import { placeOf } from '../position.js';
import { admitAll } from './admission.js';
import type { Candidate } from './candidate.js';
import type { Finder } from './finder.js';
import { moveWithTheirInputs, rehouse, renewMarks } from './housing.js';
import { covers } from './inputs.js';
import { type Entry, type Ledger, placeIn } from './ledger.js';
import { statOf } from './lookout.js';
import { begunFirst, byAge } from './order.js';
import type { Scene } from './scene.js';

/** Parts may come without end, so a survey starts over for them only so often. */
const LOOKS_FOR_PARTS = 4;

/** What tells one state of the rotated logs from another. */
const rotationsIn = (files: Candidate[]): string =>
  files
    .filter(({ at }) => at.stamp || at.role === 'named')
    .map(({ path, stat, size }) => `${stat.ino} ${size > 0} ${path}`)
    .join('\n');

export class Survey implements Scene {
  files: Candidate[] = [];
  readonly newcomers = new Set<number>();
  readonly evicted = new Set<number>();
  isFirst = true;
  /** The entries as they were at the start. */
  private readonly stored: readonly Entry[];

  constructor(
    readonly ledger: Ledger,
    readonly finder: Finder,
    readonly context: ReadContext,
    readonly isResumed = false,
  ) {
    this.stored = ledger.homeless();
    for (const { id } of this.stored) this.evicted.add(id);
  }

  /** Files move while they are looked at, so this goes on until one look holds to its end. */
  async run(): Promise<void> {
    const { ledger, finder, newcomers } = this;
    newcomers.clear();
    for (let tries = 1; !(await this.attempt(tries >= LOOKS_FOR_PARTS)); tries++) {
      await setImmediate();
      if (this.context.signal?.aborted) throw new Stopped();
    }
    this.files = begunFirst(byAge(this.files, ledger), ledger);
    this.isFirst = false;
    this.evicted.clear();
    if (newcomers.size === 0) return;
    ledger.forgetSuperseded();
    if (finder.faults.size > 0) return;
    const unjudged = new Set(this.files.filter(({ obstacle }) => obstacle).map(({ path }) => path));
    ledger.prune(newcomers.size, (entry) =>
      finder.inputs.some((input) => covers(input, entry.path))
        ? !unjudged.has(placeOf(entry))
        : !statOf(placeOf(entry)),
    );
  }

  private async attempt(isLastLook: boolean): Promise<boolean> {
    try {
      // A copy is whole before its original is emptied, so it is listed after that was seen.
      do this.list();
      while (this.checkHomes());
      const rotations = rotationsIn(this.files);
      await rehouse(this);
      if (this.isFirst) moveWithTheirInputs(this.stored, this);
      await renewMarks(this);
      this.files = byAge(this.files, this.ledger);
      await admitAll(this);
      if (!this.context.settings.follow || (!rotations && this.evicted.size === 0)) return true;
      const seen = new Set(this.files);
      this.list();
      // A part that was being renamed may have been seen under neither name.
      if (!isLastLook && this.evicted.size > 0 && this.files.some((file) => !seen.has(file)))
        return false;
      return !this.checkHomes() && rotationsIn(this.files) === rotations;
    } catch (error) {
      if (!(error instanceof FileChanged)) throw error;
      this.finder.lookout.distrust();
      return false;
    }
  }

  private list(): void {
    const { ledger, finder, files } = this;
    const isUnfinished = (file: Candidate): boolean => {
      const entry = file.at.role === 'stray' && ledger.entryOf(file);
      return file.held !== undefined || Boolean(entry && !entry.closed && !entry.passed);
    };
    this.files = finder.find(files.filter(isUnfinished));
    const present = new Set(this.files);
    for (const file of files) if (file.id !== undefined && !present.has(file)) this.evict(file);
  }

  /** Returns whether an entry has lost its home. One that cannot be read for now stays a home. */
  private checkHomes(): boolean {
    let hasLost = false;
    for (const file of this.files) {
      const entry = file.isUnchecked && this.ledger.entryOf(file);
      if (!entry) continue;
      const isHome = ifPresent(() => file.isAsSeen(entry)) !== false;
      file.isUnchecked = false;
      if (isHome) this.ledger.amend(entry, placeIn(file));
      else this.evict(file);
      hasLost ||= !isHome;
    }
    return hasLost;
  }

  private evict(file: Candidate): void {
    this.evicted.add(file.id!);
    this.ledger.evict(this.ledger.entryOf(file)!);
  }
}

// Follows files, folders and patterns for good. The ledger says what is new, and this says when to
// read it: a log's generations strictly in turn, and a last line only once its file is finished.
import { dirname, join } from 'node:path';
import { messageOf } from '../../errors.js';
import { POLL_MS } from '../bytes/byte-stream.js';
import type { ReadContext } from '../context.js';
import { BrokenArchive, FileChanged, Refusal, ifPresent, isSystemFault, named } from '../faults.js';
import type { Layout } from '../layout.js';
import { IDLE, type Pieces, changesPiece } from '../pieces.js';
import { hasBegun } from '../position.js';
import { type Candidate, isAsSeen } from './candidate.js';
import { isSpent, readFile } from './file.js';
import { FEW_INPUTS, Finder, familiesOf, nameOf } from './finder.js';
import { type Entry, Ledger } from './ledger.js';
import { statOf } from './lookout.js';
import type { Reading } from './plan.js';
import { holdsUp, logNameOf, lossesOf, passOn } from './succession.js';
import { Survey } from './survey.js';

/** A writer that has not yet reopened its log gets one more look to finish with the old one. */
const LINGER_MS = POLL_MS;

/** What could not be read or judged is tried again this often. */
const RETRY_MS = 500;

/** A state that lasts this long is worth a word. */
const PASSING_MS = 1000;

/** With no `_SUCCESS`, a part is finished when the next is there and it has been quiet this long. */
const ABANDONED_MS = 60_000;

/** Copying a folder may give `_SUCCESS` a time this much ahead of the parts'. */
const MARKER_SLACK_MS = 500;

/** Work that comes to nothing, on an archive that is still growing, is followed by a longer rest. */
const REST_PER_WORK = 4;

const seriesOf = ({ path }: Candidate): string => path.replace(/\d+/g, '0');

class Follower {
  private readonly ledger: Ledger;
  private readonly finder: Finder;
  private readonly survey: Survey;
  /** The readers that wait at the ends of named files, with the entries that they read. */
  private readonly waiting = new Map<Candidate, { id: number; pieces: Pieces }>();
  private readonly held = new Set<Candidate>();
  /** The files that may have something to read, with when to try. */
  private readonly due = new Map<Candidate, number>();
  private readonly said = new Map<string, string>();
  private ranks = new Map<Candidate, number>();
  private byPath = new Map<string, Candidate>();
  private families = new Map<string, Candidate[]>();
  private surveyAt = 0;

  constructor(
    { inputs, sources }: Reading,
    private readonly context: ReadContext,
  ) {
    this.ledger = new Ledger({ sources });
    this.finder = new Finder(inputs, true, context.signal);
    this.survey = new Survey(this.ledger, this.finder, context, true);
  }

  async *pieces(): Pieces {
    try {
      for (;;) {
        this.poll();
        if (performance.now() >= this.surveyAt) await this.resurvey();
        yield* this.changes();
        yield* this.readDue();
        yield IDLE;
      }
    } finally {
      for (const file of this.held) await this.letGo(file);
      this.finder.lookout.close();
    }
  }

  private async *changes(): Pieces {
    const changes = this.ledger.takeChanges();
    if (changes.size > 0) yield changesPiece(changes);
  }

  /** A file that has only grown needs no survey. */
  private poll(): void {
    const { lookout } = this.finder;
    for (const path of lookout.poll()) {
      const file = this.byPath.get(path);
      const entry = file && this.toRead(file);
      const stat = entry && lookout.stat(path);
      if (file && stat?.ino === file.stat.ino && Number(stat.size) > file.size) {
        file.update(stat);
        this.due.set(file, file.obstacle ? (this.due.get(file) ?? 0) : 0);
      } else this.surveyAt = 0;
    }
  }

  private async resurvey(): Promise<void> {
    const { survey, finder, context } = this;
    await survey.run();
    passOn(survey, lossesOf(survey, true), context);
    const { files } = survey;
    this.ranks = new Map(files.map((file, rank) => [file, rank]));
    this.byPath = new Map(files.map((file) => [file.path, file]));
    this.families = familiesOf(files);
    if (this.said.size > 2 * (files.length + finder.faults.size + finder.inputs.length))
      this.said.clear();
    for (const file of this.held) {
      const entry = this.ledger.entryOf(file);
      if (entry?.id !== this.waiting.get(file)?.id) await this.stopWaiting(file);
      if (file.at.role !== 'named' && (!entry || entry.passed)) await this.letGo(file);
    }
    let isUnsettled = finder.faults.size > 0;
    for (const file of files) {
      const entry = this.toRead(file);
      if (entry && (file.isUnread || (file.isRotated && !entry.closed))) this.due.set(file, 0);
      if (this.isLive(file) && !file.held) file.held = this.tryToOpen(file);
      if (file.held) this.held.add(file);
      const { obstacle } = file;
      if (obstacle?.companionKind)
        this.say(nameOf(file.at), `passed over, as it is ${obstacle.companionKind}`);
      else if (obstacle?.fault) this.warn(file, obstacle.fault);
      if (obstacle && !obstacle.companionKind)
        isUnsettled ||=
          !(obstacle.fault instanceof Refusal) || file.quietMilliseconds < 3 * PASSING_MS;
    }
    for (const [name, fault] of finder.faults) this.warnOf(name, fault);
    for (const { kind, path, name } of finder.inputs) {
      if (kind !== 'file' || this.byPath.get(path)?.at.role === 'named') continue;
      // Generations may come and go between two looks at an empty place.
      isUnsettled ||= finder.inputs.length <= FEW_INPUTS;
      if (!this.families.has(path) && !statOf(path))
        this.say(name, 'waiting for the file to appear');
    }
    this.surveyAt = isUnsettled ? performance.now() + RETRY_MS : Infinity;
    // Some may have come too late for the survey to judge them.
    if (
      files.some(
        ({ id, size, obstacle, at }) =>
          id === undefined && size > 0 && !obstacle && at.role !== 'stray',
      )
    )
      this.surveyAt = 0;
    // What was appended to one part ahead of the next one's birth is read ahead of that.
    this.poll();
  }

  private tryToOpen(file: Candidate): Candidate['held'] {
    try {
      return ifPresent(() => file.open());
    } catch (error) {
      if (!(error instanceof FileChanged)) throw error;
      return undefined;
    }
  }

  private toRead(file: Candidate): Entry | undefined {
    const entry = this.ledger.entryOf(file);
    return entry?.passed ? undefined : entry;
  }

  private isLive(file: Candidate): boolean {
    return file.at.role === 'named' && !file.stamp && this.finder.inputs.length <= FEW_INPUTS;
  }

  private async *readDue(): Pieces {
    const now = performance.now();
    for (const file of this.due.keys())
      if (!this.ranks.has(file) || !this.toRead(file)) this.due.delete(file);
    const files = [...new Set([...this.waiting.keys(), ...this.due.keys()])];
    for (const file of files.sort((a, b) => this.ranks.get(a)! - this.ranks.get(b)!)) {
      if ((this.due.get(file) ?? 0) > now || this.mustWait(file)) continue;
      const started = performance.now();
      try {
        this.due.delete(file);
        yield* this.visit(file);
        yield* this.changes();
      } catch (error) {
        await this.stopWaiting(file);
        if (error instanceof FileChanged) {
          // What comes after it waits, so that the order is kept.
          file.isUnchecked = true;
          this.due.set(file, 0);
          this.finder.lookout.stat(file.path, true);
          this.surveyAt = 0;
          return;
        }
        if (!this.canOutlast(file, error)) throw named(error, nameOf(file.at));
        file.obstacle = { fault: error };
        const rest = Math.max(RETRY_MS, REST_PER_WORK * (performance.now() - started));
        const isSaid = this.warn(file, error);
        if (!isSaid || isSystemFault(error)) this.due.set(file, performance.now() + rest);
      }
    }
  }

  /** A generation is begun only when those before it are closed, or cannot be read. */
  private mustWait(file: Candidate): boolean {
    const family = this.families.get(file.at.log)!;
    if (family.length === 1 || hasBegun(this.toRead(file)!)) return false;
    return family.slice(0, family.indexOf(file)).some((earlier) => {
      const entry = this.toRead(earlier);
      return entry ? !entry.closed && !earlier.obstacle : holdsUp(earlier, family);
    });
  }

  private canOutlast(file: Candidate, error: unknown): boolean {
    if (this.ledger.entryOf(file)?.damaged) return false;
    if (isSystemFault(error) || (error instanceof BrokenArchive && error.isCutOff)) return true;
    if (!(error instanceof Refusal) || file.at.role === 'named') return false;
    return error.line === undefined || this.context.settings.skipsBadLines;
  }

  /** Reads as far as the file goes for now. */
  private async *visit(file: Candidate): Pieces {
    const { ledger } = this;
    const { id } = this.toRead(file)!;
    const pieces = this.waiting.get(file)?.pieces ?? this.read(file);
    file.isUnread = false;
    file.obstacle = undefined;
    if (file.held) this.waiting.set(file, { id, pieces });
    let isWaiting = false;
    try {
      for (let next; !isWaiting && !(next = await pieces.next()).done;) {
        const piece = next.value;
        if (piece === IDLE) isWaiting = true;
        else
          yield {
            ...piece,
            start: ledger.placed(id, piece.start),
            end: ledger.advance(id, piece.end),
          };
      }
    } finally {
      if (!isWaiting) await pieces.return();
    }
    if (!isWaiting) this.waiting.delete(file);
    if (!isWaiting && ledger.entries.get(id)!.closed && file.isRotated) await this.letGo(file);
  }

  private async *read(file: Candidate): Pieces {
    const { ledger, context } = this;
    const from = this.toRead(file)!;
    const open = file.open();
    try {
      if (!isAsSeen(open, from)) throw new FileChanged();
      const isDone = isSpent(from, open.size);
      const fault = from.compression && !isDone && (await file.extent()).fault;
      // Only a named archive is read while it grows.
      if (fault && !(file.held && fault instanceof BrokenArchive && fault.isCutOff)) throw fault;
      if (from.rotated && !hasBegun(from) && !file.obstacle) {
        const which = file.isRotated ? nameOf(file.at) : 'the new file';
        this.say(logNameOf(file), `rotated; going on with ${which}`, `${from.id}`);
      }
      // Asked ahead of the last look at the file, so that all that was written before is taken in.
      let isFinished = this.isFinished(file);
      const waits = file.held && ((): boolean => !(isFinished ||= this.isFinished(file)));
      const lastLine = waits || isFinished || from.compression ? 'count' : 'hold';
      const how = { name: nameOf(file.at), like: this.layoutBefore(file) ?? from.layout, waits };
      let isFirst = true;
      for await (const piece of readFile(open, from, { ...how, lastLine }, context)) {
        // A reader that starts at the top has no bytes of its own to notice a truncation by.
        if (piece !== IDLE && isFirst && !isAsSeen(open, from)) throw new FileChanged();
        isFirst &&= piece === IDLE;
        yield piece;
      }
      const entry = this.toRead(file)!;
      if (file.isRotated && isFinished) ledger.amend(entry, { closed: true });
      else if (file.isRotated) this.due.set(file, 0);
      else if (!isFinished && !from.compression && !isSpent(entry, open.size)) {
        this.due.set(file, performance.now() + RETRY_MS);
        if (
          file.quietMilliseconds < PASSING_MS ||
          /[\r\n]\0?$/.test(open.read(Math.max(0, open.size - 2), 2).toString('latin1'))
        )
          return;
        this.say(
          how.name,
          'its last line has no line break, and is held back until the part is finished',
        );
      }
    } finally {
      file.release(open);
    }
  }

  /** Whether nothing more is to be expected of the file, so that its last line counts. */
  private isFinished(file: Candidate): boolean {
    if (file.isRotated) {
      const family = this.families.get(file.at.log)!;
      const isOpen = (later: Candidate): boolean =>
        Boolean(this.toRead(later) && !this.toRead(later)!.closed);
      // The writer has moved on only once it has written somewhere else.
      if (!this.toRead(file)!.closed && !family.slice(family.indexOf(file) + 1).some(isOpen))
        return false;
      file.update(file.withFile((open) => open.stat()));
      return file.quietMilliseconds >= LINGER_MS;
    }
    if (file.at.role !== 'part') return false;
    for (let folder = file.path; folder !== file.at.input.path;) {
      const marker = statOf(join((folder = dirname(folder)), '_SUCCESS'));
      if (marker && Number(marker.mtimeMs) + MARKER_SLACK_MS >= file.modified) return true;
    }
    const next: Candidate | undefined = this.survey.files[this.ranks.get(file)! + 1];
    const isOvertaken = next && next.modified >= file.modified && seriesOf(next) === seriesOf(file);
    return isOvertaken && file.quietMilliseconds >= ABANDONED_MS;
  }

  /** That of the log's generation before this one, or else of the folder's part. */
  private layoutBefore(file: Candidate): Layout | undefined {
    const { files } = this.survey;
    const isInFamily = this.toRead(file)!.rotated || file.at.role !== 'part';
    for (let rank = this.ranks.get(file)! - 1; rank >= 0; rank--) {
      const { at } = files[rank];
      if (isInFamily ? at.log !== file.at.log : at.input !== file.at.input) break;
      const entry = this.toRead(files[rank]);
      if (entry && hasBegun(entry)) return entry.layout;
    }
    return undefined;
  }

  private async stopWaiting(file: Candidate): Promise<void> {
    await this.waiting.get(file)?.pieces.return();
    this.waiting.delete(file);
  }

  private async letGo(file: Candidate): Promise<void> {
    await this.stopWaiting(file);
    file.held?.close();
    file.held = undefined;
    this.held.delete(file);
  }

  /** Returns whether it has been said. What is only cut off is given the time to become whole. */
  private warn(file: Candidate, fault: unknown): boolean {
    if (fault instanceof Refusal && file.quietMilliseconds < PASSING_MS) return false;
    this.warnOf(nameOf(file.at), fault);
    return true;
  }

  private warnOf(name: string, fault: unknown): void {
    const cause = messageOf(named(fault, name))
      .slice(name.length)
      .replace(/^[:,] /, '');
    this.say(name, `warning: ${cause}; going on without it, and trying again`);
  }

  /** Says a thing once, until something else is said of that name. */
  private say(name: string, text: string, occasion = ''): void {
    if (this.said.get(name) !== text + occasion) this.context.notice(`${name}: ${text}`);
    this.said.set(name, text + occasion);
  }
}

export const followFiles = (reading: Reading, context: ReadContext): Pieces =>
  new Follower(reading, context).pieces();

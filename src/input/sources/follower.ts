// Follows files, folders and patterns for good. The ledger says what is new, and this says when to
// read it: a log's generations strictly in turn, and a last line only once its file is finished.
import { messageOf } from '../../errors.js';
import type { OpenFile } from '../bytes/open-file.js';
import type { ReadContext } from '../context.js';
import { BrokenArchive, FileChanged, Refusal, ifPresent, isSystemFault, named } from '../faults.js';
import { IDLE, type Pieces, changesPiece } from '../pieces.js';
import { hasBegun } from '../position.js';
import { type Candidate, SETTLING_MS, isAsSeen } from './candidate.js';
import { isSpent, readFile } from './file.js';
import { FEW_INPUTS, Finder } from './finder.js';
import { nameOf } from './inputs.js';
import { Ledger } from './ledger.js';
import { Lineup } from './lineup.js';
import { statOf } from './lookout.js';
import type { Reading } from './plan.js';
import { logNameOf, lossesOf, passOn } from './succession.js';
import { Survey } from './survey.js';

/** What could not be read or judged is tried again this often. */
const RETRY_MS = 500;

/** A state that lasts this long is worth a word. */
const PASSING_MS = 1000;

/** Work that comes to nothing, on an archive that is still growing, is followed by a longer rest. */
const REST_PER_WORK = 4;

const endsInLineBreak = (file: OpenFile): boolean =>
  /[\r\n]\0?$/.test(file.read(Math.max(0, file.size - 2), 2).toString('latin1'));

/** Whether a file came too late for the survey to judge it. */
const isUnjudged = ({ id, size, obstacle, at }: Candidate): boolean =>
  id === undefined && size > 0 && !obstacle && at.role !== 'stray';

/** Whether time alone may remove the file's obstacle. What was refused has to change first. */
function isWorthRetrying({ obstacle, quietMilliseconds }: Candidate): boolean {
  if (!obstacle || obstacle.companionKind) return false;
  return !(obstacle.fault instanceof Refusal) || quietMilliseconds < SETTLING_MS + RETRY_MS;
}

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
  private lineup: Lineup;
  private surveyAt = 0;

  constructor(
    { inputs, sources }: Reading,
    private readonly context: ReadContext,
  ) {
    this.ledger = new Ledger({ sources });
    this.finder = new Finder(inputs, true, context.signal);
    this.survey = new Survey(this.ledger, this.finder, context, true);
    this.lineup = new Lineup([], this.ledger);
  }

  async *pieces(): Pieces {
    try {
      for (;;) {
        this.poll();
        // A second survey takes in what was finished during the first, ahead of what came after it.
        for (let left = 2; left > 0 && performance.now() >= this.surveyAt; left--)
          await this.resurvey();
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

  /** A begun file that has only grown needs no survey. */
  private poll(): void {
    const { lookout } = this.finder;
    for (const path of lookout.poll()) {
      const file = this.lineup.byPath.get(path);
      const entry = file && this.ledger.toRead(file);
      const stat = entry && hasBegun(entry) ? lookout.stat(path) : undefined;
      if (file && stat?.ino === file.stat.ino && Number(stat.size) > file.size) {
        file.update(stat);
        this.due.set(file, file.obstacle && file.isLarge ? (this.due.get(file) ?? 0) : 0);
      } else this.surveyAt = 0;
    }
  }

  private async resurvey(): Promise<void> {
    const { survey, ledger } = this;
    await survey.run();
    passOn(survey, lossesOf(survey));
    const { files } = survey;
    this.lineup = new Lineup(files, ledger);
    for (const file of this.held) {
      if (file.id !== this.waiting.get(file)?.id) await this.stopWaiting(file);
      if (file.at.role !== 'named' && !ledger.toRead(file)) await this.letGo(file);
    }
    for (const file of files) {
      const entry = ledger.toRead(file);
      if (entry && (file.isUnread || (file.isRotated && !entry.closed))) this.due.set(file, 0);
      if (this.isLive(file)) file.held ??= this.tryToOpen(file);
      if (file.held) this.held.add(file);
    }
    const isUnsettled = this.sayWhatHinders() || files.some(isWorthRetrying);
    const rest = files.some(isUnjudged) ? 0 : isUnsettled ? RETRY_MS : Infinity;
    this.surveyAt = performance.now() + rest;
    // What was appended to one part ahead of the next one's birth is read ahead of that.
    this.poll();
  }

  /** Returns whether an input is out of reach, in a way that polling may not see the end of. */
  private sayWhatHinders(): boolean {
    const { faults, inputs } = this.finder;
    const { byPath, families } = this.lineup;
    if (this.said.size > 2 * (byPath.size + faults.size + inputs.length)) this.said.clear();
    for (const file of this.survey.files) {
      const { companionKind, fault } = file.obstacle ?? {};
      if (companionKind) this.say(nameOf(file.at), `passed over, as it is ${companionKind}`);
      else if (fault) this.warn(file, fault);
    }
    for (const [name, fault] of faults) this.warnOf(name, fault);
    const absent = inputs.filter(
      ({ kind, path }) => kind === 'file' && byPath.get(path)?.at.role !== 'named',
    );
    for (const { path, name } of absent)
      if (!families.has(path) && !faults.has(name) && !statOf(path))
        this.say(name, 'waiting for the file to appear');
    // Generations may come and go between two looks at an empty place.
    return faults.size > 0 || (absent.length > 0 && inputs.length <= FEW_INPUTS);
  }

  private tryToOpen(file: Candidate): Candidate['held'] {
    try {
      return ifPresent(() => file.open());
    } catch (error) {
      if (!(error instanceof FileChanged)) throw error;
      return undefined;
    }
  }

  /** A named file is read as its lines come, by a reader that stays. */
  private isLive(file: Candidate): boolean {
    return file.at.role === 'named' && !file.stamp && this.finder.inputs.length <= FEW_INPUTS;
  }

  private async *readDue(): Pieces {
    const now = performance.now();
    for (const file of this.due.keys())
      if (!this.lineup.ranks.has(file) || !this.ledger.toRead(file)) this.due.delete(file);
    const files = [...new Set([...this.waiting.keys(), ...this.due.keys()])];
    for (const file of files.sort(
      (a, b) => this.lineup.ranks.get(a)! - this.lineup.ranks.get(b)!,
    )) {
      if ((this.due.get(file) ?? 0) > now || this.lineup.mustWait(file)) continue;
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

  private canOutlast(file: Candidate, error: unknown): boolean {
    if (this.ledger.entryOf(file)?.damaged) return false;
    if (isSystemFault(error) || (error instanceof BrokenArchive && error.isCutOff)) return true;
    if (!(error instanceof Refusal) || file.at.role === 'named') return false;
    return error.line === undefined || this.context.settings.skipsBadLines;
  }

  /** Reads as far as the file goes for now. */
  private async *visit(file: Candidate): Pieces {
    const { ledger } = this;
    const { id } = this.ledger.toRead(file)!;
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
    const from = this.ledger.toRead(file)!;
    const open = file.open();
    try {
      if (!isAsSeen(open, from)) throw new FileChanged();
      const isDone = isSpent(from, open.size);
      const fault = from.compression && !isDone && (await file.extent()).fault;
      // Only a named archive is read while it grows.
      if (fault && !(file.held && fault instanceof BrokenArchive && fault.isCutOff)) throw fault;
      if (from.rotated && !hasBegun(from)) {
        const which = file.isRotated ? nameOf(file.at) : 'the new file';
        this.say(logNameOf(file), `rotated; going on with ${which}`, `${from.id}`);
      }
      // Asked ahead of the last look at the file, so that all that was written before is taken in.
      let isFinished = this.lineup.isFinished(file);
      const waits = file.held && ((): boolean => !(isFinished ||= this.lineup.isFinished(file)));
      const lastLine = waits || isFinished || from.compression ? 'count' : 'hold';
      const how = {
        name: nameOf(file.at),
        like: this.lineup.layoutBefore(file) ?? from.layout,
        waits,
      };
      let isFirst = true;
      for await (const piece of readFile(open, from, { ...how, lastLine }, context)) {
        // A reader that starts at the top has no bytes of its own to notice a truncation by.
        if (piece !== IDLE && isFirst && !isAsSeen(open, ledger.toRead(file)!))
          throw new FileChanged();
        isFirst &&= piece === IDLE;
        yield piece;
      }
      const entry = this.ledger.toRead(file)!;
      const isInTurn = file.isRotated && !entry.closed;
      if (isInTurn && isFinished) ledger.amend(entry, { closed: true });
      else if (isInTurn) this.due.set(file, 0);
      else if (lastLine === 'hold' && !isSpent(entry, open.size)) this.comeBackTo(file, open);
    } finally {
      file.release(open);
    }
  }

  /** What is left is a last line that may yet grow. */
  private comeBackTo(file: Candidate, open: OpenFile): void {
    this.due.set(file, performance.now() + RETRY_MS);
    if (file.quietMilliseconds < PASSING_MS || endsInLineBreak(open)) return;
    const text = 'its last line has no line break, and is held back until the file is finished';
    this.say(nameOf(file.at), text);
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

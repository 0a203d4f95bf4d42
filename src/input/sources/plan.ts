// Holds a run's inputs against its checkpoint. Nothing is read until all of them fit.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { mayBeginAlike } from '../bytes/fingerprint.js';
import { ReadContext } from '../context.js';
import { FileChanged, Refusal, UnsoundGraph, isSystemFault, named } from '../faults.js';
import { Encoding } from '../formats/encoding.js';
import type { Piece } from '../pieces.js';
import {
  type InputPosition,
  type SourcePosition,
  hasBegun,
  upgraded,
  withPending,
} from '../position.js';
import { pendingChunk } from '../placed-chunks.js';
import type { ReadOptions } from '../options.js';
import { requireAgreement, wishesOf } from '../wishes.js';
import type { Candidate } from './candidate.js';
import { isSpent } from './file.js';
import { Finder } from './finder.js';
import { type Input, covers, inputsOf, nameOf } from './inputs.js';
import { type Entry, Ledger } from './ledger.js';
import { type Loss, logNameOf, lossesOf, passOn, sayDoubts } from './succession.js';
import { Survey } from './survey.js';

/** A file to read, and where to go on in it. */
export interface Step {
  readonly name: string;
  readonly path: string;
  /** Which of the inputs it is of. */
  readonly input: number;
  readonly size: number;
  readonly isColumnar: boolean;
  readonly from: SourcePosition;
}

/** Plain data, so that it can go to a worker thread. */
export interface Reading {
  readonly inputs: readonly Input[];
  readonly sources: readonly SourcePosition[];
  /** A follower surveys the files for itself. */
  readonly steps: readonly Step[];
}

export interface Plan {
  readonly reading: Reading;
  /** The stored last line, if it is now to be counted for good instead of being read again. */
  readonly settles?: Piece;
  /** Whether the ledger has changed. */
  readonly hasNews: boolean;
}

/** Whether the checkpoint is of this input: of its path, or of its content wherever that was. */
export async function belongsTo(stored: InputPosition, name: string): Promise<boolean> {
  const position = upgraded(stored);
  const sources = position.sources.map((source) => withPending(source, position.pending));
  const inputs = await inputsOf([name], true);
  if (!sources.some(hasBegun) || sources.some(({ path }) => covers(inputs[0], path))) return true;
  const settings = { wishes: wishesOf({}), follow: true, skipsBadLines: true };
  const ledger = new Ledger(position);
  const finder = new Finder(inputs, true);
  const survey = new Survey(ledger, finder, new ReadContext(settings, undefined, () => {}));
  await survey.run().finally(() => finder.lookout.close());
  return survey.files.some((file) => ledger.isBegun(ledger.entryOf(file)));
}

/** Whether all that is in the graph is in this run's inputs, taking `mended` to be. */
function canReread(ledger: Ledger, mended?: Entry): boolean {
  const isAtHand = (entry: Entry): boolean =>
    entry.id === mended?.id || !ledger.isBegun(entry) || Boolean(ledger.homeOf(entry) && !entry.at);
  // A fresh start would count a copy that is there from its beginning.
  const isKnownCopy = (entry: Entry): boolean =>
    entry.passed === 'copy' && Boolean(ledger.homeOf(entry));
  const entries = [...ledger.entries.values()];
  return (
    !ledger.pipes.some(hasBegun) &&
    entries.every((it) => !it.rotated && isAtHand(it) && !isKnownCopy(it))
  );
}

function requireSomething({ finder, files }: Survey): void {
  for (const [name, fault] of finder.faults) throw named(fault, name);
  for (const input of finder.inputs.filter(({ kind }) => kind === 'folder')) {
    const parts = files.filter(({ path }) => covers(input, path));
    if (parts.some(({ obstacle }) => !obstacle) || existsSync(join(input.path, '_SUCCESS')))
      continue;
    const cause = input.pattern
      ? 'no such file, and the pattern matches no part files'
      : 'the folder holds no part files (names that start with . or _ are passed over)';
    throw named(new Refusal(cause), join(input.name, input.pattern?.glob ?? ''));
  }
}

/** Records that were counted ahead of a checksum stand only if the same bytes are still there. */
async function requireSoundArchives(
  { ledger }: Survey,
  losses: Loss[],
  options: ReadOptions,
): Promise<void> {
  for (const entry of ledger.homeless().filter(({ damaged }) => damaged)) {
    const successor = losses.find((loss) => loss.entry === entry)?.successor;
    throw new UnsoundGraph(
      successor ? nameOf(successor.at) : entry.path,
      undefined,
      'the checkpoint holds records of a damaged copy of this file',
      'start over with --fresh',
      Boolean(successor?.size) && canReread(ledger, entry),
    );
  }
  for (const { entry, successor } of options.addChanged ? [] : losses) {
    const mark = entry.file!;
    if (!mark.digest || entry.complete || !mayBeginAlike(mark, (await successor.glance()).mark))
      continue;
    throw new UnsoundGraph(
      nameOf(successor.at),
      undefined,
      'the file no longer matches its checkpoint, which may hold records of a damaged copy',
      'start over with --fresh, or keep the graph and add the whole file again with --add-changed',
      false,
    );
  }
}

/** Whether the kept last line will be read again before anything else can go into the graph. */
function rereadsPending({ ledger, files, finder }: Survey, follow: boolean): boolean {
  const at = files.findIndex(({ id }) => id === ledger.pending!.after.id);
  if (at < 0 || follow) return at >= 0;
  const { inputs } = finder;
  const hasNothingNew = (file: Candidate): boolean => {
    const entry = ledger.toRead(file);
    return !entry || isSpent(entry, file.size);
  };
  const earlier = inputs.slice(0, inputs.indexOf(files[at].at.input));
  return files.slice(0, at).every(hasNothingNew) && earlier.every(({ kind }) => kind !== 'pipe');
}

async function lineHasGrown(
  file: Candidate,
  from: SourcePosition,
  isSettled: boolean,
): Promise<boolean> {
  if (isSettled && !(await file.holds(from))) return true;
  if (from.lastBreak !== 'none' || from.closed || isSpent(from, file.size)) return false;
  const next = await file.read(from.offset, 2);
  return next.length > 0 && !new Encoding(from.layout?.encoding).isBreakAt(next, 0);
}

/** Where a file goes on from. Throws if it cannot. */
async function startOf(
  file: Candidate,
  ledger: Ledger,
  settles: SourcePosition | undefined,
  { addChanged }: ReadOptions,
  context: ReadContext,
): Promise<SourcePosition> {
  const [entry, name] = [ledger.entryOf(file)!, nameOf(file.at)];
  const from = settles?.id === entry.id ? settles : entry;
  if (!hasBegun(from)) return from;
  if (!(await lineHasGrown(file, from, from !== entry))) {
    if (!from.closed) requireAgreement(from.layout!, context.settings.wishes);
    return from;
  }
  if (canReread(ledger) || !addChanged) {
    throw new UnsoundGraph(
      name,
      from.lines,
      'this line had no line break when it was counted, and has grown since',
      'start over with --fresh, or keep the graph and add the whole file again with --add-changed',
      canReread(ledger),
    );
  }
  context.notice(`${name}: changed since the checkpoint; adding it to the graph from the top`);
  ledger.evict(entry);
  // With no mark, it cannot claim the file again.
  ledger.amend(entry, { closed: true, file: undefined, archive: undefined });
  const marks = await file.marksOf((await file.glance()).mark);
  return ledger.enter({ path: entry.path, ...marks, rotated: true }, file);
}

export async function planReading(
  names: readonly string[],
  options: ReadOptions,
  context: ReadContext,
): Promise<Plan> {
  const { follow = false, from: stored = { sources: [] } } = options;
  const position = upgraded(stored);
  const inputs = await inputsOf(names, follow);
  const ledger = new Ledger(position);
  const finder = new Finder(inputs, follow, context.signal);
  const survey = new Survey(ledger, finder, context);
  await survey.run().finally(() => finder.lookout.close());

  const losses = lossesOf(survey);
  await requireSoundArchives(survey, losses, options);
  for (const { at, obstacle } of follow ? [] : survey.files) {
    if (obstacle) context.notice(`${nameOf(at)}: passed over, as it is ${obstacle.companionKind}`);
  }
  if (!follow) requireSomething(survey);
  for (const { entry, successor } of follow || options.addChanged ? [] : losses) {
    if (!ledger.isBegun(entry)) continue;
    const cause =
      'the file no longer matches its checkpoint: it was truncated, rewritten or replaced; ' +
      'start over with --fresh, add it to the graph with --add-changed, ' +
      'or follow its rotation with --follow';
    throw named(new Refusal(cause), logNameOf(successor));
  }
  if (follow) sayDoubts(survey, losses);
  passOn(survey, losses);

  const { pending } = ledger;
  const settled = pending && !rereadsPending(survey, follow) ? pending.after : undefined;
  const steps: Step[] = [];
  for (const file of survey.files) {
    if (!ledger.toRead(file)) continue;
    const { path, size, at } = file;
    try {
      const from = await startOf(file, ledger, settled, options, context);
      const isColumnar = hasBegun(from)
        ? /parquet|arrow/.test(from.layout!.format)
        : context.settings.wishes.format === 'parquet' || (await file.glance()).isColumnar;
      steps.push({
        name: nameOf(at),
        path,
        input: inputs.indexOf(at.input),
        size,
        isColumnar,
        from,
      });
    } catch (error) {
      // A follower comes back to a file that has moved on meanwhile, or cannot be read.
      if (!follow || !(error instanceof FileChanged || isSystemFault(error)))
        throw named(error, nameOf(at));
    }
  }

  const hasNews = ledger.takeChanges().size > 0;
  const start = settled && ledger.entries.get(settled.id!)!;
  const end = settled && ledger.advance(settled.id!, settled);
  const reading = { inputs, steps, sources: [...ledger.entries.values(), ...ledger.pipes] };
  if (!start || !end) return { reading, hasNews };
  const records = { ...pendingChunk({ sources: [], pending })!, provisional: false };
  return { reading, hasNews, settles: { records, start, end, bytesRead: 0 } };
}

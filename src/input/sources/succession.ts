// What it means that other content has taken over at a path: for its columns, and for what is lost.
import { type Candidate, SETTLING_MS, familiesOf } from './candidate.js';
import { nameOf } from './inputs.js';
import type { Entry } from './ledger.js';
import { numberOf } from './names.js';
import type { Survey } from './survey.js';

/** An entry that has gone from its path before it was closed, and the file that came after it. */
export interface Loss {
  readonly entry: Entry;
  readonly successor: Candidate;
}

export const logNameOf = ({ at }: Candidate): string => nameOf({ ...at, path: at.log });

function isOpen(file: Candidate, { ledger }: Survey): boolean {
  const entry = ledger.toRead(file);
  return entry !== undefined && !entry.closed;
}

/** Whether a file that cannot be judged yet may be the generation that is to be read next. */
export const holdsUp = (file: Candidate, family: readonly Candidate[]): boolean =>
  Boolean(file.obstacle?.mayBeNext) &&
  file.quietMilliseconds < SETTLING_MS &&
  !family.some((other) => other !== file && other.stamp === file.stamp);

export function lossesOf({ ledger, files, context }: Survey): Loss[] {
  const { follow } = context.settings;
  const missed = ledger.homeless().filter(({ closed, passed }) => !closed && !passed);
  const families = familiesOf(missed.length > 0 ? files : []);
  const isNew = (file: Candidate): boolean => {
    const entry = ledger.entryOf(file);
    // A follower waits for what will be written to an emptied file.
    return entry ? !entry.passed && !ledger.isBegun(entry) : !follow && file.size === 0;
  };
  return missed.flatMap((entry) => {
    const family = families.get(entry.path) ?? [];
    // What was never begun may be entered again, until its own path has other content.
    const heirs = ledger.isBegun(entry) ? family : family.filter(({ isRotated }) => !isRotated);
    const successor = heirs.find((file) => isNew(file) && (file.id ?? Infinity) > entry.id);
    const mayTurnUp = family.some((file) => holdsUp(file, family));
    return successor && !mayTurnUp ? [{ entry, successor }] : [];
  });
}

/** Tells new entries that they come after others, whose columns they may have to keep. */
function handDown({ ledger }: Survey, newFiles: readonly Candidate[]): void {
  const logs = new Set(newFiles.map(({ at }) => at.log));
  const latest = new Map<string, Entry>();
  for (const entry of logs.size > 0 ? ledger.entries.values() : []) {
    const log = ledger.homeOf(entry)?.at.log ?? entry.path;
    const isLatest = logs.has(log) && entry.id > (latest.get(log)?.id ?? -1);
    if (isLatest && (ledger.isBegun(entry) || entry.rotated))
      latest.set(log, ledger.counted(entry));
  }
  for (const file of newFiles) {
    const previous = latest.get(file.at.log);
    if (previous) ledger.amend(ledger.entryOf(file)!, { rotated: true, layout: previous.layout });
  }
}

function acceptLoss({ entry, successor }: Loss, { ledger, context }: Survey): void {
  const isBegun = ledger.isBegun(entry);
  const say = (text: string): void => context.notice(`${logNameOf(successor)}: ${text}`);
  if (context.settings.follow && (isBegun || entry.file!.length > 0)) {
    say(
      'rotated, truncated or rewritten, and the old content is not beside it, ' +
        'so there may be a gap; reading from the top into the same graph',
    );
  } else if (isBegun) say('changed since the checkpoint; adding it to the graph from the top');
  if (isBegun) ledger.amend(entry, { closed: true });
  else ledger.forget(entry);
}

/** Ends a survey: new entries succeed the old, and what is not read is said. */
export function passOn(survey: Survey, losses: readonly Loss[]): void {
  const { ledger, files, newcomers, context } = survey;
  const entered = files.filter(({ id }) => newcomers.has(id!));
  const newFiles = entered.filter((file) => ledger.toRead(file));
  handDown(survey, newFiles);
  for (const loss of losses) acceptLoss(loss, survey);

  const older = entered.filter((file) => ledger.entryOf(file)!.passed === 'older');
  if (older.length > 0) {
    const others = older.length > 1 ? ` and ${older.length - 1} more` : '';
    context.notice(`${nameOf(older[0].at)}${others}: passed over, as older than what is followed`);
  }
  // With a file that is still open, we have seen its rotation.
  for (const stray of files.filter(({ at, held }) => at.role === 'stray' && !held)) {
    const isOvertaken = newFiles.some(({ at, id }) => at.log === stray.at.log && id! > stray.id!);
    if (!isOvertaken || !isOpen(stray, survey)) continue;
    context.notice(
      `${logNameOf(stray)}: rotated to ${nameOf(stray.at)}, which is not named as a generation, ` +
        'so there may be a gap',
    );
  }
}

/** Why generations may have come and gone unseen while we were stopped, though nothing is lost. */
function doubtAbout(family: readonly Candidate[], survey: Survey): string | undefined {
  const { ledger, newcomers } = survey;
  const open = family.filter((file) => file.at.role === 'generation' && isOpen(file, survey));
  if (open.length === 0) return undefined;
  if (family.every(({ id }) => id === undefined || newcomers.has(id)))
    return 'no generation is left from before the stop';
  const since = family.filter(
    (file) =>
      file.id === undefined || isOpen(file, survey) || ledger.entryOf(file)!.passed === 'copy',
  );
  const numbers = since.flatMap((file) => numberOf(file) ?? []).sort((a, b) => a - b);
  // Numbers that fall with time end at 0 or 1.
  const isRising = family.some(
    (file) => file.id !== undefined && numberOf(file)! < numberOf(open.at(-1)!)!,
  );
  const hasHole = numbers.some((n, i) => n - (numbers[i - 1] ?? (isRising ? n : 0)) > 1);
  return hasHole ? 'a number is missing among its generations' : undefined;
}

/** For the first survey of a follower. */
export function sayDoubts(survey: Survey, losses: readonly Loss[]): void {
  const { context } = survey;
  const said = new Set(losses.map(({ entry }) => entry.path));
  for (const [log, family] of familiesOf(survey.files)) {
    const doubt = said.has(log) ? undefined : doubtAbout(family, survey);
    if (!doubt) continue;
    context.notice(
      `${logNameOf(family[0])}: rotated while stopped, and there may be a gap: ${doubt}`,
    );
  }
}

// What it means that other content has taken over at a path: for its columns, and for what is lost.
import type { ReadContext } from '../context.js';
import { type Candidate, SETTLING_MS } from './candidate.js';
import { familiesOf, nameOf } from './finder.js';
import type { Entry } from './ledger.js';
import { numberOf } from './names.js';
import type { Survey } from './survey.js';

/** An entry that has gone from its path before it was closed, and the file that came after it. */
export interface Loss {
  readonly entry: Entry;
  readonly successor: Candidate;
}

export const logNameOf = ({ at }: Candidate): string => nameOf({ ...at, path: at.log });

/** Whether a file that cannot be judged yet may be the generation that is to be read next. */
export const holdsUp = (file: Candidate, family: readonly Candidate[]): boolean =>
  Boolean(file.obstacle?.mayBeNext) &&
  file.quietMilliseconds < SETTLING_MS &&
  !family.some((other) => other !== file && other.stamp === file.stamp);

export function lossesOf({ ledger, files }: Survey, follow: boolean): Loss[] {
  const missed = ledger.homeless().filter(({ closed, passed }) => !closed && !passed);
  const families = familiesOf(missed.length > 0 ? files : []);
  const isNew = (file: Candidate): boolean => {
    const entry = ledger.entryOf(file);
    // A follower waits for what will be written to an emptied file.
    return entry ? !entry.passed && !ledger.isBegun(entry) : !follow && file.size === 0;
  };
  return missed.flatMap((entry) => {
    const family = families.get(entry.path) ?? [];
    const successor = family.find(isNew);
    const isOpen = family.some((file) => holdsUp(file, family));
    return successor && !isOpen ? [{ entry, successor }] : [];
  });
}

/** Tells new entries that they come after others, and closes those that they come in place of. */
export function passOn(survey: Survey, losses: readonly Loss[], context: ReadContext): void {
  const { ledger, files, newcomers } = survey;
  const newFiles = files.filter(({ id }) => newcomers.has(id!));
  const logs = new Set(newFiles.map(({ at }) => at.log));
  const earlier = new Map<string, Entry>();
  for (const entry of newcomers.size > 0 ? ledger.entries.values() : []) {
    const log = ledger.homeOf(entry)?.at.log ?? entry.path;
    const isLatest = logs.has(log) && entry.id > (earlier.get(log)?.id ?? -1);
    if (isLatest && (ledger.isBegun(entry) || entry.rotated))
      earlier.set(log, ledger.counted(entry));
  }
  const older: Candidate[] = [];
  for (const file of newFiles) {
    const [entry, previous] = [ledger.entryOf(file)!, earlier.get(file.at.log)];
    if (entry.passed === 'older') older.push(file);
    if (previous && !entry.passed) ledger.amend(entry, { rotated: true, layout: previous.layout });
  }
  if (older.length > 0) {
    const others = older.length > 1 ? ` and ${older.length - 1} more` : '';
    context.notice(`${nameOf(older[0].at)}${others}: passed over, as older than what is followed`);
  }
  for (const stray of files.filter(({ at, held }) => at.role === 'stray' && !held)) {
    const isOvertaken = files.some(
      ({ at, id }) =>
        at.log === stray.at.log &&
        newcomers.has(id!) &&
        id! > stray.id! &&
        !ledger.entries.get(id!)!.passed,
    );
    const entry = ledger.entryOf(stray);
    if (!isOvertaken || !entry || entry.closed || entry.passed) continue;
    context.notice(
      `${logNameOf(stray)}: rotated to ${nameOf(stray.at)}, which is not named as a generation, ` +
        'so there may be a gap',
    );
  }
  for (const { entry, successor } of losses) {
    if (context.settings.follow && (ledger.isBegun(entry) || entry.file!.length > 0)) {
      context.notice(
        `${logNameOf(successor)}: rotated, truncated or rewritten, and the old content is not beside it, ` +
          'so there may be a gap; reading from the top into the same graph',
      );
    } else if (ledger.isBegun(entry)) {
      context.notice(
        `${logNameOf(successor)}: changed since the checkpoint; adding it to the graph from the top`,
      );
    }
    if (ledger.isBegun(entry)) ledger.amend(entry, { closed: true });
    else ledger.forget(entry);
  }
}

/** Why generations may have come and gone unseen while we were stopped, though nothing is lost. */
function doubtAbout(
  family: readonly Candidate[],
  { ledger, newcomers }: Survey,
): string | undefined {
  const isOpen = (file: Candidate): boolean => {
    const entry = ledger.entryOf(file);
    return entry !== undefined && !entry.passed && !entry.closed;
  };
  const open = family.filter((file) => file.at.role === 'generation' && isOpen(file));
  if (open.length === 0) return undefined;
  if (family.every(({ id }) => id === undefined || newcomers.has(id)))
    return 'no generation is left from before the stop';
  const since = family.filter(
    (file) => file.id === undefined || isOpen(file) || ledger.entryOf(file)!.passed === 'copy',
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
export function sayDoubts(survey: Survey, losses: readonly Loss[], context: ReadContext): void {
  const said = new Set(losses.map(({ entry }) => entry.path));
  for (const [log, family] of familiesOf(survey.files)) {
    const doubt = said.has(log) ? undefined : doubtAbout(family, survey);
    if (!doubt) continue;
    context.notice(
      `${logNameOf(family[0])}: rotated while stopped, and there may be a gap: ${doubt}`,
    );
  }
}

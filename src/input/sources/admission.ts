// Decides what a file is that holds no homeless entry: new content, a copy, a later version of a
// home, or a generation from before its log was followed.
import { dirname } from 'node:path';
import { MAGIC_BYTES } from '../bytes/decompress.js';
import type { Mark } from '../bytes/identity.js';
import type { OpenFile } from '../bytes/open-file.js';
import { FileChanged, Refusal, ifPresent, named, quoted } from '../faults.js';
import { placeOf } from '../position.js';
import { type Candidate, type Obstacle, SETTLING_MS, type Sighting } from './candidate.js';
import { covers, fullPathOf, nameOf } from './inputs.js';
import { type Entry, placeIn } from './ledger.js';
import { areKin, isRotatedFrom, unpacked } from './names.js';
import { type Scene, lookInto } from './scene.js';

async function enter(
  file: Candidate,
  mark: Mark,
  { ledger, newcomers }: Scene,
  why?: Pick<Entry, 'passed' | 'copyOf'>,
): Promise<void> {
  const marks = await file.marksOf({ ...mark, digest: undefined });
  newcomers.add(ledger.enter({ ...placeIn(file), ...marks, ...why }, file).id);
}

const asCopyOf = ({ id, passed, copyOf }: Entry): Pick<Entry, 'passed' | 'copyOf'> =>
  passed ? { passed, copyOf } : { passed: 'copy', copyOf: id };

function changed(file: Candidate): FileChanged {
  file.isUnchecked = true;
  return new FileChanged();
}

const isSettling = (file: Candidate, { context }: Scene): boolean =>
  context.settings.follow && file.quietMilliseconds < SETTLING_MS;

/** Whether the names say that the file is the home, saved again or put aside. */
function isVersionOf(file: Candidate, home: Candidate): boolean {
  // A backup is a home only for as long as its original is away, under whatever name that returns.
  const isOfSameLog = home.isBackup || (file.isBackup && areKin(home.at.log, file.at.log));
  const isBeside = dirname(home.at.log) === dirname(file.at.log);
  const isRotatedOriginal =
    home.isBackup && file.stamp !== undefined && areKin(home.path, file.at.log);
  return isRotatedOriginal || (isBeside && (isOfSameLog || areKin(home.path, file.path)));
}

async function passOver(
  file: Candidate,
  original: Entry,
  name: string,
  scene: Scene,
): Promise<true> {
  await enter(file, (await file.extent()).mark, scene, asCopyOf(original));
  if (file.at.role === 'part' || file.at.role === 'named')
    scene.context.notice(`${nameOf(file.at)}: passed over, as a copy of ${name}`);
  return true;
}

/** Holds a file against an entry that may begin as it does. Returns whether that settles it. */
async function compare(file: Candidate, entry: Entry, scene: Scene): Promise<Obstacle | boolean> {
  const { ledger, finder } = scene;
  const home = ledger.homeOf(entry) ?? finder.outsider(entry, file.at.input);
  // The log starts anew after each rotation, whatever it then says.
  const isItsGeneration = home?.stamp
    ? home.at.log === file.path
    : isRotatedFrom(placeOf(entry), file.path);
  if (isItsGeneration && file.at.role !== 'stray') return false;
  if (entry.passed === 'older' && file.at.role !== 'generation') return false;
  const isThere = home && ifPresent(() => home.isAsSeen(entry));
  if (isThere === false && home!.id !== undefined) throw changed(home!);
  if (!home || !isThere) {
    if (entry.passed || (await file.extent()).mark.length >= entry.file!.length) return false;
    // It may be on its way to being what has gone.
    if (isSettling(file, scene) && !entry.closed) return { mayBeNext: true };
    // Its original is not there to compare it with, but its name and its start agree.
    const isStale = file.at.role === 'part' && file.isBackup && ledger.isBegun(entry);
    return isStale && passOver(file, entry, placeOf(entry), scene);
  }

  const isInItsPlace = entry.path === file.path && !entry.closed && home.isBackup;
  const isVersion = !entry.passed && (isInItsPlace || isVersionOf(file, home));
  // A backup is longer than its original only while that is being written again.
  if (isVersion && file.isBackup && isSettling(home, scene)) return {};
  if (isVersion && (await file.holds(entry)) && (isInItsPlace || (await isLater(file, home)))) {
    const isOurs = home.id !== undefined;
    await ledger.move(entry, file);
    if (isOurs) await enter(home, (await home.extent()).mark, scene, asCopyOf(entry));
    return true;
  }
  const { mark } = await file.extent();
  if (isSettling(file, scene) && (await home.beginsWith(mark))) return {};
  if (await file.isWithin(home)) return passOver(file, entry, nameOf(home.at), scene);
  // A truncation in the middle of all that would have made a copy look new.
  if (!home.isAsSeen(entry)) throw changed(home);
  return false;
}

/** The same for the members of a zip or tar file. */
async function compareMembers(
  file: Candidate,
  isPeer: (entry: Entry) => boolean,
  scene: Scene,
): Promise<Obstacle | boolean> {
  const { container } = await file.glance();
  if (!container) return false;
  try {
    const { packedCopyIn } = await import('./packed-copies.js');
    const copy = await packedCopyIn(file, container, isPeer, scene);
    if (!copy) return false;
    const name = placeOf(copy.original);
    if (copy.isAll) return await passOver(file, copy.original, name, scene);
    const fault = new Refusal(
      `its member ${quoted(copy.member)} holds what has been counted as ${name}, and a ` +
        `${container} file cannot be read on from there; unpack it in its place`,
    );
    if (!scene.context.settings.follow) throw named(fault, nameOf(file.at));
    return { fault };
  } catch (fault) {
    if (!(fault instanceof Refusal) || fault instanceof FileChanged) throw fault;
    // It may still be being written. Without --follow, reading it says what is wrong.
    return scene.context.settings.follow && { fault, mayBeNext: true };
  }
}

/** Whether the file holds all of the home and more, or is the original of which that is a backup. */
async function isLater(file: Candidate, home: Candidate): Promise<boolean> {
  const [one, other] = [(await file.extent()).mark.length, (await home.extent()).mark.length];
  return (one > other || (home.isBackup && !file.isBackup)) && home.isWithin(file);
}

type AgeTest = (file: Candidate, hasRivals: boolean) => boolean;

/**
 * Tells whether a generation that is not asked for is from before its log was followed. Those are
 * entered at the start, so that later any unknown generation is one that was missed.
 */
function olderTestOf({ log, input }: Sighting, { ledger, files, newcomers }: Scene): AgeTest {
  const last = files.findLast((it) => it.at.log === log && ledger.isBegun(ledger.entryOf(it)));
  const anchor = last?.isBackup ? undefined : last;
  const entries = [...ledger.entries.values()];
  const isFollowed = ledger.followed.has(fullPathOf(input));
  const earlier = new Set(files.slice(0, files.indexOf(anchor!)));
  const times = entries
    .filter(({ id, path, passed }) => path === log && !passed && !newcomers.has(id))
    .map((entry) => entry.file?.modified ?? last?.modified ?? Infinity);
  return (file, hasRivals) => {
    // Nothing has been rotated while the log is in its place.
    if (anchor?.path === log && !hasRivals) return true;
    if (isFollowed) return false;
    if (anchor) return earlier.has(file);
    return times.length === 0 || times.some((time) => Math.floor(file.modified) <= time);
  };
}

/** Gives the file an entry, or returns why not. */
async function admit(
  file: Candidate,
  isPeer: ((entry: Entry) => boolean) | undefined,
  isOlder: AgeTest | undefined,
  scene: Scene,
): Promise<Obstacle | undefined> {
  const { mark, compression, companionKind, startsWithZero } = await file.glance();
  if (companionKind) return { companionKind };
  // Its first bytes may yet prove to be those of an archive.
  if (
    file.size < MAGIC_BYTES &&
    isSettling(file, scene) &&
    !(await file.read(0, MAGIC_BYTES)).includes('\n')
  )
    return {};
  const rivals = isPeer ? await scene.ledger.rivalsOf(file, isPeer) : [];
  for (const entry of rivals) {
    const verdict = await compare(file, entry, scene);
    if (verdict) return verdict === true ? undefined : verdict;
  }
  // Nor is it new for having been truncated while it was compared.
  const isAsBefore = (open: OpenFile): boolean =>
    open.size >= file.size && (compression !== undefined || open.holds(mark));
  if (rivals.length > 0 && !file.withFile(isAsBefore)) throw changed(file);
  // Its original may be away for a moment, being saved.
  if (file.isBackup && !file.held && isPeer && isSettling(file, scene)) return {};
  if (isOlder?.(file, rivals.length > 0)) {
    // An archive's start is enough to know it by, unless that is the hole that copytruncate leaves.
    const known = compression && !startsWithZero ? mark : (await file.extent()).mark;
    return void (await enter(file, known, scene, { passed: 'older' }));
  }
  const verdict = isPeer && (await compareMembers(file, isPeer, scene));
  if (verdict) return verdict === true ? undefined : verdict;
  // A follower has the time to see that an archive is whole and sound before it counts any of it.
  const isChecked = scene.context.settings.follow && compression && file.at.role !== 'named';
  const fault = isChecked && (await file.extent()).fault;
  return fault ? { fault, mayBeNext: true } : void (await enter(file, mark, scene));
}

export async function admitAll(scene: Scene): Promise<void> {
  const { ledger, finder, files, newcomers } = scene;
  const before = scene.isFirst
    ? [...ledger.entries.values()].filter(({ id }) => !newcomers.has(id))
    : [];
  const isAtStart =
    scene.isFirst &&
    !scene.isResumed &&
    !before.some((entry) => finder.inputs.some((input) => covers(input, entry.path)));
  const unknown = files.filter(
    ({ id, at, held }) => id === undefined && (held || at.role !== 'stray'),
  );
  const olderTests = new Map<string, AgeTest>();
  ledger.reserveIds(unknown);
  const mayHaveTwin = unknown.some(({ path }) => unpacked(path) !== path);
  const byPath = new Map(mayHaveTwin ? files.map((file) => [file.path, file]) : []);
  /** The file that an archive is being made from, or has been. */
  const twinOf = ({ path }: Candidate): Candidate | undefined =>
    unpacked(path) === path ? undefined : byPath.get(unpacked(path));
  // Originals come ahead of what may be their copies: a generation may be one of its log.
  const turnOf = (file: Candidate): number =>
    file.isBackup ? 3 : twinOf(file) ? 2 : Number(file.stamp !== undefined);
  for (const [, file] of unknown
    .map((file) => [turnOf(file), file] as const)
    .sort((a, b) => a[0] - b[0])) {
    const wasHindered = file.obstacle?.fault !== undefined;
    // A large archive is not unpacked at each look while it grows.
    if (wasHindered && file.isLarge && file.quietMilliseconds < SETTLING_MS / 4) continue;
    const twin = twinOf(file);
    file.obstacle = twin && file.size > 0 && isSettling(file, scene) ? {} : undefined;
    if (file.size === 0 || file.obstacle) continue;
    // Files that lie side by side from the start all count, however alike.
    const isExempt = isAtStart && file.at.role !== 'generation';
    const isPeer = (entry: Entry): boolean =>
      !isExempt || !newcomers.has(entry.id) || entry.id === twin?.id;
    const hasPeers = !isExempt || before.length > 0 || twin !== undefined;
    const mayBeOlder = file.at.role === 'generation' && !wasHindered;
    if (mayBeOlder && !olderTests.has(file.at.log))
      olderTests.set(file.at.log, olderTestOf(file.at, scene));
    const isOlder = mayBeOlder ? olderTests.get(file.at.log) : undefined;
    await lookInto(file, scene, async () => {
      file.obstacle = await admit(file, hasPeers ? isPeer : undefined, isOlder, scene);
    });
  }
  if (!scene.context.settings.follow || !scene.isFirst) return;
  for (const input of finder.inputs.filter(({ kind, pattern }) => kind === 'file' || pattern)) {
    const path = fullPathOf(input);
    if (!ledger.followed.has(path))
      ledger.enter({ path, followed: input.pattern ? 'pattern' : 'file' });
  }
}

// Gives homeless entries the files that hold them: the likely ones first, and then any.
import { basename } from 'node:path';
import { COMPANION_HEAD_BYTES } from '../detect/companions.js';
import { ifPresent } from '../faults.js';
import { placeOf } from '../position.js';
import type { Candidate } from './candidate.js';
import { covers, fullPathOf, nameOf } from './inputs.js';
import { type Entry, placeIn } from './ledger.js';
import { areKin, isBackup, isRotatedFrom, unpacked } from './names.js';
import { type Scene, lookInto } from './scene.js';

/** That a file begins with fewer known bytes than these may be chance. */
export const TELLING_BYTES = 256;

type Clue = readonly [(file: Candidate) => string | undefined, (entry: Entry) => string];

const inodeOf = ({ stat }: Candidate): string => String(stat.ino);

const CLUES: readonly Clue[] = [
  // A log's next generation may begin as its last did, so a rotated file has the first claim.
  [(file) => file.stamp && inodeOf(file), ({ file }) => file!.inode],
  [({ path }) => path, placeOf],
  [inodeOf, ({ file }) => file!.inode],
  [({ path }) => basename(path), (entry) => basename(placeOf(entry))],
];

/** An unread entry may be known by a header alone, which must not let it claim any longer file. */
async function isKnownTooLittle(
  entry: Entry,
  file: Candidate,
  { ledger }: Scene,
): Promise<boolean> {
  if (entry.passed || ledger.isBegun(entry)) return false;
  if (basename(placeOf(entry)) === basename(file.path)) return false;
  if (isBackup(file.path)) return true;
  const { mark, startsWithZero } = await file.glance();
  return startsWithZero || mark.length !== entry.file!.length;
}

async function tryToHouse(entry: Entry, file: Candidate, scene: Scene): Promise<boolean> {
  const { ledger, finder, context, isResumed } = scene;
  const place = placeOf(entry);
  const isSameFile = entry.file!.inode === inodeOf(file);
  // What has been rotated away does not come back, though a later generation may repeat it.
  const isLog = file.at.role === 'named' && !file.stamp;
  const hasLeft =
    (isLog && entry.closed && entry.path === file.path) || isRotatedFrom(place, file.path);
  if (hasLeft && !isSameFile) return false;
  if (entry.passed === 'older' && placeIn(file).at === undefined) return false;
  // A kept last line may have been mended, as long as enough comes before it to know the file by.
  const mayBeMended = (isSameFile || place === file.path) && entry.offset > 0;
  const known = mayBeMended ? entry : ledger.counted(entry);
  await lookInto(file, scene, async () => {
    if (await isKnownTooLittle(entry, file, scene)) return;
    const isChecked = isResumed && isSameFile && file.isAsSeen(known);
    if (!isChecked && !(await file.holds(known))) return;
    await ledger.move(entry, file);
    const isMoved = file.at.role === 'named' && entry.path !== file.path && !file.stamp;
    if (isMoved && ledger.isBegun(entry) && !finder.inputs.some((it) => covers(it, entry.path)))
      context.notice(`${nameOf(file.at)}: the checkpoint has read this file as ${place}; going on`);
  });
  return file.id === entry.id;
}

async function houseByClue([ofFile, ofEntry]: Clue, scene: Scene): Promise<void> {
  const byClue = new Map<string | undefined, Candidate | undefined>();
  for (const file of scene.files.filter(({ id }) => id === undefined)) {
    const clue = ofFile(file);
    // A clue that fits two files says nothing.
    if (clue) byClue.set(clue, byClue.has(clue) ? undefined : file);
  }
  // The latest entries first: an earlier one may have left no more than its name behind.
  for (const entry of byClue.size > 0 ? scene.ledger.homeless().reverse() : []) {
    const file = byClue.get(ofEntry(entry));
    if (file && file.id === undefined) await tryToHouse(entry, file, scene);
  }
}

const isNamedAlike = (entry: Entry, file: Candidate): boolean =>
  areKin(placeOf(entry), file.path) ||
  areKin(entry.path, file.at.log) ||
  isRotatedFrom(placeOf(entry), file.at.log);

/** That one file begins with all of another is not enough: they may be parts that begin alike. */
async function isNoChance(entry: Entry, file: Candidate, scene: Scene): Promise<boolean> {
  if (!entry.passed && !scene.ledger.isBegun(entry)) return false;
  const { length } = scene.ledger.counted(entry).file!;
  const original = scene.finder.outsider(entry, file.at.input);
  if (original && ifPresent(() => original.isAsSeen(entry))) return file.isWithin(original);
  if (length >= TELLING_BYTES || file.at.role === 'named') return true;
  return (entry.archive && file.isAsSeen(entry)) || (await file.extent()).mark.length === length;
}

async function houseByContent(
  fits: (entry: Entry, file: Candidate, scene: Scene) => boolean | Promise<boolean>,
  scene: Scene,
): Promise<void> {
  const { ledger } = scene;
  const isHomeless = (entry: Entry): boolean => !ledger.homeOf(entry);
  for (const file of ledger.homeless().length > 0 ? scene.files : []) {
    if (file.id !== undefined || file.size === 0) continue;
    await lookInto(file, scene, async () => {
      for (const entry of await ledger.rivalsOf(file, isHomeless)) {
        if (ledger.homeOf(entry) || !ledger.entries.has(entry.id)) continue;
        if ((await fits(entry, file, scene)) && (await tryToHouse(entry, file, scene))) return;
      }
    });
  }
}

async function houseInCopies(scene: Scene): Promise<void> {
  const { ledger, evicted } = scene;
  for (const file of evicted.size > 0 ? scene.files : []) {
    const copy = ledger.entryOf(file);
    const original = copy?.copyOf === undefined ? undefined : ledger.entries.get(copy.copyOf);
    if (!original?.file || !evicted.has(original.id) || ledger.homeOf(original)) continue;
    // What has not been read at all is new again, in whatever is left of it.
    if (!(await tryToHouse(original, file, scene)) && !ledger.isBegun(original))
      ledger.forget(copy!);
  }
}

/** Format 1 has no mark of an archive's content, so one unpacked since goes by name and length. */
async function houseUnmarkedArchives(scene: Scene): Promise<void> {
  const { ledger, files } = scene;
  for (const entry of ledger.homeless()) {
    if (entry.file!.length > 0 || !entry.archive || !ledger.isBegun(entry)) continue;
    const file = files.find(({ id, path }) => id === undefined && path === unpacked(entry.path));
    if (!file || file.path === entry.path) continue;
    await lookInto(file, scene, async () => {
      const fits = entry.complete ? file.size === entry.offset : file.size >= entry.offset;
      if (!fits || (await file.glance()).compression) return;
      const marks = await file.marksOf((await file.extent()).mark);
      ledger.amend(entry, { ...marks, complete: undefined });
      await tryToHouse(ledger.entries.get(entry.id)!, file, scene);
    });
  }
}

/** Where a followed input has been moved, all that is known under its old path goes along. */
export function moveWithTheirInputs(before: readonly Entry[], { ledger, finder }: Scene): void {
  const entries = [...ledger.entries.values()];
  const present = new Set(finder.inputs.map(fullPathOf));
  const notes = entries.filter(({ followed, path }) => followed && !present.has(path));
  const moves = new Map<string, string>();
  for (const entry of notes.length > 0 ? before : []) {
    const { input, log } = ledger.homeOf(entry)?.at ?? {};
    if (!input || !log || entry.path === log || entry.passed) continue;
    const glob = input.pattern?.glob;
    const note = notes.find(({ path }) =>
      glob
        ? path.endsWith(glob) && entry.path.startsWith(path.slice(0, -glob.length))
        : path === entry.path,
    );
    if (note && (glob || input.kind === 'file'))
      moves.set(entry.path, log).set(note.path, fullPathOf(input));
  }
  for (const entry of entries)
    if (moves.has(entry.path)) ledger.amend(entry, { path: moves.get(entry.path) });
}

/** What is unread is known by as much as has been seen of it, as a header alone says little. */
export async function renewMarks(scene: Scene): Promise<void> {
  const { ledger } = scene;
  for (const file of scene.files) {
    const entry = ledger.toRead(file);
    if (!entry || entry.archive || ledger.isBegun(entry)) continue;
    if (entry.file!.length >= Math.min(file.size, COMPANION_HEAD_BYTES)) continue;
    await lookInto(file, scene, async () => {
      const { mark } = await file.glance();
      if (file.isAsSeen(entry)) ledger.amend(entry, await file.marksOf(mark));
    });
  }
}

export async function rehouse(scene: Scene): Promise<void> {
  const { ledger, finder, files, evicted, context } = scene;
  if (ledger.homeless().length === 0) return;
  for (const clue of CLUES) await houseByClue(clue, scene);
  if (scene.isFirst) await houseUnmarkedArchives(scene);
  await houseByContent(isNamedAlike, scene);
  await houseInCopies(scene);
  await houseByContent(isNoChance, scene);
  if (!context.settings.follow) return;
  const unjudged = new Set(files.flatMap(({ id, path }) => (id === undefined ? [path] : [])));
  for (const entry of ledger.homeless()) {
    const isMissed = evicted.has(entry.id) || unjudged.has(entry.path);
    if (entry.closed || entry.passed || !isMissed) continue;
    for (const stray of finder.straysOf(entry)) {
      if (!ledger.homeOf(entry) && (await tryToHouse(entry, stray, scene))) files.unshift(stray);
    }
  }
}

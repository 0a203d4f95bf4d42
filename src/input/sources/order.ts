// The order of reading: as the files were found, but with a log's rotated files ahead of it.
import { type Candidate, familiesOf } from './candidate.js';
import { fullPathOf } from './inputs.js';
import type { Ledger } from './ledger.js';
import { oldestFirst } from './names.js';

function rearranged(files: Candidate[], sort: (rotated: Candidate[]) => Candidate[]): Candidate[] {
  if (!files.some(({ isRotated }) => isRotated)) return files;
  return [...familiesOf(files).values()].flatMap((family) => [
    ...sort(family.filter(({ isRotated }) => isRotated)),
    ...family.filter(({ isRotated }) => !isRotated),
  ]);
}

/** Generations by their names. A stray has no name to go by, but ids rise with time. */
export const byAge = (files: Candidate[], ledger: Ledger): Candidate[] =>
  rearranged(files, (rotated) => {
    const generations = rotated.filter(({ stamp }) => stamp);
    const known = new Set(
      generations.flatMap(({ id, stamp }) => (id === undefined ? [] : [stamp])),
    );
    // Once the older generations are entered, one that is not is later than all that are.
    const isComplete = generations.some(
      ({ at }) => at.role !== 'generation' || ledger.followed.has(fullPathOf(at.input)),
    );
    const turnOf = (file: Candidate): number | undefined => {
      if (file.id === undefined)
        return isComplete && !known.has(file.stamp) ? Number.MAX_SAFE_INTEGER : undefined;
      return ledger.entryOf(file)!.passed === 'older' ? -1 : ledger.toRead(file)?.id;
    };
    const dated = generations.map((file) => ({
      file,
      ...file.at,
      modified: file.modified,
      turn: turnOf(file),
    }));
    const sorted = oldestFirst(dated).map(({ file }) => file);
    for (const stray of rotated.filter(({ stamp }) => !stamp)) {
      const before = sorted.findLastIndex((file) => ledger.toRead(file) && file.id! < stray.id!);
      sorted.splice(before + 1, 0, stray);
    }
    return sorted;
  });

/** What has been begun is finished first, whatever names and times may say by now. */
export const begunFirst = (files: Candidate[], ledger: Ledger): Candidate[] =>
  rearranged(files, (rotated) => {
    const isBegun = (file: Candidate): boolean => ledger.isBegun(ledger.entryOf(file));
    const begun = rotated.filter(isBegun).sort((a, b) => a.id! - b.id!);
    return [...begun, ...rotated.filter((file) => !isBegun(file))];
  });

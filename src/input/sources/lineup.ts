// A survey's files in their order, and what that says of each: whether its turn has come, whether
// it is finished, and which layout came before it.
import { dirname, join } from 'node:path';
import { POLL_MS } from '../bytes/byte-stream.js';
import type { Layout } from '../layout.js';
import { hasBegun } from '../position.js';
import { type Candidate, SETTLING_MS, familiesOf } from './candidate.js';
import type { Ledger } from './ledger.js';
import { statOf } from './lookout.js';
import { holdsUp } from './succession.js';

/** A writer that has not yet reopened its log gets one more look to finish with the old one. */
const LINGER_MS = POLL_MS;

/** A writer that buffers may rest in mid-line, so a file with no sign of its end gets this long. */
const ABANDONED_MS = 60_000;

/** Copying a folder may give `_SUCCESS` a time this much ahead of the parts'. */
const MARKER_SLACK_MS = 500;

const seriesOf = ({ path }: Candidate): string => path.replace(/\d+/g, '0');

export class Lineup {
  readonly ranks = new Map<Candidate, number>();
  readonly byPath = new Map<string, Candidate>();
  readonly families: Map<string, Candidate[]>;

  constructor(
    private readonly files: readonly Candidate[],
    private readonly ledger: Ledger,
  ) {
    for (const file of files) {
      this.ranks.set(file, this.ranks.size);
      this.byPath.set(file.path, file);
    }
    this.families = familiesOf(files);
  }

  /** A generation is begun only when those before it are closed, or cannot be read. */
  mustWait(file: Candidate): boolean {
    const family = this.families.get(file.at.log)!;
    if (hasBegun(this.ledger.toRead(file)!)) return false;
    // Its original may be about to return, and to take its turn among the generations.
    if (file.at.role === 'part' && file.isBackup) return file.quietMilliseconds < SETTLING_MS;
    return family.slice(0, family.indexOf(file)).some((earlier) => {
      const entry = this.ledger.toRead(earlier);
      return entry ? !entry.closed && !earlier.obstacle : holdsUp(earlier, family);
    });
  }

  /** Whether nothing more is to be expected of the file, so that its last line counts. */
  isFinished(file: Candidate): boolean {
    if (!file.isRotated) return file.at.role === 'part' && this.isFinishedPart(file);
    file.update(file.withFile((open) => open.stat()));
    if (this.ledger.toRead(file)!.closed) return file.quietMilliseconds >= ABANDONED_MS;
    // The writer has moved on only once it has written somewhere else.
    const family = this.families.get(file.at.log)!;
    const later = family.slice(family.indexOf(file) + 1).map((it) => this.ledger.toRead(it));
    return later.some((entry) => entry && !entry.closed) && file.quietMilliseconds >= LINGER_MS;
  }

  /** That of the log's generation before this one, or else of the folder's part. */
  layoutBefore(file: Candidate): Layout | undefined {
    const { files, ledger } = this;
    const isInFamily = ledger.toRead(file)!.rotated || file.at.role !== 'part';
    for (let rank = this.ranks.get(file)! - 1; rank >= 0; rank--) {
      const { at } = files[rank];
      if (isInFamily ? at.log !== file.at.log : at.input !== file.at.input) break;
      const entry = ledger.toRead(files[rank]);
      if (entry && hasBegun(entry)) return entry.layout;
    }
    return undefined;
  }

  private isFinishedPart(file: Candidate): boolean {
    for (let folder = file.path; folder !== file.at.input.path;) {
      const marker = statOf(join((folder = dirname(folder)), '_SUCCESS'));
      if (marker && Number(marker.mtimeMs) + MARKER_SLACK_MS >= file.modified) return true;
    }
    const next = this.files.at(this.ranks.get(file)! + 1);
    if (!next || file.quietMilliseconds < ABANDONED_MS) return false;
    return next.modified >= file.modified && seriesOf(next) === seriesOf(file);
  }
}

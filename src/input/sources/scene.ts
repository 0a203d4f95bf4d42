// What the steps of a survey share.
import type { ReadContext } from '../context.js';
import { isSystemFault, named } from '../faults.js';
import type { Candidate } from './candidate.js';
import type { Finder } from './finder.js';
import { nameOf } from './inputs.js';
import type { Ledger } from './ledger.js';

export interface Scene {
  readonly ledger: Ledger;
  readonly finder: Finder;
  readonly context: ReadContext;
  /** In the order of reading. */
  readonly files: Candidate[];
  /** The entries that this survey has made. */
  readonly newcomers: Set<number>;
  /** Those that have left their homes since the last survey, or had none before the first. */
  readonly evicted: ReadonlySet<number>;
  readonly isFirst: boolean;
  /** The run's plan has surveyed already, so no archive need be unpacked again. */
  readonly isResumed: boolean;
}

/** Looks into a file. A follower tries again later what it cannot read. */
export async function lookInto(
  file: Candidate,
  { context }: Scene,
  look: () => Promise<void>,
): Promise<void> {
  try {
    await look();
  } catch (fault) {
    if (!isSystemFault(fault)) throw fault;
    if (!context.settings.follow) throw named(fault, nameOf(file.at));
    if (file.id === undefined) file.obstacle = { fault, mayBeNext: true };
  }
}

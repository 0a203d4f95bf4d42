// What detection is given, and what it gives back.
import type { Encoding } from '../formats/encoding.js';
import type { Layout } from '../layout.js';
import type { Wishes } from '../wishes.js';
import type { Sample } from './sample.js';

export interface Clues extends Sample {
  readonly encoding: Encoding;
  /** The file name's, in lower case, without that of any compression. */
  readonly extension: string;
  readonly wishes: Wishes;
  /** The layout of the file before this one, in a folder or a rotation. */
  readonly like?: Layout;
}

export interface ColumnSample {
  readonly name?: string;
  /** The first few that differ. */
  readonly values: readonly string[];
}

/** Plain data, so that it can cross threads. */
export interface Finding {
  readonly layout: Layout;
  readonly compression?: string;
  /** Why the layout may be wrong. Each names the flag that settles it. */
  readonly doubts?: readonly string[];
  readonly columns?: readonly ColumnSample[];
}

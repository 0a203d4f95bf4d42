// What detection has found out about an input.
import type { Layout } from './layout.js';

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

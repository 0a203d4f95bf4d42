// What a task is told to read. All of it is plain data.
import type { Mark } from '../../input/bytes/identity.js';
import type { Layout } from '../../input/layout.js';
import type { Span } from './spans.js';

/** Bytes to put into a local file of the same size, each at its own offset. */
export interface Fetch {
  readonly uri: string;
  readonly size: number;
  readonly spans: Span[];
}

/** A file, or a stretch of one. */
export interface Share {
  /** Its turn among all the shares of the input. */
  readonly number: number;
  readonly name: string;
  /** A file that every machine has at this path, and what it must hold there. */
  readonly onDisk?: { readonly path: string; readonly mark: Mark };
  readonly fetch?: Fetch;
  readonly layout: Layout;
  /** The layout of the file before this one. */
  readonly like?: Layout;
  /** Of Parquet: whole row groups. */
  readonly rows?: Span;
  /** Of text: the lines after the first break from `start` on, up to the first from `end` on. */
  readonly split?: { readonly start: number; readonly end?: number };
}

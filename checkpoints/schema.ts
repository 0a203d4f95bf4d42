// Format 3. docs/architecture.md describes it. A released format never changes: add a version, a
// migration and a fixture instead.
import { createHash } from 'node:crypto';
import type { EventsMark } from '../src/events/mark.js';
import type { Counters, Report } from '../src/graph/report.js';
import type { WindowSize } from '../src/graph/window/size.js';
import type { InputPosition } from '../src/input/position.js';

export const FORMAT_VERSION = 3;

/** What format 2 adds. Format 1 has the sources in the state's position. */
export const SOURCES_TABLE = `
  CREATE TABLE sources (
    key TEXT PRIMARY KEY,
    json TEXT NOT NULL
  );
`;

export const TABLES = `
  CREATE TABLE state (
    id INTEGER PRIMARY KEY CHECK (id = 1),
    json TEXT NOT NULL,
    checksum BLOB NOT NULL
  );
  CREATE TABLE history (
    records INTEGER PRIMARY KEY,
    json TEXT NOT NULL
  );
  CREATE TABLE segments (
    number INTEGER PRIMARY KEY,
    kind TEXT NOT NULL,
    checksum BLOB NOT NULL,
    data BLOB NOT NULL
  );
  ${SOURCES_TABLE}
`;

export type SegmentKind = 'ids' | 'counts' | 'edges' | 'window';

/** What the segments add up to. */
export interface GraphState {
  readonly counters: Counters;
  readonly hasOps: boolean;
  readonly vertexSlots: number;
  readonly edges: number;
  /** `now` is null before the first record. */
  readonly window?: { readonly size: WindowSize; readonly now: number | null };
  /** The greatest time of any record, where times are read. From format 3 on. */
  readonly latestTime?: number;
}

export interface State {
  /** Rises by one with each checkpoint. */
  readonly sequence: number;
  /** Milliseconds since the epoch. */
  readonly savedAt: number;
  /** Counts a provisional last line, which `position` holds and `graph` does not. */
  readonly report: Report;
  readonly position: InputPosition;
  readonly graph: GraphState;
  /** The events that have been written of `graph`'s records. From format 3 on. */
  readonly events?: EventsMark;
  /** Segments are numbered from 1, with gaps where the counts were written afresh. */
  readonly segments: { readonly count: number; readonly bytes: number };
  readonly historyChecksum: string;
  /** Absent in format 1. With it, the position's sources are stored in their own table. */
  readonly sourcesChecksum?: string;
}

/** @internal The first 16 bytes of the parts' SHA-256. */
export function checksumOf(...parts: (string | Uint8Array)[]): Buffer {
  const hash = createHash('sha256');
  for (const part of parts) hash.update(part);
  return hash.digest().subarray(0, 16);
}

/** @internal */
export function segmentChecksum(number: number, kind: string, data: Uint8Array): Buffer {
  return checksumOf(`${number} ${kind}\n`, data);
}

export const historyChecksum = (rows: string[]): string => checksumOf(...rows).toString('hex');

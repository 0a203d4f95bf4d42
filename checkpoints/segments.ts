// Reads the log's segments, each checked, and remembers how far it has come.
import type { Database } from 'better-sqlite3';
import { claimMemory } from '../src/graph/memory/budget.js';
import { Damage } from './faults.js';
import { type SegmentKind, segmentChecksum } from './schema.js';
import { type Status, isSame } from './status.js';

interface SegmentRow {
  number: number;
  checksum: unknown;
  data: unknown;
}

/** The one kind of segment that holds this graph's edges. */
export const edgeKindOf = ({ window }: { window?: unknown }): SegmentKind =>
  window ? 'window' : 'edges';

/** A reader of some kinds alone would not notice a missing segment otherwise. */
export function requireAllSegments(database: Database, { graph, segments }: Status): void {
  const count = database
    .prepare("SELECT count(*) FROM segments WHERE kind IN ('ids', 'counts', ?)")
    .pluck()
    .get(edgeKindOf(graph));
  if (count === segments.count) return;
  throw new Damage(`it holds ${count} of its ${segments.count} segments`);
}

/** A place among the segments of one kind. */
export class Bookmark {
  private lastNumber = 0;
  /** Of the segments that it has passed, end to end in hexadecimal. */
  private checksums = '';

  constructor(private readonly kind: SegmentKind) {}

  /** Whether the log still starts with what was read, or has been written afresh. */
  holdsIn(database: Database): boolean {
    const stored = database
      .prepare(
        `SELECT group_concat(hex(checksum), '' ORDER BY number) FROM segments
         WHERE kind = ? AND number <= ?`,
      )
      .pluck()
      .get(this.kind, this.lastNumber) as string | null;
    return (stored ?? '').toLowerCase() === this.checksums;
  }

  *readOn(database: Database): Generator<Uint8Array> {
    const { kind } = this;
    const rows = database
      .prepare<[SegmentKind, number], SegmentRow>(
        'SELECT number, checksum, data FROM segments WHERE kind = ? AND number > ? ORDER BY number',
      )
      .iterate(kind, this.lastNumber);
    for (const { number, checksum, data } of rows) {
      const actual = data instanceof Uint8Array && segmentChecksum(number, kind, data);
      if (!actual || !isSame(actual, checksum)) {
        throw new Damage(`segment ${number} fails its checksum`);
      }
      claimMemory(data.length);
      this.lastNumber = number;
      this.checksums += actual.toString('hex');
      yield data;
    }
  }
}

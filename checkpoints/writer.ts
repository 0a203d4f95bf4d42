// The SQL side of writing. Segments go into an open transaction as they are made, so they need no
// memory, and become a checkpoint all at once when the state is committed with them.
import type { Database, Statement } from 'better-sqlite3';
import type { HistoryPoint } from '../src/graph/report.js';
import type { SourcePosition } from '../src/input/position.js';
import { create, openForWriting } from './database.js';
import { markAsBeingWritten, writtenFilesOf } from './written-files.js';
import {
  FORMAT_VERSION,
  SOURCES_TABLE,
  type SegmentKind,
  type State,
  checksumOf,
  historyChecksum,
  segmentChecksum,
} from './schema.js';
import { putSources, sourcesChecksum } from './sources.js';
import type { Status } from './status.js';

/** How far a run has read and written. */
export type Reach = Pick<State, 'position' | 'events'>;

export type Contents = Reach & Pick<State, 'report' | 'graph'>;

/** What a segment costs beyond its data, in room and in time to load. */
const SEGMENT_OVERHEAD_BYTES = 256;

const SEGMENTS_BETWEEN_SYNCS = 16;

function putState(database: Database, state: State, stored: readonly SourcePosition[]): void {
  const { sources, pending } = state.position;
  putSources(database, stored, sources);
  const json = JSON.stringify({
    ...state,
    position: { pending },
    sourcesChecksum: sourcesChecksum(sources),
  });
  database.prepare('REPLACE INTO state VALUES (1, ?, ?)').run(json, checksumOf(json));
}

export class Writer {
  private readonly database: Database;
  private readonly insertSegment: Statement;
  private readonly unmark: () => void;
  private sequence: number;
  private segments: { count: number; bytes: number };
  private lastNumber: number;
  private uncommitted = 0;
  private storedHistory: Map<number, string>;
  private storedSources: readonly SourcePosition[];
  private version: number;

  /** Makes a checkpoint of an empty graph, in place of any other. */
  static create(file: string, contents: Contents): Writer {
    const state: State = {
      sequence: 0,
      savedAt: Date.now(),
      ...contents,
      segments: { count: 0, bytes: 0 },
      historyChecksum: historyChecksum([]),
    };
    create(file, (database) => putState(database, state, []));
    return new Writer(file, { ...state, history: [] });
  }

  constructor(
    private readonly file: string,
    { sequence, segments, history, position }: Status,
  ) {
    this.database = openForWriting(file);
    this.insertSegment = this.database.prepare('INSERT INTO segments VALUES (?, ?, ?, ?)');
    this.unmark = markAsBeingWritten(file);
    this.sequence = sequence;
    this.segments = { ...segments };
    this.lastNumber = Number(
      this.database.prepare('SELECT max(number) FROM segments').pluck().get(),
    );
    this.storedHistory = rowsOf(history);
    this.version = this.database.pragma('user_version', { simple: true }) as number;
    this.storedSources = this.version === 1 ? [] : position.sources;
  }

  get weight(): number {
    return this.segments.bytes + SEGMENT_OVERHEAD_BYTES * this.segments.count;
  }

  addSegment(kind: SegmentKind, data: Uint8Array): void {
    this.begin();
    const number = ++this.lastNumber;
    this.segments.count++;
    this.segments.bytes += data.length;
    this.insertSegment.run(number, kind, segmentChecksum(number, kind, data), data);
    if (++this.uncommitted % SEGMENTS_BETWEEN_SYNCS === 0) writtenFilesOf(this.file)?.startSync();
  }

  /** Starts the checkpoint over with no segments. The last committed one stands until `commit`. */
  dropSegments(): void {
    if (this.database.inTransaction) this.database.exec('ROLLBACK');
    this.begin();
    this.database.exec('DELETE FROM segments');
    this.segments = { count: 0, bytes: 0 };
    this.lastNumber = 0;
  }

  /** The caller writes all the counts next, which take over the freed pages. */
  dropCounts(): void {
    this.begin();
    const dropped = this.database
      .prepare("SELECT length(data) FROM segments WHERE kind = 'counts'")
      .pluck()
      .all() as number[];
    this.database.exec("DELETE FROM segments WHERE kind = 'counts'");
    this.segments.count -= dropped.length;
    for (const bytes of dropped) this.segments.bytes -= bytes;
  }

  commit(contents: Contents, history: readonly HistoryPoint[]): void {
    this.begin();
    const rows = rowsOf(history);
    this.putHistory(rows);
    // In the same transaction, so that a kill leaves a whole checkpoint of one format or the other.
    if (this.version === 1) this.database.exec(SOURCES_TABLE);
    if (this.version < FORMAT_VERSION) this.database.pragma(`user_version = ${FORMAT_VERSION}`);
    const state = {
      sequence: ++this.sequence,
      savedAt: Date.now(),
      ...contents,
      segments: this.segments,
      historyChecksum: historyChecksum([...rows.values()]),
    };
    putState(this.database, state, this.storedSources);
    this.database.exec('COMMIT');
    this.version = FORMAT_VERSION;
    this.storedSources = contents.position.sources;
    this.storedHistory = rows;
    this.uncommitted = 0;
  }

  /** Whatever was not committed is dropped. */
  close(): void {
    this.database.close();
    this.unmark();
  }

  private begin(): void {
    if (!this.database.inTransaction) this.database.exec('BEGIN IMMEDIATE');
  }

  private putHistory(rows: Map<number, string>): void {
    const drop = this.database.prepare('DELETE FROM history WHERE records = ?');
    const put = this.database.prepare('REPLACE INTO history VALUES (?, ?)');
    for (const records of this.storedHistory.keys()) if (!rows.has(records)) drop.run(records);
    for (const [records, json] of rows) {
      if (this.storedHistory.get(records) !== json) put.run(records, json);
    }
  }
}

const rowsOf = (history: readonly HistoryPoint[]): Map<number, string> =>
  new Map(history.map((point) => [point.records, JSON.stringify(point)]));

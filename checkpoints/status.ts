// A checkpoint's latest figures, read without its graph.
import type { Database } from 'better-sqlite3';
import { InputError } from '../src/errors.js';
import type { HistoryPoint, Report, Totals } from '../src/graph/report.js';
import { describeWindow } from '../src/graph/window/size.js';
import { describeSources, lagOf } from '../src/input/position.js';
import { reading } from './database.js';
import { Damage } from './faults.js';
import { type State, checksumOf, historyChecksum } from './schema.js';
import { sourcesIn } from './sources.js';

export interface Status extends State {
  readonly history: HistoryPoint[];
}

/** @internal */
export function statusIn(database: Database): Status {
  const row = database.prepare('SELECT json, checksum FROM state').get() as
    { json: string; checksum: Buffer } | undefined;
  if (typeof row?.json !== 'string' || !isSame(checksumOf(row.json), row.checksum)) {
    throw new Damage('its state fails its checksum');
  }
  const state = JSON.parse(row.json) as State;
  const points = database.prepare('SELECT json FROM history ORDER BY records').pluck().all();
  const rows = points.map(String);
  if (historyChecksum(rows) !== state.historyChecksum) {
    throw new Damage('its history fails its checksum');
  }
  const { position, sourcesChecksum } = state;
  const sources = sourcesChecksum ? sourcesIn(database, sourcesChecksum) : position.sources;
  return {
    ...state,
    position: { ...position, sources },
    history: rows.map((json) => JSON.parse(json)),
  };
}

/** @internal */
export const isSame = (checksum: Buffer, stored: unknown): boolean =>
  stored instanceof Uint8Array && checksum.equals(stored);

/** @internal Refuses a graph that is known to hold garbled records. */
export function requireSoundInput({ position }: Status): void {
  const damaged = position.sources.find((source) => source.damaged);
  if (!damaged) return;
  throw new InputError(
    damaged.path,
    undefined,
    'the checkpoint holds records of a damaged copy of this file; put the sound file in its place ' +
      'and run the ingest again',
  );
}

/** @internal */
export function totalsOf({ report }: Status): Totals {
  const totals: Totals & Partial<Report> = { ...report };
  delete totals.final;
  return totals;
}

export const readStatus = (path: string): Status => reading(path, statusIn);

/** The row that `stream status` prints. */
export function statusRow({ report, position, savedAt, graph }: Status): Record<string, unknown> {
  const lag = lagOf(position.sources);
  return {
    ...report,
    ...(graph.window && { window: describeWindow(graph.window.size) }),
    ...(lag !== undefined && { lag }),
    sources: describeSources(position),
    savedAt: new Date(savedAt).toISOString(),
    ageSeconds: Math.max(0, Math.round((Date.now() - savedAt) / 1000)),
  };
}

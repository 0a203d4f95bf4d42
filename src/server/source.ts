// What the server needs of a graph, whether it is being ingested here or lies in a checkpoint.
import type { HistoryPoint, Report } from '../graph/report.js';
import type { Snapshot } from '../graph/snapshot.js';
import type { Local, Needs } from './local.js';
import type { MatchStreams } from './matches.js';
import type { Query } from './queries.js';
import type { Progress } from './shapes.js';

export type Activity = Omit<Progress, 'recordsPerSecond'>;

export interface GraphSource {
  /** Only under `ingest --when`. */
  readonly matches?: MatchStreams;
  /** The row of `stream status`, as of now. Cheap. */
  status(): Report;
  history(): readonly HistoryPoint[];
  activity(): Activity;
  /** A recent snapshot, which on a large graph may be behind `status()`. */
  snapshot(): Promise<Snapshot>;
  /** Never behind `status()`. Nothing if the query reaches so far that it needs a snapshot. */
  ask(query: Query, needs: Needs, left: AbortSignal): Promise<Local | undefined>;
}

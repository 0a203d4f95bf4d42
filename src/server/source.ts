// What the server needs of a graph, whether it is being ingested here or lies in a checkpoint.
import type { HistoryPoint, Report, VertexRow } from '../graph/report.js';
import type { Snapshot } from '../graph/snapshot.js';
import type { Progress } from './shapes.js';

export type Activity = Omit<Progress, 'recordsPerSecond'>;

export interface VertexAnswer {
  records: number;
  /** Absent if there was no such vertex after that many records. */
  row: VertexRow | undefined;
}

export interface GraphSource {
  /** The row of `stream status`, as of now. Cheap. */
  status(): Report;
  history(): readonly HistoryPoint[];
  activity(): Activity;
  /** A recent snapshot, which on a large graph may be behind `status()`. */
  snapshot(): Promise<Snapshot>;
  vertex(id: string): Promise<VertexAnswer>;
}

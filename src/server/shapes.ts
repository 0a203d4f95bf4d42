// The answers that the HTTP API has beyond the commands' rows. The page imports these types too.
import type { VertexRow } from '../graph/report.js';

/** The most rows in one answer. */
export const MAX_ROWS = 100_000;

export interface Progress {
  /** The checkpoint's file name, where there is one. */
  name?: string;
  state: 'ingesting' | 'finished' | 'checkpoint' | 'unreadable';
  /** Why the checkpoint is unreadable. */
  problem?: string;
  /** The graph's window, as `--window` takes it. */
  window?: string;
  /** The conditions of `/api/matches`, where there is that stream. */
  when?: readonly string[];
  /** Over the last few seconds. */
  recordsPerSecond: number;
  bytesRead?: number;
  bytesTotal?: number;
  /** Offsets of Kafka topics that are not read yet. */
  lag?: number;
  /** When the checkpoint was written, in milliseconds since the epoch. */
  savedAt?: number;
}

export interface Neighborhood extends VertexRow {
  /** Those that close the most triangles with the vertex come first. */
  neighbors: { vertex: string; degree: number; common: number }[];
  /** The edges among the listed neighbours, as pairs of positions in `neighbors`. */
  edges: [number, number][];
}

// Rebuilds a whole graph from a checkpoint. Nothing is recounted, and every byte read is checked.
import type { Database } from 'better-sqlite3';
import type { Graph } from '../src/graph/graph.js';
import { pendingChunk } from '../src/input/placed-chunks.js';
import { takeChunk } from '../src/pipeline/take-chunk.js';
import { reading } from './database.js';
import { Replica } from './replica.js';
import { type Status, requireSoundInput, statusIn } from './status.js';

/** @internal The stored graph, without a provisional last line. */
export function graphIn(database: Database, status: Status, threads?: number): Graph {
  const replica = new Replica(status, threads);
  replica.readFigures(database, status);
  replica.readEdges(database, status);
  return replica.release();
}

/** @internal The graph that the checkpoint's report is of. */
export function reportedGraphIn(database: Database, status: Status, threads?: number): Graph {
  requireSoundInput(status);
  const graph = graphIn(database, status, threads);
  const lastLine = pendingChunk(status.position);
  if (lastLine) takeChunk(graph, lastLine);
  return graph;
}

/** Reads a checkpoint's graph, also while an ingest is writing it. */
export function loadGraph(path: string, { threads }: { threads?: number } = {}): Graph {
  return reading(path, (database) => reportedGraphIn(database, statusIn(database), threads));
}

// A checkpoint's graph in the read-only form that the analyses take.
import type { Database } from 'better-sqlite3';
import type { Snapshot } from '../src/graph/snapshot.js';
import { withCrew } from '../src/parallel/crew.js';
import { reading } from './database.js';
import { pileEdges } from './decode.js';
import { reportedGraphIn } from './reader.js';
import { Replica } from './replica.js';
import { Bookmark } from './segments.js';
import { type Status, requireSoundInput, statusIn, totalsOf } from './status.js';

/**
 * @internal A log that only adds edges needs no live lists. It gives nothing if the edges and the degrees
 * disagree, and leaves the diagnosis to the long way.
 */
export function piledSnapshot(
  database: Database,
  status: Status,
  threads?: number,
): Snapshot | undefined {
  const { window, counters, edges } = status.graph;
  if (window || counters.removed > 0 || edges === 0 || status.position.pending) return undefined;
  requireSoundInput(status);
  const replica = new Replica(status);
  replica.readFigures(database, status);
  const { graph } = replica;
  return withCrew(graph.arena, { threads }, (crew) =>
    graph.snapshotOfEdges(crew, totalsOf(status), (piles) =>
      pileEdges(graph, new Bookmark('edges').readOn(database), crew, piles),
    ),
  );
}

function copiedSnapshot(database: Database, status: Status, threads?: number): Snapshot {
  const graph = reportedGraphIn(database, status, threads);
  return withCrew(graph.arena, { threads }, (crew) => graph.snapshotBy(crew));
}

/** @internal */
export function loadSnapshot(path: string, threads?: number): Snapshot {
  return reading(path, (database) => {
    const status = statusIn(database);
    return piledSnapshot(database, status, threads) ?? copiedSnapshot(database, status, threads);
  });
}

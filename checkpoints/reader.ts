// Rebuilds a graph from a checkpoint. Nothing is recounted, and every byte read is checked.
import type { Database } from 'better-sqlite3';
import { claimMemory } from '../src/graph/memory/budget.js';
import { Graph } from '../src/graph/graph.js';
import type { Crew } from '../src/graph/kernels/binding.js';
import { History } from '../src/graph/history.js';
import { pendingChunk } from '../src/input/placed-chunks.js';
import { withCrew } from '../src/parallel/crew.js';
import { takeChunk } from '../src/pipeline/take-chunk.js';
import { reading } from './database.js';
import { addWindowEdges, replayCounts, replayEdges, replayIds, replayWindow } from './decode.js';
import { Damage } from './faults.js';
import { type SegmentKind, segmentChecksum } from './schema.js';
import { type Status, isSame, requireSoundInput, statusIn } from './status.js';

export { readStatus } from './status.js';

/** Here a chunk is a share of a whole segment, so a few make workers worth starting. */
const CHUNKS_BEFORE_WORKERS = 32;

interface SegmentRow {
  number: number;
  checksum: unknown;
  data: unknown;
}

/** Returns how many segments there were. */
function replayAll(database: Database, graph: Graph, edgeCount: number, crew: Crew): number {
  const { ids, counts, adjacency } = graph;
  const select = database.prepare<[SegmentKind], SegmentRow>(
    'SELECT number, checksum, data FROM segments WHERE kind = ? ORDER BY number',
  );
  let count = 0;
  function* segments(kind: SegmentKind): Generator<Uint8Array> {
    for (const { number, checksum, data } of select.iterate(kind)) {
      if (!(data instanceof Uint8Array) || !isSame(segmentChecksum(number, kind, data), checksum)) {
        throw new Damage(`segment ${number} fails its checksum`);
      }
      claimMemory(data.length);
      count++;
      yield data;
    }
  }

  for (const data of segments('ids')) replayIds(ids, data);
  ids.finishRestore();
  // Degrees come before edges, so that each list is given its room once.
  for (const data of segments('counts')) replayCounts(counts, ids.slots, data);
  counts.finishRestore(crew);
  adjacency.reserve(crew, edgeCount);
  replayEdges(graph, segments('edges'), crew);
  for (const data of segments('window')) replayWindow(graph, data, crew);
  addWindowEdges(graph, crew);
  return count;
}

/** @internal The stored graph, without a provisional last line. */
export function graphIn(database: Database, status: Status, threads?: number): Graph {
  const stored = status.graph;
  const graph = new Graph({ window: stored.window?.size });
  const { ids, counts, adjacency, window } = graph;
  graph.counters = { ...stored.counters };
  graph.hasOps = stored.hasOps;
  graph.timeline = new History(status.history.filter((p) => p.records <= stored.counters.records));
  if (window) window.now = stored.window?.now ?? -Infinity;
  ids.beginRestore(stored.vertexSlots);
  graph.fitVertices();

  const segments = withCrew(
    graph.arena,
    { threads, chunksBeforeStarting: CHUNKS_BEFORE_WORKERS },
    (crew) => replayAll(database, graph, stored.edges, crew),
  );
  if (segments !== status.segments.count) {
    throw new Damage(`it holds ${segments} of its ${status.segments.count} segments`);
  }
  let agrees = adjacency.edgeCount === stored.edges;
  for (let v = 0; v < ids.slots; v++) agrees &&= adjacency.degree(v) === counts.degree(v);
  if (!agrees) throw new Damage('its edges do not give its degrees');
  return graph;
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

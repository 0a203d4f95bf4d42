// A checkpoint's graph in memory, brought up to date by the segments that are new to it. The figures
// and the edges advance apart, since many questions need no edges. After a fault it is of no use.
import type { Database } from 'better-sqlite3';
import { Graph } from '../src/graph/graph.js';
import { History } from '../src/graph/history.js';
import { withCrew } from '../src/parallel/crew.js';
import { replayCounts, replayIds, replayLists } from './decode.js';
import { Damage } from './faults.js';
import { Bookmark, edgeKindOf, requireAllSegments } from './segments.js';
import type { Status } from './status.js';

/** Here a chunk is a share of a whole segment, so a few make workers worth starting. */
const CHUNKS_BEFORE_WORKERS = 32;

export class Replica {
  /** Without a provisional last line. */
  readonly graph: Graph;
  private readonly ids = new Bookmark('ids');
  private counts = new Bookmark('counts');
  private readonly edges: Bookmark;
  private hasLists = false;

  constructor(
    { graph: { window } }: Status,
    private readonly threads?: number,
  ) {
    this.graph = new Graph({ window: window?.size });
    this.edges = new Bookmark(edgeKindOf(this.graph));
  }

  /** Whether this checkpoint goes on from what has been read. */
  canFollow(database: Database, { graph: stored }: Status): boolean {
    const { ids, window } = this.graph;
    return (
      JSON.stringify(stored.window?.size) === JSON.stringify(window?.size) &&
      (stored.window?.now ?? -Infinity) >= (window?.now ?? -Infinity) &&
      stored.vertexSlots >= ids.slots &&
      this.ids.holdsIn(database) &&
      this.edges.holdsIn(database)
    );
  }

  readFigures(database: Database, status: Status): void {
    const { graph } = this;
    const { ids, counts, window } = graph;
    const stored = status.graph;
    requireAllSegments(database, status);
    graph.counters = { ...stored.counters };
    graph.hasOps = stored.hasOps;
    graph.timeline = new History(
      status.history.filter((point) => point.records <= stored.counters.records),
    );
    if (window) window.now = stored.window?.now ?? -Infinity;
    graph.latestTime = stored.latestTime ?? (window?.isTimed ? window.now : -Infinity);

    ids.beginRestore(stored.vertexSlots);
    for (const data of this.ids.readOn(database)) replayIds(graph, data);
    ids.finishRestore();
    if (!this.counts.holdsIn(database)) {
      this.counts = new Bookmark('counts');
      counts.clear();
    }
    counts.fit(ids.slots);
    for (const data of this.counts.readOn(database)) replayCounts(graph, data);
  }

  /** After `readFigures` of the same checkpoint. */
  readEdges(database: Database, { graph: stored }: Status): void {
    const { graph, threads } = this;
    const { ids, counts, adjacency } = graph;
    graph.fitVertices();
    withCrew(graph.arena, { threads, chunksBeforeStarting: CHUNKS_BEFORE_WORKERS }, (crew) => {
      counts.finishRestore(crew);
      // With the degrees known, each list is given its room once.
      if (!this.hasLists) adjacency.reserve(crew, stored.edges);
      this.hasLists = true;
      replayLists(graph, this.edges.readOn(database), crew);
    });
    // The stored counters have these records in them.
    graph.takeKernelCounts({ ...graph.counters });
    let agrees = adjacency.edgeCount === stored.edges;
    for (let v = 0, end = ids.slots; v < end; v++)
      agrees &&= adjacency.degree(v) === counts.degree(v);
    if (!agrees) throw new Damage('its edges do not give its degrees');
  }

  /** Makes it a graph that can take records, and so no longer a replica. */
  release(): Graph {
    this.graph.ids.indexIntegers();
    return this.graph;
  }
}

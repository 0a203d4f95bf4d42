// Answers a small question from a checkpoint. The figures are read whole. A vertex's list is read
// when it is needed, by a scan of the edges that keeps those of the wanted vertices.
import type { Database } from 'better-sqlite3';
import type { Graph } from '../src/graph/graph.js';
import { FOLDED_VERTICES, Slot } from '../src/graph/kernels/layout.js';
import { VertexSet } from '../src/graph/memory/vertex-set.js';
import type { GraphView } from '../src/graph/view.js';
import { pendingChunk } from '../src/input/placed-chunks.js';
import type { PlainRecord } from '../src/input/position.js';
import { takeChunk } from '../src/pipeline/take-chunk.js';
import { reading } from './database.js';
import { replayLists } from './decode.js';
import { Damage } from './faults.js';
import { reportedGraphIn } from './reader.js';
import { Replica } from './replica.js';
import { Bookmark, edgeKindOf } from './segments.js';
import { type Status, requireSoundInput, statusIn, totalsOf } from './status.js';

class ListLoader {
  /** The vertices whose lists are whole. Any other has only its edges to these. */
  private readonly whole: VertexSet;
  private readonly wanted: VertexSet;
  private readonly folded: VertexSet;

  constructor(
    private readonly database: Database,
    private readonly graph: Graph,
  ) {
    this.whole = new VertexSet(graph.arena, Slot.Unwanted);
    this.wanted = new VertexSet(graph.arena, Slot.Wanted);
    this.folded = new VertexSet(graph.arena, Slot.FoldedWanted);
  }

  load(vertices: Iterable<number>): void {
    const { graph, whole, wanted, folded } = this;
    const { ids, counts, adjacency, arena } = graph;
    graph.fitVertices();
    whole.fit(ids.slots);
    wanted.fit(ids.slots);
    wanted.clear();
    folded.fit(FOLDED_VERTICES);
    folded.clear();
    const lacking: number[] = [];
    for (const vertex of vertices) {
      if (adjacency.degree(vertex) === counts.degree(vertex)) continue;
      wanted.add(vertex);
      folded.add(vertex % FOLDED_VERTICES);
      lacking.push(vertex);
    }
    if (lacking.length === 0) return;

    replayLists(graph, new Bookmark(edgeKindOf(graph)).readOn(this.database), arena);
    for (const vertex of lacking) {
      whole.add(vertex);
      if (adjacency.degree(vertex) === counts.degree(vertex)) continue;
      throw new Damage('its edges do not give its degrees');
    }
  }

  /** Loads the list of every vertex whose figures these records can change. */
  prepareFor(records: readonly PlainRecord[]): void {
    const { ids, adjacency } = this.graph;
    const pairs = records.map(({ source, target }) => [ids.find(source), ids.find(target)]);
    const ends = pairs.flat().filter((vertex) => vertex >= 0);
    this.load(ends);
    // Later scans must not bring back an edge that the records remove.
    for (const vertex of ends) this.whole.add(vertex);
    const corners = pairs.flatMap(([u, v]) => {
      if (u < 0 || v < 0 || u === v) return [];
      const around = new Set(adjacency.neighbors(u));
      return [...adjacency.neighbors(v)].filter((w) => around.has(w));
    });
    this.load(corners);
  }
}

function viewIn(database: Database, status: Status, threads?: number): GraphView {
  const { pending } = status.position;
  // A last line moves a window on, which can take away any edge.
  if (pending && status.graph.window) return reportedGraphIn(database, status, threads).view();

  requireSoundInput(status);
  const replica = new Replica(status);
  replica.readFigures(database, status);
  const { graph } = replica;
  const lists = new ListLoader(database, graph);
  if (pending) {
    replica.release().counts.finishRestore(graph.arena);
    lists.prepareFor(pending.records);
    takeChunk(graph, pendingChunk(status.position)!);
  }
  return graph.view({ totals: totalsOf(status), loadLists: (vertices) => lists.load(vertices) });
}

/** @internal Lists can be read only during `ask`. The figures can be read afterwards too. */
export function askCheckpoint<T>(path: string, ask: (view: GraphView) => T, threads?: number): T {
  return reading(path, (database) => ask(viewIn(database, statusIn(database), threads)));
}

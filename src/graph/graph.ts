import { UnknownVertexError, UsageError } from '../errors.js';
import { Adjacency } from './adjacency.js';
import { Arena } from './arena.js';
import { Counts } from './counts.js';
import { History } from './history.js';
import { Ids } from './ids.js';
import type { Crew } from './kernels/index.js';
import { leaders } from './leaders.js';
import { type HistoryPoint, type Totals, type VertexRow, localClustering } from './report.js';
import { Scratch } from './scratch.js';
import { shared } from './shared-memory.js';
import type { Snapshot, Structure } from './snapshot.js';
import { takeStructure, verticesInIdOrder } from './take-snapshot.js';
import { Window, type WindowSize } from './window.js';

export interface GraphOptions {
  /** Keep only the last so many records, or those of the last so many milliseconds. */
  window?: WindowSize;
  /** @internal Smaller limits, so that tests can reach them. */
  limits?: { arenaBytes?: number; listSlots?: number };
}

/** What became of the records so far. */
export type Counters = Required<
  Pick<Totals, 'records' | 'duplicates' | 'selfLoops' | 'skipped' | 'removed' | 'absent' | 'late'>
>;

/**
 * A simple undirected graph with exact running counts. The operators change it; it can be read
 * from a subscriber, or at any time the event loop turns.
 */
export class Graph {
  /** @internal */ readonly arena: Arena;
  /** @internal */ readonly scratch: Scratch;
  /** @internal */ readonly ids: Ids;
  /** @internal */ readonly adjacency: Adjacency;
  /** @internal */ readonly counts: Counts;
  /** @internal */ readonly window: Window | undefined;
  /** @internal */ timeline = new History();
  /** @internal */ counters: Counters = {
    records: 0,
    duplicates: 0,
    selfLoops: 0,
    skipped: 0,
    removed: 0,
    absent: 0,
    late: 0,
  };
  /** @internal Whether any input has had an op column. */
  hasOps = false;
  /** @internal From a batch's first change until it is counted. Stays set if the batch fails. */
  isMidBatch = false;

  constructor(options: GraphOptions = {}) {
    const { window, limits } = options;
    this.arena = new Arena(limits?.arenaBytes);
    this.scratch = new Scratch(this.arena);
    this.ids = new Ids(this.arena);
    this.adjacency = new Adjacency(this.arena, limits?.listSlots);
    this.counts = new Counts(this.arena);
    if (window === undefined) return;
    const isValid =
      typeof window === 'number' ? Number.isSafeInteger(window) : window.milliseconds < Infinity;
    if (!isValid || !((typeof window === 'number' ? window : window.milliseconds) > 0)) {
      throw new UsageError('a window is a count of 1 or more, or { milliseconds } above 0');
    }
    this.window = new Window(window);
  }

  /** @internal */
  get history(): readonly HistoryPoint[] {
    return this.timeline.points;
  }

  totals(): Totals {
    const { records, duplicates, selfLoops, skipped, removed, absent, late } = this.counters;
    const vertices = this.ids.count;
    return {
      records,
      vertices,
      edges: this.adjacency.edgeCount,
      duplicates,
      selfLoops,
      skipped,
      ...((this.hasOps || this.window) && { removed }),
      ...(this.hasOps && { absent }),
      ...(this.window?.isTimed && { late }),
      ...this.counts.sums.figures(vertices),
      maxDegree: this.counts.maxDegree,
    };
  }

  vertex(id: string): VertexRow | undefined {
    const vertex = this.ids.find(id);
    return vertex < 0 ? undefined : this.rowOf(vertex);
  }

  /** In id order. */
  neighbors(id: string): string[] {
    const { ids } = this;
    const vertex = ids.find(id);
    if (vertex < 0) throw new UnknownVertexError(id);
    const sorted = [...this.adjacency.neighbors(vertex)].sort((u, v) => ids.compare(u, v));
    return sorted.map((neighbor) => ids.idOf(neighbor));
  }

  /** The k vertices in most triangles, ties in id order. It scans the vertices. */
  top(k: number): VertexRow[] {
    return leaders(this.ids, this.counts, k).map((vertex) => this.rowOf(vertex));
  }

  /** A read-only copy for the analyses, which later records do not change. */
  snapshot(): Snapshot {
    return this.snapshotBy(this.arena);
  }

  /** @internal */
  snapshotBy(crew: Crew): Snapshot {
    const order = verticesInIdOrder(this);
    const counted = this.counts.triangles;
    const triangles = shared(Float64Array, order.length);
    for (let v = 0; v < order.length; v++) triangles[v] = counted[order[v]];
    return { ...takeStructure(this, crew, order), triangles, totals: this.totals() };
  }

  /** @internal A snapshot without the counts, for a graph that kept none. */
  structureBy(crew: Crew): Structure {
    return takeStructure(this, crew, verticesInIdOrder(this));
  }

  /** @internal Makes room for every vertex that has an id. */
  fitVertices(): void {
    this.adjacency.fit(this.ids.slots);
    this.counts.fit(this.ids.slots);
    this.window?.fit(this.ids.slots);
  }

  private rowOf(vertex: number): VertexRow {
    const degree = this.adjacency.degree(vertex);
    const triangles = this.counts.triangles[vertex];
    const clustering = localClustering(degree, triangles);
    return { vertex: this.ids.idOf(vertex), degree, triangles, clustering };
  }
}

import { UnknownVertexError, UsageError } from '../errors.js';
import { warn } from '../warn.js';
import { Counts } from './counts/counts.js';
import { Leaders } from './counts/leaders.js';
import { figuresOf } from './counts/sums.js';
import { ExcerptMaker } from './excerpt.js';
import { History } from './history.js';
import { IdOrder } from './ids/id-order.js';
import { Ids } from './ids/ids.js';
import type { Crew } from './kernels/binding.js';
import { Slot } from './kernels/layout.js';
import { Adjacency } from './lists/adjacency.js';
import { BatchEdges } from './lists/batch-edges.js';
import type { Piles } from './lists/piles.js';
import { Rehearsal } from './lists/rehearsal.js';
import { PairSorter } from './lists/sort-pairs.js';
import { Arena } from './memory/arena.js';
import { shared } from './memory/shared-memory.js';
import { Staging } from './memory/staging.js';
import {
  type Counters,
  type HistoryPoint,
  type Totals,
  type VertexRow,
  localClustering,
} from './report.js';
import type { Snapshot } from './snapshot.js';
import { SnapshotMaker, type Taken } from './take-snapshot.js';
import { GraphView, type ViewOptions } from './view.js';
import type { WindowSize } from './window/size.js';
import { Window } from './window/window.js';

export interface GraphOptions {
  /** Keep only the last so many records, or those of the last so many milliseconds. */
  window?: WindowSize;
  /** @internal A smaller memory, so that tests can fill it. */
  arenaBytes?: number;
}

/**
 * A simple undirected graph with exact running counts. The operators change it; it can be read
 * from a subscriber, or at any time the event loop turns.
 */
export class Graph {
  /** @internal */ readonly arena: Arena;
  /** @internal */ readonly batch: BatchEdges;
  /** @internal */ readonly staging: Staging;
  /** @internal */ readonly ids: Ids;
  /** @internal */ readonly adjacency: Adjacency;
  /** @internal */ readonly counts: Counts;
  /** @internal */ readonly rehearsal: Rehearsal;
  /** @internal */ readonly window: Window | undefined;
  /** @internal The threads of the run that is changing it, or else the calling thread alone. */
  crew: Crew;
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
  /** @internal The greatest time of any record, where times are read. */
  latestTime = -Infinity;
  /** @internal From a batch's first change until it is counted. Stays set if the batch fails. */
  isMidBatch = false;
  private readonly leaders: Leaders;
  private readonly idOrder: IdOrder;
  private readonly snapshots: SnapshotMaker;
  private readonly excerpts: ExcerptMaker;

  constructor(options: GraphOptions = {}) {
    const { window, arenaBytes, ...unknown } = options;
    for (const name of Object.keys(unknown))
      warn(`Graph has no option ${name}, and goes on without it`);
    const arena = (this.arena = new Arena(arenaBytes));
    this.crew = arena;
    const sorter = new PairSorter(arena);
    this.batch = new BatchEdges(arena, sorter);
    this.staging = new Staging(arena);
    this.ids = new Ids(arena);
    this.adjacency = new Adjacency(arena);
    this.counts = new Counts(arena);
    this.rehearsal = new Rehearsal(arena, this.counts);
    this.leaders = new Leaders(this.ids, this.counts);
    this.idOrder = new IdOrder(arena, this.ids, sorter);
    this.snapshots = new SnapshotMaker(arena, this.ids, this.adjacency, this.idOrder);
    this.excerpts = new ExcerptMaker(this.ids, this.adjacency, this.counts, this.idOrder);
    if (window === undefined) return;
    const isValid =
      typeof window === 'number' ? Number.isSafeInteger(window) : window.milliseconds < Infinity;
    if (!isValid || !((typeof window === 'number' ? window : window.milliseconds) > 0)) {
      throw new UsageError('a window is a count of 1 or more, or { milliseconds } above 0');
    }
    this.window = new Window(window, arena, this.ids);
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
      ...figuresOf(this.counts.sums, vertices),
      maxDegree: this.counts.maxDegree,
    };
  }

  vertex(id: string | number | bigint): VertexRow | undefined {
    const vertex = this.ids.find(String(id));
    return vertex < 0 ? undefined : this.rowOf(vertex);
  }

  /** In id order. */
  neighbors(id: string | number | bigint): string[] {
    const { ids } = this;
    const vertex = ids.find(String(id));
    if (vertex < 0) throw new UnknownVertexError(String(id));
    const sorted = [...this.adjacency.neighbors(vertex)].sort((u, v) => ids.compare(u, v));
    return sorted.map((neighbor) => ids.idOf(neighbor));
  }

  /** The k vertices in most triangles, ties in id order. */
  top(k: number): VertexRow[] {
    return this.leaders.top(k).map((vertex) => this.rowOf(vertex));
  }

  /** A read-only copy for the analyses, which later records do not change. */
  snapshot(): Snapshot {
    return this.snapshotBy(this.arena);
  }

  /** @internal */
  snapshotBy(crew: Crew): Snapshot {
    return this.withCounts(this.snapshots.take(crew), this.totals());
  }

  /** @internal For a graph that has its ids and counts alone. See `SnapshotMaker`. */
  snapshotOfEdges(crew: Crew, totals: Totals, add: (piles: Piles) => void): Snapshot | undefined {
    const taken = this.snapshots.takeFromEdges(crew, this.counts, totals.edges, add);
    return taken && this.withCounts(taken, totals);
  }

  /** @internal A snapshot without the counts, for a graph that kept none. See `SnapshotMaker`. */
  structureBy(crew: Crew): Taken {
    return this.snapshots.take(crew);
  }

  /** @internal */
  view({ totals = this.totals(), ...options }: Partial<ViewOptions> = {}): GraphView {
    const { arena: crew, ids, counts, idOrder, excerpts } = this;
    return new GraphView({ crew, ids, counts, idOrder, excerpts }, { totals, ...options });
  }

  /** @internal Makes room for every vertex that has an id. */
  fitVertices(): void {
    this.adjacency.fit(this.ids.slots);
    this.counts.fit(this.ids.slots);
  }

  /** @internal Moves what the kernels have counted to the counters. */
  takeKernelCounts(counters = this.counters): void {
    const { arena } = this;
    counters.duplicates += arena.takeCount(Slot.Duplicates);
    counters.selfLoops += arena.takeCount(Slot.SelfLoops);
    counters.removed += arena.takeCount(Slot.Removed);
    counters.absent += arena.takeCount(Slot.Absent);
    counters.late += arena.takeCount(Slot.Late);
  }

  /** @internal */
  finishBatch(): void {
    if (this.hasOps || this.window) this.adjacency.repackIfWasteful();
    this.isMidBatch = false;
    if (this.timeline.wants(this.counters.records)) this.timeline.add(this.totals());
  }

  private withCounts([structure, order]: Taken, totals: Totals): Snapshot {
    const triangles = shared(Float64Array, order.length);
    for (let v = 0; v < order.length; v++) triangles[v] = this.counts.triangles(order[v]);
    return { ...structure, triangles, totals };
  }

  private rowOf(vertex: number): VertexRow {
    const degree = this.adjacency.degree(vertex);
    const triangles = this.counts.triangles(vertex);
    const clustering = localClustering(degree, triangles);
    return { vertex: this.ids.idOf(vertex), degree, triangles, clustering };
  }
}

// Decides what goes into a checkpoint: what changed since the last one, or, once the log of changes
// far outweighs the graph, the graph afresh. A rewrite is paid for by the changes that led to it.
import type { Graph } from '../src/graph/graph.js';
import { Reader } from '../src/graph/kernels/layout.js';
import { SegmentEncoder } from './encode.js';
import { explain } from './faults.js';
import type { GraphState, SegmentKind } from './schema.js';
import type { Status } from './status.js';
import { type Contents, type Reach, Writer } from './writer.js';

// Generous sizes of a graph written afresh.
const BYTES_PER_EDGE = 5;
const BYTES_PER_VERTEX = 12;
const BYTES_PER_WINDOW_RECORD = 16;

const MAX_WEIGHT_RATIO = 1.6;
/** A log below this is never worth rewriting. */
const FREE_WEIGHT = 2 ** 16;

/** The same for the counts alone, in entries a vertex. */
const MAX_COUNTS_RATIO = 3;
const FREE_COUNTS = 2 ** 12;

export function stateOf(graph: Graph): GraphState {
  const { counters, hasOps, ids, adjacency, window, latestTime } = graph;
  return {
    counters: { ...counters },
    hasOps,
    vertexSlots: ids.slots,
    edges: adjacency.edgeCount,
    window: window && { size: window.size, now: window.now === -Infinity ? null : window.now },
    latestTime: latestTime === -Infinity ? undefined : latestTime,
  };
}

export class Journal {
  private openedWriter: Writer | undefined;
  private readonly encoder: SegmentEncoder;
  /** What a new file starts as: the graph before any record. */
  private readonly blank: Contents | undefined;
  private isOutweighed = false;
  /** About how many entries the segments of counts hold. */
  private storedCounts: number;
  /** The graph as the segments hold it, once no more may be added to them. */
  private sealed: GraphState | undefined;

  /** Without a `status`, the file is made (or replaced) only when there is something to save. */
  constructor(
    private readonly file: string,
    private readonly graph: Graph,
    status: Status | undefined,
  ) {
    this.storedCounts = graph.ids.count;
    if (status) this.openedWriter = new Writer(file, status);
    else this.blank = this.contents(stateOf(graph), { position: { sources: [] } }, false);
    this.encoder = new SegmentEncoder(graph, (kind, data) => this.addSegment(kind, data));
    if (!graph.window) return;
    graph.window.onRecords = (pairs, times): void => {
      if (this.isLogging) this.encoder.records(pairs, times);
    };
  }

  get isSealed(): boolean {
    return this.sealed !== undefined;
  }

  addEdges(edges: Int32Array, removes: boolean): void {
    if (this.isLogging && !this.graph.window) this.encoder.edges(edges, removes);
    this.weigh();
  }

  /** Keeps later changes out of the segments. They are of a line that the position will hold. */
  seal(): void {
    this.sealed = this.writeSegments();
  }

  commit(reach: Reach, final: boolean): void {
    const state = this.sealed ?? this.writeSegments();
    this.writer.commit(this.contents(state, reach, final), this.graph.history);
  }

  close(): void {
    if (this.graph.window) this.graph.window.onRecords = undefined;
    this.openedWriter?.close();
  }

  private get writer(): Writer {
    return (this.openedWriter ??= Writer.create(this.file, this.blank as Contents));
  }

  private get isLogging(): boolean {
    return !this.isOutweighed && !this.sealed;
  }

  private contents(graph: GraphState, reach: Reach, final: boolean): Contents {
    return { report: { ...this.graph.totals(), final }, ...reach, graph };
  }

  private addSegment(kind: SegmentKind, data: Uint8Array): void {
    try {
      this.writer.addSegment(kind, data);
    } catch (error) {
      // A window's records arrive from inside a batch, where nothing else would explain it.
      throw explain(this.file, error, 'write');
    }
    this.weigh();
  }

  private weigh(): void {
    const { ids, adjacency, window } = this.graph;
    const afresh =
      BYTES_PER_VERTEX * ids.count +
      ids.texts.liveBytes +
      (window
        ? BYTES_PER_WINDOW_RECORD * window.recordCount
        : BYTES_PER_EDGE * adjacency.edgeCount);
    const weight = this.openedWriter?.weight ?? 0;
    this.isOutweighed ||= weight > MAX_WEIGHT_RATIO * afresh + FREE_WEIGHT;
  }

  /** Counts change again and again, so they are written afresh far sooner than the edges. */
  private writeCounts(): void {
    const { ids, counts } = this.graph;
    const coming = counts.changes.countByPage(Reader.Checkpoint).reduce((a, b) => a + b, 0);
    if (this.storedCounts + coming <= MAX_COUNTS_RATIO * ids.count + FREE_COUNTS) {
      this.storedCounts += coming;
      return this.encoder.changedCounts();
    }
    this.writer.dropCounts();
    this.encoder.allCounts();
    this.storedCounts = ids.count;
  }

  private writeSegments(): GraphState {
    this.weigh();
    if (!this.isOutweighed) {
      this.encoder.changedIds();
      this.writeCounts();
      this.encoder.flush();
    }
    // What was just written may itself have tipped the scale.
    if (this.isOutweighed) {
      this.writer.dropSegments();
      this.isOutweighed = false;
      this.encoder.wholeGraph();
      this.storedCounts = this.graph.ids.count;
      this.encoder.flush();
    }
    return stateOf(this.graph);
  }
}

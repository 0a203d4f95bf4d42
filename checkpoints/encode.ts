// Writes entries into segments. Every entry starts with its vertex, as a difference from the one
// before it in the same segment; decode.ts is the mirror of this file.
import type { Graph } from '../src/graph/graph.js';
import { QUAD, VACANT } from '../src/graph/kernels/layout.js';
import { Reader } from '../src/graph/memory/change-log.js';
import type { SegmentKind } from './schema.js';
import { Encoder, putInteger, putLarge, zigzag } from './varint.js';

/** Large enough that a row's own cost vanishes, small enough to stay in the cache. */
const SEGMENT_BYTES = 2 ** 20;

/** The most that an entry takes, apart from an id's text. */
const ENTRY_BYTES = 24;

export const ID_VACANT = 0;
export const ID_INTEGER = 1;
/** A text id's tag is this plus its length. */
export const ID_TEXT = 2;

/** Edges or counts written between two looks at the room that is left. */
const RUN = 4096;

/** The low bit of an entry's first number is a flag. */
const headOf = (vertex: number, previous: number, flag: number): number =>
  (zigzag(vertex - previous) << 1) | flag;

class Stream extends Encoder {
  previous = 0;

  constructor(private readonly store: (data: Uint8Array) => void) {
    super();
  }

  makeRoom(bytes: number): void {
    if (this.length >= SEGMENT_BYTES) this.flush();
    this.ensure(bytes);
  }

  begin(vertex: number, flag = 0, extraBytes = 0): void {
    this.makeRoom(ENTRY_BYTES + extraBytes);
    this.integer(headOf(vertex, this.previous, flag));
    this.previous = vertex;
  }

  flush(): void {
    if (this.length > 0) this.store(this.bytes.subarray(0, this.length));
    this.discard();
  }

  discard(): void {
    this.length = 0;
    this.previous = 0;
  }
}

export class SegmentEncoder {
  private readonly streams: Record<SegmentKind, Stream>;

  constructor(
    private readonly graph: Pick<Graph, 'ids' | 'counts' | 'adjacency' | 'window'>,
    store: (kind: SegmentKind, data: Uint8Array) => void,
  ) {
    const stream = (kind: SegmentKind): Stream => new Stream((data) => store(kind, data));
    this.streams = {
      ids: stream('ids'),
      counts: stream('counts'),
      edges: stream('edges'),
      window: stream('window'),
    };
  }

  edges(edges: Int32Array, removes: boolean): void {
    const out = this.streams.edges;
    const flag = removes ? 1 : 0;
    for (let start = 0; start < edges.length; start += 2 * RUN) {
      const end = Math.min(edges.length, start + 2 * RUN);
      out.makeRoom((end - start) * ENTRY_BYTES);
      const { view } = out;
      let { length, previous } = out;
      for (let i = start; i < end; i += 2) {
        const u = edges[i];
        const v = edges[i + 1];
        length = putInteger(view, putInteger(view, length, headOf(u, previous, flag)), v);
        previous = u;
      }
      out.length = length;
      out.previous = previous;
    }
  }

  windowRecord(u: number, v: number, time: number): void {
    const out = this.streams.window;
    out.begin(u, v >>> 31);
    out.integer(v < 0 ? ~v : v);
    out.double(time);
  }

  /** Those that changed since they were last written. */
  changedIds(): void {
    this.graph.ids.changes.drain(Reader.Checkpoint, (vertices) => this.ids(vertices));
  }

  changedCounts(): void {
    this.graph.counts.changes.drain(Reader.Checkpoint, (vertices) => this.counts(vertices));
  }

  allCounts(): void {
    const { counts } = this.graph;
    counts.changes.drain(Reader.Checkpoint);
    this.inRuns(
      (vertex) => counts.degree(vertex) > 0,
      (vertices) => this.counts(vertices),
    );
  }

  /** The graph with none of its history, in place of whatever was waiting. */
  wholeGraph(): void {
    const { ids, window } = this.graph;
    for (const stream of Object.values(this.streams)) stream.discard();
    ids.changes.drain(Reader.Checkpoint);
    this.inRuns(
      (vertex) => ids.keys[vertex] !== VACANT,
      (vertices) => this.ids(vertices),
    );
    this.allCounts();
    if (window) window.forEachRecord((u, v, time) => this.windowRecord(u, v, time));
    else this.allEdges();
  }

  flush(): void {
    for (const stream of Object.values(this.streams)) stream.flush();
  }

  private inRuns(
    isWanted: (vertex: number) => boolean,
    write: (vertices: Int32Array) => void,
  ): void {
    const { slots } = this.graph.ids;
    const run = new Int32Array(RUN);
    for (let vertex = 0; vertex < slots;) {
      let count = 0;
      for (; vertex < slots && count < RUN; vertex++) if (isWanted(vertex)) run[count++] = vertex;
      write(run.subarray(0, count));
    }
  }

  private allEdges(): void {
    const { headers, slots } = this.graph.adjacency;
    const out = this.streams.edges;
    for (let u = 0; u < this.graph.ids.slots; u++) {
      for (let i = QUAD * headers[2 * u], end = i + headers[2 * u + 1]; i < end; i++) {
        if (slots[i] > u) continue;
        out.begin(u);
        out.integer(slots[i]);
      }
    }
  }

  private ids(vertices: Int32Array): void {
    for (let i = 0; i < vertices.length; i++) this.id(vertices[i]);
  }

  private id(vertex: number): void {
    const { keys, texts } = this.graph.ids;
    const out = this.streams.ids;
    const key = keys[vertex];
    if (key >= VACANT) {
      out.begin(vertex);
      out.integer(key === VACANT ? ID_VACANT : ID_INTEGER);
      if (key !== VACANT) out.integer(key);
      return;
    }
    const length = texts.lengthOf(~key);
    out.begin(vertex, 0, length);
    out.integer(ID_TEXT + length);
    out.length = texts.copy(~key, out.bytes, out.length);
  }

  private counts(vertices: Int32Array): void {
    const { counts } = this.graph;
    const out = this.streams.counts;
    out.makeRoom(vertices.length * ENTRY_BYTES);
    const { view } = out;
    let { length, previous } = out;
    for (let i = 0; i < vertices.length; i++) {
      const vertex = vertices[i];
      const degree = counts.degree(vertex);
      const count = counts.triangles(vertex);
      length = putInteger(view, length, headOf(vertex, previous, 0));
      length = putLarge(view, putInteger(view, length, degree), count);
      previous = vertex;
    }
    out.length = length;
    out.previous = previous;
  }
}

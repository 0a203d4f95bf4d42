// Writes entries into segments. Every entry starts with its vertex, as a difference from the one
// before it in the same segment; decode.ts is the mirror of this file.
import type { Graph } from '../src/graph/graph.js';
import { VACANT } from '../src/graph/ids.js';
import { unflagged } from '../src/graph/kernels/prepare-edges.js';
import type { SegmentKind } from './schema.js';
import { Encoder, zigzag } from './varint.js';

/** Large enough that a row's own cost vanishes, small enough to stay in the cache. */
const SEGMENT_BYTES = 2 ** 20;

/** The most that an entry takes, apart from an id's text. */
const ENTRY_BYTES = 24;

export const ID_VACANT = 0;
export const ID_INTEGER = 1;
/** A text id's tag is this plus its length. */
export const ID_TEXT = 2;

class Stream extends Encoder {
  private previous = 0;

  constructor(private readonly store: (data: Uint8Array) => void) {
    super();
  }

  /** The low bit of an entry's first number is a flag. */
  begin(vertex: number, flag = 0, extraBytes = 0): void {
    if (this.length >= SEGMENT_BYTES) this.flush();
    this.ensure(ENTRY_BYTES + extraBytes);
    this.integer((zigzag(vertex - this.previous) << 1) | flag);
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
    private readonly graph: Graph,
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
    for (let i = 0; i < edges.length; i += 2) {
      out.begin(edges[i], flag);
      out.integer(edges[i + 1]);
    }
  }

  windowRecord(u: number, v: number, time: number): void {
    const out = this.streams.window;
    out.begin(u, v >>> 31);
    out.integer(unflagged(v));
    out.double(time);
  }

  /** The ids and counts that changed since this or `wholeGraph` was last called. */
  changedVertices(): void {
    const { ids, counts } = this.graph;
    ids.changes.drain(ids.slots, (vertex) => this.id(vertex));
    counts.changes.drain(ids.slots, (vertex) => this.count(vertex));
  }

  /** The graph with none of its history, in place of whatever was waiting. */
  wholeGraph(): void {
    const { ids, counts, adjacency, window } = this.graph;
    for (const stream of Object.values(this.streams)) stream.discard();
    for (const { changes } of [ids, counts]) changes.drain(ids.slots, () => {});
    for (let vertex = 0; vertex < ids.slots; vertex++) {
      if (ids.keys[vertex] !== VACANT) this.id(vertex);
      if (adjacency.degree(vertex) > 0) this.count(vertex);
    }
    if (window) window.forEachRecord((u, v, time) => this.windowRecord(u, v, time));
    else this.allEdges();
  }

  flush(): void {
    for (const stream of Object.values(this.streams)) stream.flush();
  }

  private allEdges(): void {
    const { headers, slots } = this.graph.adjacency;
    const out = this.streams.edges;
    for (let u = 0; u < this.graph.ids.slots; u++) {
      for (let i = headers[2 * u], end = i + headers[2 * u + 1]; i < end; i++) {
        if (slots[i] > u) continue;
        out.begin(u);
        out.integer(slots[i]);
      }
    }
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

  private count(vertex: number): void {
    const { degrees, triangles } = this.graph.counts;
    const out = this.streams.counts;
    out.begin(vertex);
    out.integer(degrees[vertex]);
    out.large(triangles[vertex]);
  }
}

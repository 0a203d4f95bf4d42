// Gathers entries into segments. The kernels write them, a run at a time; decode.ts is the mirror.
import type { Graph } from '../src/graph/graph.js';
import { wordAt } from '../src/graph/kernels/binding.js';
import { QUAD, Reader, VACANT } from '../src/graph/kernels/layout.js';
import { encodeCounts } from './encode-counts.js';
import type { SegmentKind } from './schema.js';

/** Large enough that a row's own cost vanishes, small enough to stay in the cache. */
const SEGMENT_BYTES = 2 ** 20;

/** The most that an entry takes, apart from an id's text. */
const ENTRY_BYTES = 24;

/** Entries written between two looks at a segment's size. */
const RUN = 4096;

type Parts = Pick<Graph, 'arena' | 'crew' | 'staging' | 'ids' | 'counts' | 'adjacency' | 'window'>;

/** The counts come as whole segments. */
type Gathered = Exclude<SegmentKind, 'counts'>;

class Stream {
  /** The vertex of the segment's last entry, from which the next one counts. */
  previous = 0;
  private bytes = Buffer.alloc(0);
  private length = 0;

  constructor(private readonly store: (data: Uint8Array) => void) {}

  append(entries: Uint8Array, lastVertex: number): void {
    const length = this.length + entries.length;
    if (length > this.bytes.length) {
      const longer = Buffer.alloc(2 * length);
      longer.set(this.bytes);
      this.bytes = longer;
    }
    // `set` would copy from shared memory a byte at a time.
    this.bytes.fill(entries, this.length, length);
    this.length = length;
    this.previous = lastVertex;
    if (length >= SEGMENT_BYTES) this.flush();
  }

  flush(): void {
    if (this.length > 0) this.store(this.bytes.subarray(0, this.length));
    this.discard();
  }

  discard(): void {
    this.length = this.previous = 0;
  }
}

export class SegmentEncoder {
  private readonly streams: Record<Gathered, Stream>;

  constructor(
    private readonly graph: Parts,
    private readonly store: (kind: SegmentKind, data: Uint8Array) => void,
  ) {
    const stream = (kind: SegmentKind): Stream => new Stream((data) => store(kind, data));
    this.streams = {
      ids: stream('ids'),
      edges: stream('edges'),
      window: stream('window'),
    };
  }

  /** The pairs lie in the arena. */
  edges(pairs: Int32Array, removes: boolean): void {
    const { writeEdges } = this.graph.arena.kernels;
    for (let start = 0; start < pairs.length; start += 2 * RUN) {
      const run = pairs.subarray(start, start + 2 * RUN);
      this.write('edges', run, 2, (...entries) => writeEdges(...entries, Number(removes)));
    }
  }

  /** A run of a window's records, in the arena. A complemented second end is a removal. */
  records(pairs: Int32Array, times: Float64Array): void {
    const { writeRecords } = this.graph.arena.kernels;
    this.write('window', pairs, 2, (...entries) => writeRecords(...entries, wordAt(times)));
  }

  /** Those that changed since they were last written. */
  changedIds(): void {
    this.graph.ids.changes.drain(Reader.Checkpoint, (vertices) => this.ids(vertices));
  }

  changedCounts(): void {
    encodeCounts(this.graph, 'changed', (data) => this.store('counts', data));
  }

  allCounts(): void {
    encodeCounts(this.graph, 'all', (data) => this.store('counts', data));
  }

  /** The graph with none of its history, in place of whatever was waiting. */
  wholeGraph(): void {
    const { ids, window } = this.graph;
    for (const stream of Object.values(this.streams)) stream.discard();
    ids.changes.drain(Reader.Checkpoint);
    this.allIds();
    this.allCounts();
    if (window) this.allRecords();
    else this.allEdges();
  }

  flush(): void {
    for (const stream of Object.values(this.streams)) stream.flush();
  }

  /** An entry is `width` of the items, and starts with its vertex. */
  private write(
    kind: Gathered,
    items: Int32Array,
    width: number,
    kernel: (items: number, count: number, previous: number) => number,
    textBytes = 0,
  ): void {
    if (items.length === 0) return;
    const stream = this.streams[kind];
    const count = items.length / width;
    const written = this.graph.staging.written.fit(ENTRY_BYTES * count + textBytes, 0);
    const length = kernel(wordAt(items), count, stream.previous);
    stream.append(written.subarray(0, length), items[items.length - width]);
  }

  private allIds(): void {
    const { keys, slots } = this.graph.ids;
    const run = new Int32Array(RUN);
    for (let vertex = 0; vertex < slots;) {
      let count = 0;
      for (; vertex < slots && count < RUN; vertex++)
        if (keys[vertex] !== VACANT) run[count++] = vertex;
      this.ids(run.subarray(0, count));
    }
  }

  private allEdges(): void {
    const { adjacency, ids, staging } = this.graph;
    const { headers, slots } = adjacency;
    const pairs = staging.listed.fit(2 * RUN, 0);
    let length = 0;
    for (let u = 0, vertexSlots = ids.slots; u < vertexSlots; u++) {
      for (let i = QUAD * headers[2 * u], end = i + headers[2 * u + 1]; i < end; i++) {
        if (slots[i] > u) continue;
        pairs[length++] = u;
        pairs[length++] = slots[i];
        if (length < 2 * RUN) continue;
        this.edges(pairs.subarray(0, length), false);
        length = 0;
      }
    }
    this.edges(pairs.subarray(0, length), false);
  }

  private allRecords(): void {
    const { window, staging } = this.graph;
    const [pairs, times] = [staging.listed.fit(2 * RUN, 0), staging.times.fit(RUN, 0)];
    let count = 0;
    window!.forEachRecord((u, v, time) => {
      pairs[2 * count] = u;
      pairs[2 * count + 1] = v;
      times[count++] = time;
      if (count < RUN) return;
      this.records(pairs.subarray(0, 2 * count), times);
      count = 0;
    });
    this.records(pairs.subarray(0, 2 * count), times);
  }

  /** Long ids end a run early, so that no segment is far larger than the others. */
  private ids(vertices: Int32Array): void {
    const { arena, ids, staging } = this.graph;
    const { keys, texts } = ids;
    for (let start = 0, end = 0; start < vertices.length; start = end) {
      let textBytes = 0;
      for (; end < vertices.length && textBytes < SEGMENT_BYTES; end++) {
        if (keys[vertices[end]] < VACANT) textBytes += texts.lengthOf(~keys[vertices[end]]);
      }
      const run = staging.listed.fit(end - start, 0).subarray(0, end - start);
      run.set(vertices.subarray(start, end));
      this.write('ids', run, 1, arena.kernels.writeIds, textBytes);
    }
  }
}

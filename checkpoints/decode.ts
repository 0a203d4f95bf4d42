// Replays segments into a graph. encode.ts is the mirror of this file.
import type { Counts } from '../src/graph/counts/counts.js';
import type { Graph } from '../src/graph/graph.js';
import type { Ids } from '../src/graph/ids/ids.js';
import type { Crew } from '../src/graph/kernels/binding.js';
import { VACANT } from '../src/graph/kernels/layout.js';
import type { VertexSet } from '../src/graph/memory/vertex-set.js';
import { changeLists } from '../src/pipeline/take-chunk.js';
import { ID_INTEGER, ID_TEXT, ID_VACANT } from './encode.js';
import { Damage } from './faults.js';
import { Decoder, unzigzag, valueIn, widthIn } from './varint.js';

class Entries extends Decoder {
  vertex = 0;
  flag = 0;

  constructor(
    data: Uint8Array,
    private readonly vertexSlots: number,
  ) {
    super(data);
  }

  /** Moves to the next entry, if there is one. */
  next(): boolean {
    if (!this.hasMore) return false;
    const head = this.integer();
    this.flag = head & 1;
    this.vertex = this.checked(this.vertex + unzigzag(head >>> 1));
    return true;
  }

  /** Returns where the bytes start. */
  skip(bytes: number): number {
    if (bytes >>> 0 > this.view.byteLength - this.at) throw new Damage('a segment is cut short');
    return (this.at += bytes) - bytes;
  }

  otherVertex(): number {
    return this.checked(this.integer());
  }

  /**
   * Reads on into `edges`, from `count` up to `limit`, for as long as entries keep this one's flag
   * and are short. Returns the new count. The same as `next` and `otherVertex`, only in registers.
   */
  readEdges(edges: Int32Array, count: number, limit: number): number {
    const { view, flag, vertexSlots } = this;
    const end = view.byteLength - 8;
    let { at, vertex } = this;
    for (; count < limit && at <= end; count++) {
      const first = view.getInt32(at, true);
      const firstWidth = widthIn(first);
      const second = view.getInt32(at + firstWidth, true);
      const secondWidth = widthIn(second);
      if (firstWidth === 0 || secondWidth === 0 || (first & 1) !== flag) break;
      const u = (vertex + unzigzag(valueIn(first, firstWidth) >>> 1)) | 0;
      const v = valueIn(second, secondWidth);
      if (u < 0 || u >= vertexSlots || v >= vertexSlots) break;
      edges[2 * count] = vertex = u;
      edges[2 * count + 1] = v;
      at += firstWidth + secondWidth;
    }
    this.at = at;
    this.vertex = vertex;
    return count;
  }

  private checked(vertex: number): number {
    if (vertex >>> 0 >= this.vertexSlots) throw new Damage('a segment names an unknown vertex');
    return vertex;
  }
}

export function replayIds(ids: Ids, data: Uint8Array): void {
  ids.stage(data);
  for (const entries = new Entries(data, ids.slots); entries.next();) {
    const tag = entries.integer();
    if (tag === ID_VACANT) ids.restoreKey(entries.vertex, VACANT);
    else if (tag === ID_INTEGER) ids.restoreKey(entries.vertex, entries.integer());
    else ids.restoreText(entries.vertex, entries.skip(tag - ID_TEXT), tag - ID_TEXT);
  }
}

export function replayCounts(counts: Counts, vertexSlots: number, data: Uint8Array): void {
  for (const entries = new Entries(data, vertexSlots); entries.next();) {
    counts.restore(entries.vertex, entries.integer(), entries.large());
  }
}

/** What edges are replayed into, and the room that they pass through. */
type Parts = Pick<Graph, 'ids' | 'adjacency' | 'batch' | 'window'>;

/** Keeps the edges that have a wanted end and no unwanted one. */
export interface EdgeFilter {
  readonly wanted: VertexSet;
  readonly unwanted: VertexSet;
}

const passes = ({ wanted, unwanted }: EdgeFilter, u: number, v: number): boolean =>
  (wanted.has(u) || wanted.has(v)) && !unwanted.has(u) && !unwanted.has(v);

/** A window's edges are not stored: they follow from its records. */
export function replayWindow(
  { ids, window, batch, adjacency }: Parts,
  segments: Iterable<Uint8Array>,
  crew: Crew,
  filter?: EdgeFilter,
): void {
  const { horizon } = window!;
  for (const data of segments) {
    // A record takes more bytes than its time.
    const times = new Float64Array(Math.ceil(data.length / 8));
    const pairs = batch.pairs.fit(2 * times.length, 0);
    let count = 0;
    for (const entries = new Entries(data, ids.slots); entries.next();) {
      const other = entries.otherVertex();
      pairs[2 * count] = entries.vertex;
      pairs[2 * count + 1] = other ^ -entries.flag;
      times[count] = entries.double();
      if (times[count] > horizon && (!filter || passes(filter, entries.vertex, other))) count++;
    }
    const changes = window!.restore(crew, batch.pairs, times.subarray(0, count));
    changeLists(adjacency, crew, batch.arrange(crew, changes, true));
  }
}

function filtered(edges: Int32Array, filter: EdgeFilter): Int32Array {
  let length = 0;
  for (let i = 0; i < edges.length; i += 2) {
    if (!passes(filter, edges[i], edges[i + 1])) continue;
    edges[length++] = edges[i];
    edges[length++] = edges[i + 1];
  }
  return edges.subarray(0, length);
}

/** Edges applied at a time: a segment's worth, so that threads can share them. */
const RUN_EDGES = 2 ** 18;

interface Run {
  readonly edges: Int32Array;
  readonly removes: boolean;
}

/** Runs take turns in two arrays, so each is good until the one after the next is read. */
function* runsIn({ ids, batch }: Parts, segments: Iterable<Uint8Array>): Generator<Run, void> {
  let [edges, spare] = [batch.pairs.fit(2 * RUN_EDGES, 0), batch.spare.fit(2 * RUN_EDGES, 0)];
  for (const data of segments) {
    const entries = new Entries(data, ids.slots);
    for (let hasEntry = entries.next(); hasEntry; [edges, spare] = [spare, edges]) {
      const { flag } = entries;
      let count = 0;
      for (; hasEntry && entries.flag === flag && count < RUN_EDGES; hasEntry = entries.next()) {
        edges[2 * count] = entries.vertex;
        edges[2 * count + 1] = entries.otherVertex();
        count = entries.readEdges(edges, count + 1, RUN_EDGES);
      }
      yield { edges: edges.subarray(0, 2 * count), removes: flag === 1 };
    }
  }
}

export function replayEdges(
  parts: Parts,
  segments: Iterable<Uint8Array>,
  crew: Crew,
  filter?: EdgeFilter,
): void {
  const runs = runsIn(parts, segments);
  let next = runs.next();
  const readNext = (): void => void (next = runs.next());
  try {
    while (!next.done) {
      const { edges, removes } = next.value;
      parts.adjacency.restore(crew, filter ? filtered(edges, filter) : edges, removes, readNext);
    }
  } finally {
    // The database cannot close under an open query.
    runs.return();
  }
}

// Replays segments into a graph. encode.ts is the mirror of this file.
import type { Graph } from '../src/graph/graph.js';
import { VACANT } from '../src/graph/ids.js';
import type { Crew } from '../src/graph/kernels/index.js';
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

export function replayIds({ ids }: Graph, data: Uint8Array): void {
  for (const entries = new Entries(data, ids.slots); entries.next();) {
    const tag = entries.integer();
    if (tag === ID_VACANT) ids.restoreKey(entries.vertex, VACANT);
    else if (tag === ID_INTEGER) ids.restoreKey(entries.vertex, entries.integer());
    else ids.restoreText(entries.vertex, entries.view, entries.at, (entries.at += tag - ID_TEXT));
  }
}

export function replayCounts({ ids, counts }: Graph, data: Uint8Array): void {
  const { degrees, triangles } = counts;
  for (const entries = new Entries(data, ids.slots); entries.next();) {
    const degree = entries.integer();
    const count = entries.large();
    degrees[entries.vertex] = degree;
    triangles[entries.vertex] = count;
  }
}

export function replayWindow({ ids, window }: Graph, data: Uint8Array): void {
  if (!window) throw new Damage('it holds records of a window, but no window');
  for (const entries = new Entries(data, ids.slots); entries.next();) {
    window.restore(entries.vertex, entries.otherVertex() ^ -entries.flag, entries.double());
  }
}

/** Edges applied at a time: a segment's worth, so that threads can share them. */
const RUN_EDGES = 2 ** 18;

interface Run {
  readonly edges: Int32Array;
  readonly removes: boolean;
}

/** Runs take turns in two arrays, so each is good until the one after the next is read. */
function* runsIn({ ids, scratch }: Graph, segments: Iterable<Uint8Array>): Generator<Run, void> {
  let [edges, spare] = [scratch.edges, scratch.spare];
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

export function replayEdges(graph: Graph, segments: Iterable<Uint8Array>, crew: Crew): void {
  const { adjacency, scratch } = graph;
  scratch.fit(RUN_EDGES, 0);
  const runs = runsIn(graph, segments);
  let next = runs.next();
  const readNext = (): void => void (next = runs.next());
  try {
    while (!next.done) {
      const { edges, removes } = next.value;
      if (removes) {
        adjacency.remove(edges, edges.length / 2, scratch.lengths);
        adjacency.tidy(edges, edges.length / 2, scratch.lengths);
        readNext();
      } else {
        adjacency.restore(crew, edges, readNext);
      }
    }
  } finally {
    // The database cannot close under an open query.
    runs.return();
  }
}

/** A window's edges are not stored: they follow from its records. */
export function addWindowEdges({ window, adjacency, scratch }: Graph, crew: Crew): void {
  if (!window) return;
  window.addAllEdges();
  const edges = window.changes.drain();
  scratch.fit(RUN_EDGES, 0);
  for (let start = 0; start < edges.length; start += 2 * RUN_EDGES) {
    const run = edges.subarray(start, start + 2 * RUN_EDGES);
    scratch.edges.set(run);
    adjacency.restore(crew, scratch.edges.subarray(0, run.length));
  }
}

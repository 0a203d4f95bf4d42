// Replays segments into a graph. encode.ts is the mirror of this file.
import type { Graph } from '../src/graph/graph.js';
import { VACANT } from '../src/graph/ids.js';
import type { Crew } from '../src/graph/kernels/index.js';
import { ID_INTEGER, ID_TEXT, ID_VACANT } from './encode.js';
import { Damage } from './faults.js';
import { Decoder, unzigzag } from './varint.js';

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
  for (const entries = new Entries(data, ids.slots); entries.next();) {
    counts.degrees[entries.vertex] = entries.integer();
    counts.triangles[entries.vertex] = entries.large();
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

export function replayEdges(
  { ids, adjacency, scratch }: Graph,
  data: Uint8Array,
  crew: Crew,
): void {
  scratch.fit(Math.min(RUN_EDGES, data.length), 0);
  const { edges: run, lengths } = scratch;
  let count = 0;
  let removes = 0;
  const apply = (): void => {
    if (removes) {
      adjacency.remove(run, count, lengths);
      adjacency.tidy(run, count, lengths);
    } else {
      adjacency.append(crew, run, count, lengths);
    }
    count = 0;
  };
  for (const entries = new Entries(data, ids.slots); entries.next(); count++) {
    if (count === RUN_EDGES || entries.flag !== removes) apply();
    removes = entries.flag;
    run[2 * count] = entries.vertex;
    run[2 * count + 1] = entries.otherVertex();
  }
  apply();
}

/** A window's edges are not stored: they follow from its records. */
export function addWindowEdges({ window, adjacency, scratch }: Graph, crew: Crew): void {
  if (!window) return;
  window.addAllEdges();
  const edges = window.changes.drain();
  scratch.fit(Math.min(RUN_EDGES, edges.length), 0);
  for (let start = 0; start < edges.length; start += 2 * RUN_EDGES) {
    const run = edges.subarray(start, start + 2 * RUN_EDGES);
    scratch.edges.set(run);
    adjacency.append(crew, scratch.edges, run.length / 2, scratch.lengths);
  }
}

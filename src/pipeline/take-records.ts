// Turns records into oriented changes between numbered vertices.
import { UsageError } from '../errors.js';
import type { Graph } from '../graph/graph.js';
import type { Crew } from '../graph/kernels/index.js';
import { BLOCK } from '../graph/prefetch.js';
import { EDGES_PER_ORIENTING, unflagged } from '../graph/kernels/prepare-edges.js';
import type { Window } from '../graph/window.js';
import type { Slice } from './batcher.js';

/** Leaves the changes in `scratch.edges`. `removes` says whether any may be a removal. */
export function takeRecords(
  graph: Graph,
  crew: Crew,
  slices: Slice[],
): { count: number; removes: boolean } {
  const { ids, counters, window, scratch } = graph;
  const records = slices.reduce((sum, { from, to }) => sum + to - from, 0);
  scratch.fit(records, ids.slots);
  for (const slice of slices) if (slice.declared?.length) declare(graph, slice);
  numberEnds(graph, crew, slices);

  let removes = false;
  let at = 0;
  for (const slice of slices) {
    const { chunk, from, to } = slice;
    const edges = scratch.edges.subarray(at, (at += 2 * (to - from)));
    if (chunk.removals) {
      graph.hasOps = true;
      removes = flagRemovals(chunk.removals.subarray(from, to), edges) || removes;
    }
    if (window) slide(graph, window, slice, edges);
    counters.records += to - from;
    counters.skipped += slice.skipped;
  }
  graph.fitVertices();

  if (!window) {
    scratch.fit(records, ids.slots);
    const count = orient(graph, crew, records);
    counters.selfLoops += records - count;
    return { count, removes };
  }
  window.releaseVertices(ids);
  const changes = window.changes.drain();
  scratch.fit(changes.length / 2, ids.slots);
  scratch.edges.set(changes);
  return { count: orient(graph, crew, changes.length / 2), removes: true };
}

/** Writes the slices' vertices to `scratch.edges`, end to end. */
function numberEnds({ ids, scratch }: Graph, crew: Crew, slices: Slice[]): void {
  // Integer ids refer to no chunk's text, so they are gathered into one job for the threads.
  const areIntegers =
    slices.length > 1 && slices.every(({ chunk }) => chunk.textOffsets.length <= 1);
  let at = 0;
  for (const { chunk, from, to } of slices) {
    const codes = chunk.ends.subarray(2 * from, 2 * to);
    if (areIntegers) scratch.spare.set(codes, at);
    else ids.intern(chunk, codes, scratch.edges.subarray(at), crew);
    at += codes.length;
  }
  if (areIntegers) ids.intern(slices[0].chunk, scratch.spare.subarray(0, at), scratch.edges, crew);
}

/** Orients the edges in the scratch, and returns how many are no self-loop. */
function orient({ adjacency, scratch }: Graph, crew: Crew, count: number): number {
  const { edges, lengths: kept } = scratch;
  const chunks = Math.ceil(count / EDGES_PER_ORIENTING);
  crew.run('orientEdges', { classes: adjacency.classes, edges, count, kept }, chunks);
  let total = 0;
  for (let chunk = 0; chunk < chunks; total += kept[chunk++]) {
    const start = chunk * EDGES_PER_ORIENTING;
    if (start > total) edges.copyWithin(2 * total, 2 * start, 2 * (start + kept[chunk]));
  }
  return total;
}

function declare({ ids, window, scratch }: Graph, slice: Slice): void {
  const { chunk } = slice;
  const declared = slice.declared!;
  scratch.fit(Math.ceil(declared.length / 2), 0);
  const vertices = scratch.spare.subarray(0, declared.length);
  ids.intern(chunk, declared, vertices);
  if (!window) return;
  window.fit(ids.slots);
  for (const vertex of vertices) window.pin(vertex);
}

function flagRemovals(removals: Uint8Array, edges: Int32Array): boolean {
  let any = 0;
  for (let i = 0; i < removals.length; i++) {
    edges[2 * i + 1] ^= -removals[i];
    any |= removals[i];
  }
  return any !== 0;
}

function slide(
  { ids, counters }: Graph,
  window: Window,
  { chunk, from, to }: Slice,
  edges: Int32Array,
): void {
  const times = window.isTimed ? chunk.times : undefined;
  if (window.isTimed && !times && to > from) {
    throw new UsageError(
      'a window of time needs a time on each record: give each pair one, or read with needsTimes',
    );
  }
  window.fit(ids.slots);
  for (let start = 0; start < to - from; start += BLOCK) {
    const end = Math.min(to - from, start + BLOCK);
    window.load(edges.subarray(2 * start, 2 * end));
    for (let i = start; i < end; i++) {
      const u = edges[2 * i];
      const v = edges[2 * i + 1];
      if (!window.admit(u, v, times ? times[from + i] : counters.records + i + 1)) counters.late++;
      else if (u === unflagged(v)) counters.selfLoops++;
    }
  }
}

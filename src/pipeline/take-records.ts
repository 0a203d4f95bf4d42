// Turns records into sorted changes between numbered vertices.
import { UsageError } from '../errors.js';
import type { Graph } from '../graph/graph.js';
import type { Crew } from '../graph/kernels/binding.js';
import type { EdgeChanges } from '../graph/lists/batch-edges.js';
import type { Window } from '../graph/window/window.js';
import { giveBack } from '../input/ends-ring.js';
import type { MoveObserver } from './batch.js';
import type { Slice } from './batcher.js';
import { MoveGatherer } from './moves.js';

export function takeRecords(
  graph: Graph,
  crew: Crew,
  slices: readonly Slice[],
  observers: readonly MoveObserver[] = [],
): EdgeChanges {
  const { ids, counters, window, batch } = graph;
  const records = slices.reduce((sum, { from, to }) => sum + to - from, 0);
  const pairs = batch.pairs.fit(2 * records, 0);
  const gatherer =
    observers.length > 0 && records > 0 ? new MoveGatherer(graph, records) : undefined;
  for (const slice of slices) if (slice.declared?.length) declare(graph, crew, slice);

  let hasRemovals = window !== undefined;
  let at = 0;
  for (const slice of slices) {
    const { chunk, from, to } = slice;
    const edges = pairs.subarray(at, (at += 2 * (to - from)));
    edges.set(chunk.ends.subarray(2 * from, 2 * to));
    if (chunk.isLent && from < to && to === chunk.count) giveBack(chunk.ends);
    ids.intern(chunk, edges, crew);
    if (chunk.removals) {
      graph.hasOps = true;
      hasRemovals = flagRemovals(chunk.removals.subarray(from, to), edges) || hasRemovals;
    }
    gatherer?.addRecords(edges, chunk, from);
    if (window && to > from) {
      window.admit(crew, edges, timesOf(window, slice, counters.records), gatherer?.addExpiry);
    }
    graph.latestTime = window?.isTimed ? window.now : latestOf(slice, graph.latestTime);
    counters.records += to - from;
    counters.skipped += slice.skipped;
  }
  graph.fitVertices();
  // Before the window frees any id.
  const moves = gatherer?.finish();
  if (moves) for (const observer of observers) observer.observe(moves, crew);
  return batch.arrange(crew, window ? window.takeChanges(crew, batch) : records, hasRemovals);
}

function declare(
  { ids, window, batch }: Pick<Graph, 'ids' | 'window' | 'batch'>,
  crew: Crew,
  slice: Slice,
): void {
  const { length } = slice.declared!;
  const vertices = batch.spare.fit(2 * length, 0);
  vertices.set(slice.declared!);
  ids.intern(slice.chunk, vertices.subarray(0, length));
  if (!window) return;
  // A declared vertex has no record to expire with.
  for (let i = length - 1; i >= 0; i--) vertices[2 * i] = vertices[2 * i + 1] = vertices[i];
  window.admit(crew, vertices.subarray(0, 2 * length), Infinity);
}

function flagRemovals(removals: Uint8Array, edges: Int32Array): boolean {
  let any = 0;
  for (let i = 0; i < removals.length; i++) {
    edges[2 * i + 1] ^= -removals[i];
    any |= removals[i];
  }
  return any !== 0;
}

function latestOf({ chunk: { times }, from, to }: Slice, latest: number): number {
  if (times) for (let i = from; i < to; i++) if (times[i] > latest) latest = times[i];
  return latest;
}

function timesOf(
  window: Window,
  { chunk, from, to }: Slice,
  before: number,
): Float64Array | number {
  if (!window.isTimed) return before + 1;
  if (chunk.times) return chunk.times.subarray(from, to);
  throw new UsageError(
    'a window of time needs a time on each record: give each pair one, or read with needsTimes',
  );
}

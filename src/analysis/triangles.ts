// The triangles themselves, and how many each vertex is responsible for.
import { UsageError } from '../errors.js';
import { type IdTable, idOf } from '../graph/ids/id-table.js';
import { shared } from '../graph/memory/shared-memory.js';
import type { Topology } from '../graph/snapshot.js';
import { type RunOptions, runTasks } from '../parallel/tasks.js';
import { pagesOf } from './pages.js';
import { TASK_SLOTS, type TriangleJob, triangleKernel } from './triangles-kernel.js';

export interface TriangleRow {
  a: string;
  b: string;
  c: string;
}

export interface ResponsibleRow {
  vertex: string;
  triangles: number;
}

export interface ResponsibleOptions extends RunOptions {
  /** What makes a vertex the least of three. The default is `id`; equal degrees go by id. */
  order?: 'id' | 'degree';
}

function runKernel(
  { vertexCount, offsets, neighbors, degrees }: Topology,
  chosen: Int32Array | undefined,
  job: Pick<TriangleJob, 'order' | 'wanted'>,
  { threads, signal, onProgress }: RunOptions,
): AsyncGenerator<Int32Array, void> {
  let roots: Int32Array | undefined;
  let starts = offsets;
  if (chosen) {
    roots = shared(Int32Array, chosen.length);
    roots.set(chosen);
    starts = shared(Int32Array, chosen.length + 1);
    roots.sort().forEach((v, i) => (starts[i + 1] = starts[i] + offsets[v + 1] - offsets[v]));
  }
  const data = { ...job, graph: { vertexCount, offsets, neighbors, degrees }, roots, starts };
  const taskCount = Math.ceil(starts[starts.length - 1] / TASK_SLOTS);
  const ordered = job.wanted === 'triples';
  return runTasks(triangleKernel, data, taskCount, { threads, signal, onProgress, ordered });
}

/**
 * Each triangle once, as three ascending vertex numbers, in sorted order. With `chosen`, those that
 * touch a chosen vertex: grouped by the least such vertex, and sorted within each group.
 */
export function triangleTriples(
  graph: Topology,
  chosen: Int32Array | undefined,
  options: RunOptions,
): AsyncGenerator<Int32Array, void> {
  return runKernel(graph, chosen, { order: chosen ? 'roots' : 'id', wanted: 'triples' }, options);
}

export async function* triangleRows(
  ids: IdTable,
  pieces: AsyncIterable<Int32Array>,
  signal?: AbortSignal,
): AsyncGenerator<TriangleRow[], void> {
  for await (const triples of pieces) {
    const rowAt = (i: number): TriangleRow => ({
      a: idOf(ids, triples[3 * i]),
      b: idOf(ids, triples[3 * i + 1]),
      c: idOf(ids, triples[3 * i + 2]),
    });
    yield* pagesOf(triples.length / 3, rowAt, { signal });
  }
}

/** By vertex number, the triangles in which it is the least. Only `chosen` vertices are counted. */
export async function responsibleCounts(
  graph: Topology,
  chosen: Int32Array | undefined,
  options: ResponsibleOptions,
): Promise<Float64Array> {
  const { order = 'id' } = options;
  if (order !== 'id' && order !== 'degree') {
    throw new UsageError(`the order must be id or degree, not ${JSON.stringify(order)}`);
  }
  const counts = new Float64Array(graph.vertexCount);
  for await (const pairs of runKernel(graph, chosen, { order, wanted: 'counts' }, options)) {
    for (let i = 0; i < pairs.length; i += 2) counts[pairs[i]] += pairs[i + 1];
  }
  return counts;
}

export function responsibleRows(
  ids: IdTable,
  counts: Float64Array,
  chosen: Int32Array | undefined,
  signal?: AbortSignal,
): AsyncGenerator<ResponsibleRow[], void> {
  const rowOf = (v: number): ResponsibleRow => ({ vertex: idOf(ids, v), triangles: counts[v] });
  return pagesOf((chosen ?? counts).length, (i) => rowOf(chosen ? chosen[i] : i), { signal });
}

// The triangles themselves, and how many each vertex is responsible for.
import { UsageError } from '../errors.js';
import { type IdTable, idOf } from '../graph/ids/id-table.js';
import { shared } from '../graph/memory/shared-memory.js';
import type { Structure, Topology } from '../graph/snapshot.js';
import { type RunOptions, runTasks } from '../parallel/tasks.js';
import { pagesOf } from './pages.js';
import { TASK_SLOTS, type TriangleJob, triangleKernel } from './triangles-kernel.js';
import { verticesNamed } from './vertices.js';

export interface TriangleRow {
  a: string;
  b: string;
  c: string;
}

export interface ResponsibleRow {
  vertex: string;
  triangles: number;
}

export interface TriangleOptions extends RunOptions {
  /** Only these ids. The default is every vertex. */
  vertices?: readonly string[];
}

export interface ResponsibleOptions extends TriangleOptions {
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

/** Pages of triangles, each with its ids in id order. */
export async function* listTriangles(
  graph: Structure,
  options: TriangleOptions = {},
): AsyncGenerator<TriangleRow[], void> {
  const chosen = options.vertices && verticesNamed(graph.ids, options.vertices);
  yield* triangleRows(graph.ids, triangleTriples(graph, chosen, options), options.signal);
}

/** By vertex number, the triangles in which it is the least. Only `chosen` vertices are counted. */
export async function responsibleCounts(
  graph: Topology,
  chosen: Int32Array | undefined,
  options: Omit<ResponsibleOptions, 'vertices'>,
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

/** Pages of each vertex's count, with every triangle credited to its least vertex alone. */
export async function* responsibleTriangles(
  graph: Structure,
  options: ResponsibleOptions = {},
): AsyncGenerator<ResponsibleRow[], void> {
  const chosen = options.vertices && verticesNamed(graph.ids, options.vertices);
  const counts = await responsibleCounts(graph, chosen, options);
  yield* responsibleRows(graph.ids, counts, chosen, options.signal);
}

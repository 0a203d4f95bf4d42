// Each vertex's figures, filtered and ranked.
import { UsageError } from '../errors.js';
import { type IdTable, idOf, requireVertex } from '../graph/ids/id-table.js';
import { type VertexRow, localClustering } from '../graph/report.js';
import type { Snapshot, Topology } from '../graph/snapshot.js';
import type { RunOptions } from '../parallel/tasks.js';
import { findCores } from './cores.js';
import { pagesOf } from './pages.js';

export const VERTEX_FIGURES = ['degree', 'triangles', 'clustering', 'core'] as const;
export type VertexFigure = (typeof VERTEX_FIGURES)[number];

/** Which vertices are meant. The filters apply first, and what is left is ranked. */
export interface VertexSelection {
  /** Only these ids, in this order. The default is every vertex, in id order. */
  vertices?: readonly string[];
  minTriangles?: number;
  maxTriangles?: number;
  /** Ranks by this figure, highest first, then in id order. With `top` the default is triangles. */
  by?: VertexFigure;
  top?: number;
  /** Also keeps every vertex that ties with the last of the `top`. */
  ties?: boolean;
}

export interface VertexOptions extends VertexSelection, RunOptions {
  /** Adds core numbers to the rows. So does ranking by them. */
  core?: boolean;
}

/** Cutting back to the best few is a sort, so it waits for at least this many new candidates. */
const MIN_CANDIDATES = 1024;

const knownCores = new WeakMap<Topology, Int32Array>();

/** A snapshot never changes, so its core numbers are found once. */
export function coreNumbers(graph: Topology): Int32Array {
  if (!knownCores.has(graph)) knownCores.set(graph, findCores(graph).core);
  return knownCores.get(graph)!;
}

/** The vertices with these ids, each once, in the order given. */
export const verticesNamed = (ids: IdTable, names: readonly string[]): Int32Array =>
  Int32Array.from(new Set(names), (name) => requireVertex(ids, name));

export function checkSelection(selection: VertexSelection): void {
  const { by, top, ties, minTriangles = 0, maxTriangles = Infinity } = selection;
  if (by !== undefined && !VERTEX_FIGURES.includes(by)) {
    throw new UsageError(`cannot rank by ${JSON.stringify(by)}: use ${VERTEX_FIGURES.join(', ')}`);
  }
  if (top !== undefined && !(Number.isInteger(top) && top >= 1)) {
    throw new UsageError(`top must be a whole number of 1 or more, not ${top}`);
  }
  if (ties && top === undefined) throw new UsageError('--ties needs --top, as in --top 1 --ties');
  if (!(minTriangles <= maxTriangles)) {
    throw new UsageError(
      `no vertex is in at least ${minTriangles} and at most ${maxTriangles} triangles`,
    );
  }
}

function figureOf(snapshot: Snapshot, figure: VertexFigure): (vertex: number) => number {
  const { offsets, triangles } = snapshot;
  if (figure === 'degree') return (v) => offsets[v + 1] - offsets[v];
  if (figure === 'triangles') return (v) => triangles[v];
  if (figure === 'clustering')
    return (v) => localClustering(offsets[v + 1] - offsets[v], triangles[v]);
  const core = coreNumbers(snapshot);
  return (v) => core[v];
}

/** The best `count` of the vertices, best first, in time O(n log count). */
function best(vertices: Int32Array, count: number, valueOf: (v: number) => number): Int32Array {
  const compare = (u: number, v: number): number => valueOf(v) - valueOf(u) || u - v;
  const kept = new Int32Array(Math.min(vertices.length, 2 * count + MIN_CANDIDATES));
  let length = 0;
  let worst = -1;
  for (let i = 0; i < vertices.length; i++) {
    if (worst >= 0 && compare(vertices[i], worst) > 0) continue;
    if (length === kept.length) {
      worst = kept.sort(compare)[count - 1];
      length = count;
    }
    kept[length++] = vertices[i];
  }
  return kept.subarray(0, length).sort(compare).subarray(0, count);
}

function withinBounds(snapshot: Snapshot, selection: VertexSelection): Int32Array {
  const { vertices, minTriangles = 0, maxTriangles = Infinity } = selection;
  const named = vertices && verticesNamed(snapshot.ids, vertices);
  const kept = named ?? new Int32Array(snapshot.vertexCount);
  let length = 0;
  for (let i = 0; i < kept.length; i++) {
    const v = named ? named[i] : i;
    const triangles = snapshot.triangles[v];
    if (triangles >= minTriangles && triangles <= maxTriangles) kept[length++] = v;
  }
  return kept.subarray(0, length);
}

/** The selected vertices' numbers, in the order they are printed. */
export function selectVertices(snapshot: Snapshot, selection: VertexSelection): Int32Array {
  checkSelection(selection);
  const { by, top, ties } = selection;
  const vertices = withinBounds(snapshot, selection);
  if (by === undefined && top === undefined) return vertices;

  const valueOf = figureOf(snapshot, by ?? 'triangles');
  const ranked = best(vertices, top ?? vertices.length, valueOf);
  if (!ties || ranked.length === vertices.length) return ranked;

  const last = ranked[ranked.length - 1];
  const cutoff = valueOf(last);
  const all = new Int32Array(vertices.length);
  all.set(ranked);
  let length = ranked.length;
  for (const v of vertices) if (v > last && valueOf(v) === cutoff) all[length++] = v;
  all.subarray(ranked.length, length).sort();
  return all.subarray(0, length);
}

export function countVertices(snapshot: Snapshot, selection: VertexSelection = {}): number {
  return selectVertices(snapshot, selection).length;
}

export function vertexRow({ ids, offsets, triangles }: Snapshot, v: number): VertexRow {
  const degree = offsets[v + 1] - offsets[v];
  const clustering = localClustering(degree, triangles[v]);
  return { vertex: idOf(ids, v), degree, triangles: triangles[v], clustering };
}

/** Pages of the selected vertices' rows. */
export async function* listVertices(
  snapshot: Snapshot,
  options: VertexOptions = {},
): AsyncGenerator<(VertexRow & { core?: number })[], void> {
  const vertices = selectVertices(snapshot, options);
  const core = options.core || options.by === 'core' ? coreNumbers(snapshot) : undefined;
  yield* pagesOf(
    vertices.length,
    (i) => {
      const row: VertexRow & { core?: number } = vertexRow(snapshot, vertices[i]);
      if (core) row.core = core[vertices[i]];
      return row;
    },
    options,
  );
}

// Each vertex's figures, filtered and ranked.
import { UsageError } from '../errors.js';
import type { Figures } from '../graph/figures.js';
import { type IdTable, requireVertex } from '../graph/ids/id-table.js';
import { IntList } from '../graph/memory/int-list.js';
import { type VertexRow, localClustering } from '../graph/report.js';
import type { Topology } from '../graph/snapshot.js';
import type { RunOptions } from '../parallel/tasks.js';
import { findCores } from './cores.js';
import { type FigureSource, figuresIn, forEachBlock, isSnapshot } from './figures.js';
import { vertexRow, vertexWithId } from './figures.js';
import { pagesOf } from './pages.js';
import { highestFirst } from './ranking.js';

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
  if (!knownCores.has(graph)) knownCores.set(graph, findCores(graph));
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

export const needsCores = ({ core, by }: VertexOptions): boolean => Boolean(core) || by === 'core';

function coresOf(graph: FigureSource): Int32Array {
  if (isSnapshot(graph)) return coreNumbers(graph);
  throw new TypeError('core numbers need a snapshot');
}

/** A function of a vertex, which is handed its figures. */
type OfVertex<T> = (vertex: number, degree: number, triangles: number) => T;

const at = <T>(figures: Figures, v: number, of: OfVertex<T>): T =>
  of(v, figures.degree(v), figures.triangles(v));

function valuesOf(graph: FigureSource, figure: VertexFigure = 'triangles'): OfVertex<number> {
  if (figure === 'degree') return (_, degree) => degree;
  if (figure === 'triangles') return (_, __, triangles) => triangles;
  if (figure === 'clustering') return (_, degree, triangles) => localClustering(degree, triangles);
  const core = coresOf(graph);
  return (v) => core[v];
}

function forEachWithinBounds(
  figures: Figures,
  { vertices, minTriangles = 0, maxTriangles = Infinity }: VertexSelection,
  visit: OfVertex<void>,
): void {
  const isWithin = (triangles: number): boolean =>
    triangles >= minTriangles && triangles <= maxTriangles;
  if (vertices) {
    const named = Array.from(new Set(vertices), (id) => vertexWithId(figures, id));
    for (const v of named) if (isWithin(figures.triangles(v))) at(figures, v, visit);
    return;
  }
  forEachBlock(figures, ({ degrees, triangles }, first) => {
    for (let i = 0; i < degrees.length; i++) {
      if (degrees[i] >= 0 && isWithin(triangles[i])) visit(first + i, degrees[i], triangles[i]);
    }
  });
}

/** The best `count` within the bounds, best first and ties in id order, in time O(n log count). */
export function bestVertices(
  figures: Figures,
  count: number,
  valueOf: OfVertex<number>,
  bounds: VertexSelection = {},
): Int32Array {
  const compare = (u: number, v: number): number =>
    at(figures, v, valueOf) - at(figures, u, valueOf) || figures.compare(u, v);
  const kept = new Int32Array(Math.min(figures.slots, 2 * count + MIN_CANDIDATES));
  let length = 0;
  let worst = -1;
  let least = -Infinity;
  forEachWithinBounds(figures, bounds, (v, degree, triangles) => {
    const value = valueOf(v, degree, triangles);
    if (value < least || (value === least && figures.compare(v, worst) > 0)) return;
    if (length === kept.length) {
      worst = kept.sort(compare)[count - 1];
      least = at(figures, worst, valueOf);
      length = count;
    }
    kept[length++] = v;
  });
  return kept.subarray(0, length).sort(compare).subarray(0, count);
}

function forEachChosen(
  graph: FigureSource,
  selection: VertexSelection,
  visit: (vertex: number) => void,
): void {
  checkSelection(selection);
  const figures = figuresIn(graph);
  const { by, top, ties } = selection;
  if (top === undefined) return forEachWithinBounds(figures, selection, visit);
  const valueOf = valuesOf(graph, by);
  const best = bestVertices(figures, top, valueOf, selection);
  if (!ties || best.length < top) return best.forEach((v) => visit(v));
  const cutoff = at(figures, best[top - 1], valueOf);
  forEachWithinBounds(figures, selection, (v, degree, triangles) => {
    if (valueOf(v, degree, triangles) >= cutoff) visit(v);
  });
}

/** The selected vertices in no order but that of `vertices`, or nothing if they pass `most`. */
export function chooseVertices(
  graph: FigureSource,
  selection: VertexSelection,
  most: number,
): Int32Array | undefined {
  const chosen = new IntList();
  forEachChosen(graph, selection, (v) => chosen.length <= most && chosen.push(v));
  return chosen.length <= most ? chosen.drain() : undefined;
}

/** The selected vertices' numbers, in the order they are printed. */
export function selectVertices(graph: FigureSource, selection: VertexSelection): Int32Array {
  const chosen = chooseVertices(graph, selection, Infinity)!;
  const isRanked = selection.by !== undefined || selection.top !== undefined;
  const figures = figuresIn(graph);
  if (isRanked || !selection.vertices) figures.sortById(chosen);
  if (!isRanked) return chosen;
  const { by } = selection;
  if (by === 'core') return highestFirst(coresOf(graph), chosen);
  const valueOf = valuesOf(graph, by);
  const values = new Float64Array(chosen).map((v) => at(figures, v, valueOf));
  const places = chosen.map((_, i) => i).sort((i, j) => values[j] - values[i] || i - j);
  return places.map((i) => chosen[i]);
}

export function countVertices(graph: FigureSource, selection: VertexSelection = {}): number {
  let count = 0;
  forEachChosen(graph, selection, () => count++);
  return count;
}

/** Pages of the selected vertices' rows. */
export async function* listVertices(
  graph: FigureSource,
  options: VertexOptions = {},
): AsyncGenerator<(VertexRow & { core?: number })[], void> {
  const figures = figuresIn(graph);
  const vertices = selectVertices(graph, options);
  const core = needsCores(options) ? coresOf(graph) : undefined;
  yield* pagesOf(
    vertices.length,
    (i) => {
      const row: VertexRow & { core?: number } = vertexRow(figures, vertices[i]);
      if (core) row.core = core[vertices[i]];
      return row;
    },
    options,
  );
}

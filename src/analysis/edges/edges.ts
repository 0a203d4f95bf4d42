// The edges with their figures, filtered and ranked.
import { UsageError } from '../../errors.js';
import { idOf } from '../../graph/ids/id-table.js';
import { IntList } from '../../graph/memory/int-list.js';
import type { Structure } from '../../graph/snapshot.js';
import type { RunOptions } from '../../parallel/tasks.js';
import { checkWholeNumber } from '../checks.js';
import { type NumberPage, inPages } from '../pages.js';
import { highestFirst } from '../ranking.js';
import { verticesNamed } from '../vertices.js';
import { EdgeIndex } from './edge-index.js';
import { type EdgeFigures, edgeFigures } from './figures.js';

export const EDGE_FIGURES = ['triangles', 'truss'] as const;

/** Which edges are meant. The filters apply first, and what is left is ranked. */
export interface EdgeFilters {
  /** Only the edges that have one of these ids as an end. */
  vertices?: readonly string[];
  minTriangles?: number;
  minTruss?: number;
}

export interface EdgeOptions extends EdgeFilters, RunOptions {
  /** Adds truss numbers to the rows. So does choosing or ranking by them. */
  truss?: boolean;
  /** Ranks by this figure, highest first, then in id order. With `top` the default is triangles. */
  by?: (typeof EDGE_FIGURES)[number];
  top?: number;
}

export interface EdgeRow {
  u: string;
  v: string;
  triangles: number;
  truss?: number;
}

export interface TrussRow {
  truss: number;
  edges: number;
}

export const needsTruss = ({ truss, by, minTruss }: EdgeOptions): boolean =>
  Boolean(truss) || by === 'truss' || minTruss !== undefined;

function checkEdgeOptions({ by, top, minTriangles, minTruss }: EdgeOptions): void {
  if (by !== undefined && !EDGE_FIGURES.includes(by)) {
    throw new UsageError(`cannot rank by ${JSON.stringify(by)}: use ${EDGE_FIGURES.join(', ')}`);
  }
  checkWholeNumber('top', top ?? 1, 1);
  checkWholeNumber('minTriangles', minTriangles ?? 0, 0);
  checkWholeNumber('minTruss', minTruss ?? 0, 0);
}

interface Choice extends EdgeFigures {
  readonly index: EdgeIndex;
  /** Those that pass the filters, in id order. Absent if all do. */
  readonly edges?: Int32Array;
}

async function choose(graph: Structure, options: EdgeOptions): Promise<Choice> {
  checkEdgeOptions(options);
  const { minTriangles = 0, minTruss = 0 } = options;
  const vertices = options.vertices && verticesNamed(graph.ids, options.vertices);
  const index = new EdgeIndex(graph);
  const figures = await edgeFigures(index, { ...options, truss: needsTruss(options) });
  const { triangles, truss } = figures;
  const among = vertices && index.edgesAt(vertices);
  if (minTriangles === 0 && minTruss === 0) return { ...figures, index, edges: among };
  const edges = new IntList();
  for (let i = 0; i < (among ?? triangles).length; i++) {
    const edge = among ? among[i] : i;
    if (triangles[edge] >= minTriangles && (!truss || truss[edge] >= minTruss)) edges.push(edge);
  }
  return { ...figures, index, edges: edges.drain() };
}

/** Each edge's ends in id order, its triangles, and its truss number if that is needed. */
export async function* edgePages(
  graph: Structure,
  options: EdgeOptions = {},
): AsyncGenerator<NumberPage, void> {
  const { top, by = top === undefined ? undefined : 'triangles', signal } = options;
  const choice = await choose(graph, options);
  const { index, triangles, truss } = choice;
  const edges = by ? highestFirst(choice[by]!, choice.edges, top) : choice.edges;
  const pageOf = (start: number, end: number): NumberPage => {
    const vertices = new Int32Array(2 * (end - start));
    const figures = new Float64Array((truss ? 2 : 1) * (end - start));
    for (let i = start, at = 0, figure = 0; i < end; i++, at += 2) {
      const edge = edges ? edges[i] : i;
      vertices[at] = index.lesserEnd(edge);
      vertices[at + 1] = index.greaterEnd(edge, vertices[at]);
      figures[figure++] = triangles[edge];
      if (truss) figures[figure++] = truss[edge];
    }
    return { vertices, figures };
  };
  yield* inPages((edges ?? triangles).length, pageOf, { signal });
}

/** The same as rows. */
export async function* listEdges(
  graph: Structure,
  options: EdgeOptions = {},
): AsyncGenerator<EdgeRow[], void> {
  const hasTruss = needsTruss(options);
  for await (const { vertices, figures } of edgePages(graph, options)) {
    const rows: EdgeRow[] = [];
    for (let at = 0; at < vertices.length; at += 2) {
      const u = idOf(graph.ids, vertices[at]);
      const v = idOf(graph.ids, vertices[at + 1]);
      rows.push(
        hasTruss
          ? { u, v, triangles: figures[at], truss: figures[at + 1] }
          : { u, v, triangles: figures[at / 2] },
      );
    }
    yield rows;
  }
}

/** How many edges have each truss number that occurs, least first. */
export async function edgesByTruss(
  graph: Structure,
  options: EdgeOptions = {},
): Promise<TrussRow[]> {
  if ((options.top ?? options.by) !== undefined) {
    throw new UsageError('byTruss counts edges, so it cannot be used with top or by');
  }
  const { truss, edges } = await choose(graph, { ...options, truss: true });
  const numbers = truss!;
  const counts = new Int32Array(2 ** 16);
  for (let i = 0; i < (edges ?? numbers).length; i++) counts[numbers[edges ? edges[i] : i]]++;
  const rows: TrussRow[] = [];
  counts.forEach((edges, truss) => edges > 0 && rows.push({ truss, edges }));
  return rows;
}

// Turns a query into JSON, by the analyses that the commands use.
import {
  countCliques,
  countCliquesPerVertex,
  countMaximalCliques,
  largestClique,
  maximalCliques,
} from '../analysis/cliques/index.js';
import { clusteringByDegree, clusteringSummary } from '../analysis/clustering.js';
import { componentsPerVertex, listComponents } from '../analysis/components.js';
import { type EdgeOptions, edgesByTruss, listEdges } from '../analysis/edges/edges.js';
import { type FigureSource, figuresIn, vertexRow, vertexWithId } from '../analysis/figures.js';
import { rankLinks } from '../analysis/links/rank.js';
import { type VertexOptions, countVertices, listVertices } from '../analysis/vertices.js';
import { messageOf } from '../errors.js';
import type { Snapshot } from '../graph/snapshot.js';
import { HttpError, statusOf } from './http-error.js';
import { neighborhood } from './neighborhood.js';
import { MAX_ROWS } from './shapes.js';

/** These come to one value, which the figures give. */
type FigureQuery =
  | { kind: 'vertex'; vertex: string }
  | { kind: 'vertexCount'; options: VertexOptions }
  | { kind: 'clustering' | 'byDegree' };

export type Query =
  | FigureQuery
  | { kind: 'largest' | 'components' | 'componentsPerVertex' }
  | { kind: 'vertices'; options: VertexOptions }
  | { kind: 'edges' | 'edgesByTruss'; options: EdgeOptions }
  | { kind: 'neighborhood'; vertex: string; limit: number }
  | { kind: 'links'; options: Parameters<typeof rankLinks>[1] }
  | { kind: 'cliqueCounts' | 'cliquesPerVertex'; options: { size?: number } }
  | { kind: 'maximalCounts'; options: MaximalOptions }
  | { kind: 'maximal'; options: MaximalOptions; limit: number };

interface MaximalOptions {
  minSize?: number;
  vertex?: string;
}

export interface Answer {
  /** It is exact for the graph after this many. */
  records: number;
  /** JSON. */
  body: Uint8Array<ArrayBuffer>;
  /** There were more rows than these. */
  truncated: boolean;
}

type Result = Omit<Answer, 'records'>;

/** Rows can be long (large cliques, long ids), so an answer's characters are limited too. */
const MAX_CHARACTERS = 2 ** 25;

export const isOfFigures = (query: Query): query is FigureQuery =>
  ['vertex', 'vertexCount', 'clustering', 'byDegree'].includes(query.kind);

/** A graph in place is read before this returns. */
export function answer(query: FigureQuery, graph: FigureSource): Promise<Answer>;
export function answer(query: Query, graph: Snapshot, threads: number): Promise<Answer>;
export async function answer(query: Query, graph: FigureSource, threads = 1): Promise<Answer> {
  const { records } = graph.totals;
  try {
    if (isOfFigures(query)) return { records, ...whole(valueOf(query, graph)) };
    return { records, ...(await search(query, graph as Snapshot, threads)) };
  } catch (error) {
    throw new HttpError(statusOf(error), messageOf(error), records);
  }
}

function valueOf(query: FigureQuery, graph: FigureSource): unknown {
  const figures = figuresIn(graph);
  switch (query.kind) {
    case 'vertex':
      return vertexRow(figures, vertexWithId(figures, query.vertex));
    case 'vertexCount':
      return { count: countVertices(graph, query.options) };
    case 'clustering':
      return clusteringSummary(graph);
    case 'byDegree':
      return clusteringByDegree(graph);
  }
}

async function search(
  query: Exclude<Query, FigureQuery>,
  graph: Snapshot,
  threads: number,
): Promise<Result> {
  switch (query.kind) {
    case 'vertices':
      return firstRows(listVertices(graph, query.options));
    case 'edges':
      return firstRows(listEdges(graph, { ...query.options, threads }));
    case 'edgesByTruss':
      return whole(await edgesByTruss(graph, { ...query.options, threads }));
    case 'neighborhood':
      return whole(neighborhood(graph, query.vertex, query.limit));
    case 'links':
      return firstRows(rankLinks(graph, { ...query.options, threads }));
    case 'cliqueCounts':
      return whole(await countCliques(graph, { ...query.options, threads }));
    case 'cliquesPerVertex':
      return firstRows(countCliquesPerVertex(graph, { ...query.options, threads }));
    case 'maximal': {
      // One more than is wanted tells whether the list is complete.
      const options = { ...query.options, limit: query.limit + 1, threads };
      return firstRows(maximalCliques(graph, options), query.limit);
    }
    case 'maximalCounts':
      return whole(await countMaximalCliques(graph, { ...query.options, threads }));
    case 'largest':
      return whole(await largestClique(graph, { threads }));
    case 'components':
      return firstRows(listComponents(graph));
    case 'componentsPerVertex':
      return firstRows(componentsPerVertex(graph));
  }
}

const jsonOf = (value: unknown): string =>
  JSON.stringify(value, (_, cell) => (typeof cell === 'bigint' ? String(cell) : cell));

const resultOf = (json: string, truncated: boolean): Result => ({
  body: new TextEncoder().encode(json),
  truncated,
});

const whole = (value: unknown): Result => resultOf(jsonOf(value), false);

async function firstRows(
  pages: AsyncIterable<readonly object[]>,
  limit = MAX_ROWS,
): Promise<Result> {
  const rows: string[] = [];
  const result = (truncated: boolean): Result => resultOf(`[${rows.join()}]`, truncated);
  let characters = 0;
  for await (const page of pages) {
    for (const row of page) {
      if (rows.length === limit || characters > MAX_CHARACTERS) return result(true);
      const json = jsonOf(row);
      characters += json.length;
      rows.push(json);
    }
  }
  return result(false);
}

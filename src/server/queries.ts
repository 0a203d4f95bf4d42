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
import { rankLinks } from '../analysis/links/rank.js';
import { type VertexOptions, countVertices, listVertices } from '../analysis/vertices.js';
import type { Snapshot } from '../graph/snapshot.js';
import { neighborhood } from './neighborhood.js';
import { MAX_ROWS } from './shapes.js';

export type Query =
  | { kind: 'clustering' | 'byDegree' | 'largest' | 'components' | 'componentsPerVertex' }
  | { kind: 'vertices' | 'vertexCount'; options: VertexOptions }
  | { kind: 'neighborhood'; vertex: string; limit: number }
  | { kind: 'links'; options: Parameters<typeof rankLinks>[1] }
  | { kind: 'cliqueCounts' | 'cliquesPerVertex'; options: { size?: number } }
  | { kind: 'maximalCounts'; options: MaximalOptions }
  | { kind: 'maximal'; options: MaximalOptions; limit: number };

interface MaximalOptions {
  minSize?: number;
  vertex?: string;
}

interface Result {
  json: string;
  /** There were more rows than these. */
  truncated: boolean;
}

/** Rows can be long (large cliques, long ids), so an answer's characters are limited too. */
const MAX_CHARACTERS = 2 ** 25;

export async function answer(query: Query, graph: Snapshot, threads: number): Promise<Result> {
  switch (query.kind) {
    case 'vertices':
      return firstRows(listVertices(graph, query.options));
    case 'vertexCount':
      return whole({ count: countVertices(graph, query.options) });
    case 'clustering':
      return whole(clusteringSummary(graph));
    case 'byDegree':
      return whole(clusteringByDegree(graph));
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

const whole = (value: unknown): Result => ({ json: jsonOf(value), truncated: false });

async function firstRows(
  pages: AsyncIterable<readonly object[]>,
  limit = MAX_ROWS,
): Promise<Result> {
  const rows: string[] = [];
  const result = (truncated: boolean): Result => ({ json: `[${rows.join()}]`, truncated });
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

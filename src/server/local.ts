// The queries that need no snapshot: those of the figures, and those about some vertices.
import { needsTruss } from '../analysis/edges/edges.js';
import { commonNeededToRank } from '../analysis/links/scores.js';
import {
  forCliques,
  forEdges,
  forPartners,
  forRows,
  forTriangles,
} from '../analysis/surroundings.js';
import { needsCores } from '../analysis/vertices.js';
import type { Snapshot } from '../graph/snapshot.js';
import { FEW_ENTRIES, type GraphView } from '../graph/view.js';
import { discard, sweep } from './garbage.js';
import { type Answer, type Query, answer, isOfFigures } from './queries.js';

/** The answer, or an excerpt in which a worker is to find it. */
export type Local = Answer | Snapshot;

export const isAnswer = (local: Local): local is Answer => 'body' in local;

export interface Needs {
  readonly lists: boolean;
  /** It looks at every vertex's figures. */
  readonly scan: boolean;
}

/** Nothing for a query of the whole graph. */
export function needsOf(query: Query): Needs | undefined {
  switch (query.kind) {
    case 'vertex':
      return { lists: false, scan: false };
    case 'clustering':
    case 'byDegree':
      return { lists: false, scan: true };
    case 'vertices':
    case 'vertexCount':
      return needsCores(query.options)
        ? undefined
        : { lists: false, scan: !query.options.vertices };
    case 'edges':
      return query.options.vertices && !needsTruss(query.options)
        ? { lists: true, scan: false }
        : undefined;
    case 'neighborhood':
      return { lists: true, scan: false };
    case 'links':
      return query.options.vertices && { lists: true, scan: !commonNeededToRank(query.options) };
    case 'maximal':
    case 'maximalCounts':
      return query.options.vertex === undefined ? undefined : { lists: true, scan: false };
    default:
      return undefined;
  }
}

function excerptFor(query: Query, view: GraphView): Snapshot | undefined {
  switch (query.kind) {
    case 'vertices':
      return forRows(view, query.options);
    case 'edges':
      return forEdges(view, query.options);
    case 'neighborhood':
      return forTriangles(view, { vertices: [query.vertex] });
    case 'links':
      return forPartners(view, query.options);
    case 'maximal':
    case 'maximalCounts':
      return forCliques(view, query.options);
    default:
      return undefined;
  }
}

/** Has done with the view when it returns. Nothing if the query needs more than the view allows. */
export async function askLocally(query: Query, view: GraphView): Promise<Local | undefined> {
  if (isOfFigures(query)) return answer(query, view);
  sweep();
  const excerpt = excerptFor(query, view);
  if (!excerpt) return undefined;
  // Even a few vertices can be in more cliques than there is time for.
  const isSearch = query.kind === 'maximal' || query.kind === 'maximalCounts';
  if (!isSearch && excerpt.vertexCount + excerpt.neighbors.length <= 3 * FEW_ENTRIES) {
    return answer(query, excerpt, 1);
  }
  discard(excerpt);
  return excerpt;
}

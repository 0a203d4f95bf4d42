// What each question about some vertices needs of the graph. Each gives an excerpt on which the
// analysis has the whole graph's answer, or nothing where only the whole graph will do. An unknown
// id is left out, for the analysis to refuse.
import type { Snapshot } from '../graph/snapshot.js';
import type { GraphView } from '../graph/view.js';
import { checkWholeNumber } from './checks.js';
import { type EdgeOptions, needsTruss } from './edges/edges.js';
import type { RankOptions } from './links/rank.js';
import { DEFAULT_TOP, commonNeededToRank } from './links/scores.js';
import { type VertexOptions, type VertexSelection, bestVertices } from './vertices.js';
import { checkSelection, chooseVertices, needsCores } from './vertices.js';

function known(view: GraphView, ids: Iterable<string>): Int32Array {
  return Int32Array.from(ids, (id) => view.find(id)).filter((vertex) => vertex >= 0);
}

/** The selection picks the same from these as from all. */
function candidates(view: GraphView, selection: VertexOptions): Int32Array | undefined {
  checkSelection(selection);
  if (needsCores(selection)) return undefined;
  const { vertices } = selection;
  return vertices ? known(view, vertices) : chooseVertices(view, selection, view.most);
}

export function forRows(view: GraphView, options: VertexOptions = {}): Snapshot | undefined {
  const centers = candidates(view, options);
  return centers && view.excerpt({ centers, hops: 0, edgeHops: 0 });
}

/** The vertices, their neighbours and the edges among them all. */
export function forTriangles(
  view: GraphView,
  selection: VertexSelection = {},
): Snapshot | undefined {
  const centers = candidates(view, selection);
  return centers && view.excerpt({ centers, hops: 1, edgeHops: 2 });
}

export function forEdges(view: GraphView, options: EdgeOptions = {}): Snapshot | undefined {
  const { vertices } = options;
  return vertices && !needsTruss(options) ? forTriangles(view, { vertices }) : undefined;
}

export function forCliques(
  view: GraphView,
  { vertex }: { vertex?: string } = {},
): Snapshot | undefined {
  return vertex === undefined ? undefined : forTriangles(view, { vertices: [vertex] });
}

export function forPairs(view: GraphView, ends: Iterable<string>): Snapshot | undefined {
  return view.excerpt({ centers: known(view, ends), hops: 1, edgeHops: 1 });
}

export function forPartners(view: GraphView, options: RankOptions): Snapshot | undefined {
  const { vertices, top = DEFAULT_TOP } = options;
  if (!vertices) return undefined;
  checkWholeNumber('top', top, 1);
  const centers = known(view, vertices);
  if (commonNeededToRank(options) > 0) return view.excerpt({ centers, hops: 2, edgeHops: 2 });

  // Any vertex can be a partner: those of highest degree, or for an isolated one the first by id.
  const degrees = centers.map((vertex) => view.degree(vertex));
  const count = 1 + top + degrees.reduce((most, degree) => Math.max(most, degree), 0);
  if (count > view.most) return undefined;
  const others = Int32Array.from([
    ...bestVertices(view, count, (_, degree) => degree),
    ...(degrees.includes(0) ? bestVertices(view, 1 + top, () => 0) : []),
  ]);
  return view.excerpt({ centers, hops: 1, edgeHops: 1, others });
}

// The commands vertices, triangles, clustering and components, as functions.
import * as clustering from '../analysis/clustering.js';
import * as components from '../analysis/components.js';
import type { FigureSource } from '../analysis/figures.js';
import { forRows, forTriangles } from '../analysis/surroundings.js';
import * as triangles from '../analysis/triangles.js';
import * as vertices from '../analysis/vertices.js';
import type { VertexOptions, VertexSelection } from '../analysis/vertices.js';
import { Graph } from '../graph/graph.js';
import type { VertexRow } from '../graph/report.js';
import type { Snapshot } from '../graph/snapshot.js';
import type { RunOptions } from '../parallel/tasks.js';
import { type Question, RUN_READERS, paged, requireGraph, switched } from './analysis.js';
import type { Pages } from './loose.js';
import { type Readers, readOptions, truth } from './options.js';
import { asGiven, count, ids } from './readers.js';

const SELECTION: Readers<VertexSelection> = {
  vertices: ids,
  minTriangles: count,
  maxTriangles: count,
  by: asGiven,
  top: count,
  ties: truth,
};

const LISTING: Question<VertexOptions, Pages<VertexRow & { core?: number }>> = {
  readers: { ...SELECTION, core: truth },
  excerptOf: forRows,
  run: vertices.listVertices,
};

export const listVertices = switched(
  paged('listVertices', LISTING),
  'count',
  paged<VertexOptions, { count: number }>('listVertices', {
    ...LISTING,
    async *run(graph, options) {
      yield [{ count: vertices.countVertices(graph, options) }];
    },
  }),
);

type TriangleOptions = VertexSelection & RunOptions;
type ResponsibleOptions = TriangleOptions & triangles.ResponsibleOptions;

/** Nothing stands for all, which is quicker than naming them. */
function chosenIn(graph: Snapshot, selection: VertexSelection): Int32Array | undefined {
  const narrows = Object.keys(SELECTION).some((name) => name in selection);
  return narrows ? vertices.selectVertices(graph, selection) : undefined;
}

export const responsibleTriangles = paged<ResponsibleOptions, triangles.ResponsibleRow>(
  'responsibleTriangles',
  {
    readers: { ...SELECTION, order: asGiven },
    excerptOf: forTriangles,
    async *run(graph, options) {
      const chosen = chosenIn(graph, options);
      const counts = await triangles.responsibleCounts(graph, chosen, options);
      yield* triangles.responsibleRows(graph.ids, counts, chosen, options.signal);
    },
  },
);

export const listTriangles = switched(
  paged<TriangleOptions, triangles.TriangleRow>('listTriangles', {
    readers: SELECTION,
    excerptOf: forTriangles,
    run(graph, options) {
      const triples = triangles.triangleTriples(graph, chosenIn(graph, options), options);
      return triangles.triangleRows(graph.ids, triples, options.signal);
    },
  }),
  'responsible',
  responsibleTriangles,
);

export const componentsPerVertex = paged('componentsPerVertex', {
  readers: {},
  run: components.componentsPerVertex,
});

export const listComponents = switched(
  paged('listComponents', { readers: {}, run: components.listComponents }),
  'perVertex',
  componentsPerVertex,
);

/** Clustering is answered at once, so a live graph is read in place. */
function figuresFor(name: string, graph: unknown, options: unknown): FigureSource {
  // A number is the index that `map` gives.
  if (typeof options !== 'number') readOptions(name, RUN_READERS, options);
  const source = requireGraph(name, graph);
  return source instanceof Graph ? source.view() : source;
}

export const clusteringByDegree = (
  graph: Graph | Snapshot,
  options?: unknown,
): clustering.DegreeRow[] =>
  clustering.clusteringByDegree(figuresFor('clusteringByDegree', graph, options));

export const clusteringSummary = switched(
  (graph: Graph | Snapshot, options?: unknown): clustering.ClusteringRow =>
    clustering.clusteringSummary(figuresFor('clusteringSummary', graph, options)),
  'byDegree',
  clusteringByDegree,
);

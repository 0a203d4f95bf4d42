import { type Dataset, step } from '../cluster.js';
import type { Filter, Top } from '../task/vertices.js';
import { type ClusterGraph, type Result, colorSubproblems, cutsOf } from './graph.js';

export interface VerticesRequest extends Filter, Partial<Top> {
  count?: boolean;
}

/** Shares of every vertex's degree and triangles, by range of ids. */
async function triangleShares(graph: ClusterGraph): Promise<Dataset> {
  const { colors, subproblems } = await colorSubproblems(graph, { withDegrees: false });
  const cuts = cutsOf(graph, graph.sizing.tasksFor(2 * graph.edges));
  return graph.cluster.shuffle([subproblems], step('triangles', { colors, cuts }), cuts.length + 1);
}

export async function planVertices(graph: ClusterGraph, request: VerticesRequest): Promise<Result> {
  const { minTriangles, maxTriangles, top, by = 'triangles', ties, count } = request;
  const filter = { minTriangles, maxTriangles };
  const columns = count ? ['count'] : ['vertex', 'degree', 'triangles', 'clustering'];
  const shares = await triangleShares(graph);
  if (top !== undefined) {
    const nominate = step('nominateVertices', { ...filter, top, by, ties });
    const from = await graph.cluster.shuffle([shares], nominate, 1);
    return {
      columns,
      from,
      lastStep: (output) => step('rankVertices', { top, by, ties, count, output }),
    };
  }
  if (count) {
    const from = await graph.cluster.shuffle([shares], step('countVertices', filter), 1);
    return { columns, from, lastStep: (output) => step('addVertexCounts', { output }) };
  }
  return {
    columns,
    from: shares,
    lastStep: (output) => step('listVertices', { ...filter, output }),
  };
}

export async function planClustering(
  graph: ClusterGraph,
  { byDegree }: { byDegree?: boolean },
): Promise<Result> {
  return {
    columns: byDegree
      ? ['degree', 'vertices', 'averageClustering']
      : ['vertices', 'averageClustering', 'averageClusteringDegree2Plus', 'transitivity'],
    from: await graph.cluster.shuffle([await triangleShares(graph)], step('sumClustering'), 1),
    lastStep: (output) => step('reportClustering', { byDegree, output }),
  };
}

// Triangle counts are summed as whole numbers within each degree, and divided once: rounding does
// not grow with the number of vertices.
import { localClustering } from '../graph/report.js';
import { type FigureSource, figuresIn, forEachBlock } from './figures.js';

export interface ClusteringRow {
  vertices: number;
  /** The mean local clustering, with 0 for vertices of degree 0 or 1. */
  averageClustering: number;
  /** The same mean with those vertices left out. */
  averageClusteringDegree2Plus: number;
  transitivity: number;
}

export interface DegreeRow {
  degree: number;
  vertices: number;
  averageClustering: number;
}

/** `triangleSum` is the sum of the triangle counts of the vertices of this degree. */
export function degreeRow(degree: number, vertices: number, triangleSum: number): DegreeRow {
  return { degree, vertices, averageClustering: localClustering(degree, triangleSum) / vertices };
}

/** One row for each degree that occurs, ascending. That is about 2 sqrt(edges) at most. */
export function clusteringByDegree(graph: FigureSource): DegreeRow[] {
  const { totals } = graph;
  const counts = new Int32Array(totals.maxDegree + 1);
  const sums = new Float64Array(totals.maxDegree + 1);
  forEachBlock(figuresIn(graph), ({ degrees, triangles }) => {
    for (let i = 0; i < degrees.length; i++) {
      if (degrees[i] < 0) continue;
      counts[degrees[i]]++;
      sums[degrees[i]] += triangles[i];
    }
  });
  const rows: DegreeRow[] = [];
  counts.forEach((vertices, degree) => {
    if (vertices > 0) rows.push(degreeRow(degree, vertices, sums[degree]));
  });
  return rows;
}

export function summaryOf(
  {
    vertices,
    averageClustering,
    transitivity,
  }: Omit<ClusteringRow, 'averageClusteringDegree2Plus'>,
  degreeRows: readonly DegreeRow[],
): ClusteringRow {
  let sum = 0;
  let counted = 0;
  for (const row of degreeRows) {
    if (row.degree < 2) continue;
    sum += row.averageClustering * row.vertices;
    counted += row.vertices;
  }
  // With no vertex left out, the two means must agree to the last digit.
  const averageClusteringDegree2Plus =
    counted === vertices ? averageClustering : sum / Math.max(1, counted);
  return { vertices, averageClustering, averageClusteringDegree2Plus, transitivity };
}

export function clusteringSummary(graph: FigureSource): ClusteringRow {
  return summaryOf(graph.totals, clusteringByDegree(graph));
}

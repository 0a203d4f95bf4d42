// The vertices' own figures, read alike from a snapshot and from a graph in place.
import { UnknownVertexError } from '../errors.js';
import type { Figures } from '../graph/figures.js';
import { findVertex, idOf } from '../graph/ids/id-table.js';
import { type VertexRow, localClustering } from '../graph/report.js';
import { type Snapshot, degreeOf } from '../graph/snapshot.js';

export type FigureSource = Snapshot | Figures;

export const isSnapshot = (source: FigureSource): source is Snapshot => 'offsets' in source;

export function figuresIn(source: FigureSource): Figures {
  if (!isSnapshot(source)) return source;
  const { totals, vertexCount, ids, triangles } = source;
  return {
    totals,
    slots: vertexCount,
    has: () => true,
    find: (id) => findVertex(ids, id),
    idOf: (v) => idOf(ids, v),
    degree: (v) => degreeOf(source, v),
    triangles: (v) => triangles[v],
    compare: (u, v) => u - v,
    sortById: (vertices) => vertices.sort(),
  };
}

export function vertexWithId(figures: Figures, id: string): number {
  const vertex = figures.find(id);
  if (vertex < 0) throw new UnknownVertexError(id);
  return vertex;
}

export function vertexRow(figures: Figures, v: number): VertexRow {
  const degree = figures.degree(v);
  const triangles = figures.triangles(v);
  const clustering = localClustering(degree, triangles);
  return { vertex: figures.idOf(v), degree, triangles, clustering };
}

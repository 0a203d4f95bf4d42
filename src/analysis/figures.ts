// The vertices' own figures, read alike from a snapshot and from a graph in place.
import { UnknownVertexError } from '../errors.js';
import type { FigureBlock, Figures } from '../graph/figures.js';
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
    read(first, block) {
      for (let i = 0; i < block.degrees.length; i++) block.degrees[i] = degreeOf(source, first + i);
      block.triangles.set(triangles.subarray(first, first + block.triangles.length));
    },
    find: (id) => findVertex(ids, id),
    idOf: (v) => idOf(ids, v),
    degree: (v) => degreeOf(source, v),
    triangles: (v) => triangles[v],
    compare: (u, v) => u - v,
    sortById: (vertices) => vertices.sort(),
  };
}

/** Few enough to stay in the cache, and for the loops over them to be compiled early. */
const BLOCK_VERTICES = 2048;

export function forEachBlock(
  figures: Figures,
  visit: (block: FigureBlock, first: number) => void,
): void {
  const [degrees, triangles] = [new Int32Array(BLOCK_VERTICES), new Float64Array(BLOCK_VERTICES)];
  for (let first = 0; first < figures.slots; first += BLOCK_VERTICES) {
    const length = Math.min(BLOCK_VERTICES, figures.slots - first);
    const block = {
      degrees: degrees.subarray(0, length),
      triangles: triangles.subarray(0, length),
    };
    figures.read(first, block);
    visit(block, first);
  }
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

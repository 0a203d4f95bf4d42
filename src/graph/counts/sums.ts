import type { Totals } from '../report.js';
import { CLUSTERING_HALF_BITS } from '../kernels/layout.js';

/** Sums over all vertices. They are integers, so they never drift, and parts of them add up. */
export interface Sums {
  /** Three a triangle. */
  readonly corners: bigint;
  readonly wedges: bigint;
  /** In units of 2^-60. */
  readonly clustering: bigint;
}

export function figuresOf(
  { corners, wedges, clustering }: Sums,
  vertices: number,
): Pick<Totals, 'triangles' | 'averageClustering' | 'transitivity'> {
  const clusteringSum = Number(clustering) / 2 ** (2 * CLUSTERING_HALF_BITS);
  return {
    triangles: Number(corners / 3n),
    averageClustering: vertices ? clusteringSum / vertices : 0,
    transitivity: wedges ? Number(corners) / Number(wedges) : 0,
  };
}

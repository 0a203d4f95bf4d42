import { clusteringByDegree, clusteringSummary } from '../analysis/clustering.js';
import { checkOut, writeRows } from '../output/rows.js';
import { openFigures } from './open-graph.js';
import type { GraphOptions } from './options.js';

export async function run(
  path: string,
  options: GraphOptions & { byDegree?: boolean },
): Promise<void> {
  const output = { ...options, protect: [path] };
  checkOut(output.out, output.protect);
  const figures = await openFigures(path, options);
  if (options.byDegree) {
    const columns = ['degree', 'vertices', 'averageClustering'];
    return writeRows([clusteringByDegree(figures)], { ...output, columns });
  }
  const summary = clusteringSummary(figures);
  const types = { averageClusteringDegree2Plus: 'double' } as const;
  await writeRows([[summary]], { ...output, columns: Object.keys(summary), types });
}

import { clusteringByDegree, clusteringSummary } from '../analysis/clustering.js';
import { checkOut, writeRows } from '../output/rows.js';
import { openSnapshot } from './open-graph.js';
import type { GraphOptions } from './options.js';

export async function run(
  path: string,
  options: GraphOptions & { byDegree?: boolean },
): Promise<void> {
  const output = { ...options, protect: [path] };
  checkOut(output.out, output.protect);
  const snapshot = await openSnapshot(path, options);
  if (options.byDegree) {
    const columns = ['degree', 'vertices', 'averageClustering'];
    return writeRows([clusteringByDegree(snapshot)], { ...output, columns });
  }
  const summary = clusteringSummary(snapshot);
  await writeRows([[summary]], { ...output, columns: Object.keys(summary) });
}

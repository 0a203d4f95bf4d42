import { type EdgeOptions, edgePages, edgesByTruss, needsTruss } from '../analysis/edges/edges.js';
import { forEdges } from '../analysis/surroundings.js';
import { writeIdRows } from '../output/id-rows.js';
import { withProgress } from '../output/progress.js';
import { checkOut, writeRows } from '../output/rows.js';
import { type ExcerptOf, openStructure } from './open-graph.js';
import type { GraphOptions } from './options.js';

interface Flags extends GraphOptions, Omit<EdgeOptions, 'vertices'> {
  vertex?: string[];
  byTruss?: boolean;
}

export async function run(path: string, flags: Flags): Promise<void> {
  const truss = flags.byTruss || needsTruss(flags);
  const options = { ...flags, vertices: flags.vertex, truss };
  const output = { ...flags, protect: [path] };
  checkOut(output.out, output.protect);
  const excerptOf: ExcerptOf = (view) => forEdges(view, options);
  const graph = await openStructure(path, flags, flags.vertex && !truss ? { excerptOf } : {});
  await withProgress(truss ? 'truss' : 'edges', flags, async (onProgress) => {
    if (flags.byTruss) {
      const rows = await edgesByTruss(graph, { ...options, onProgress });
      return writeRows([rows], { ...output, columns: ['truss', 'edges'] });
    }
    const columns = ['u', 'v', 'triangles', ...(truss ? ['truss'] : [])];
    const pages = edgePages(graph, { ...options, onProgress });
    return writeIdRows(graph.ids, pages, { ...output, columns, figureCount: columns.length - 2 });
  });
}

import { forTriangles } from '../analysis/surroundings.js';
import { responsibleCounts, responsibleRows, triangleTriples } from '../analysis/triangles.js';
import { checkSelection, needsCores, selectVertices, verticesNamed } from '../analysis/vertices.js';
import { UsageError } from '../errors.js';
import type { Structure } from '../graph/snapshot.js';
import { writeIdRows } from '../output/id-rows.js';
import { withProgress } from '../output/progress.js';
import { checkOut, writeRows } from '../output/rows.js';
import { type ExcerptOf, openSnapshot, openStructure } from './open-graph.js';
import type { GraphOptions } from './options.js';
import { type SelectionOptions, selectionOf } from './vertices-options.js';

interface Options extends GraphOptions, SelectionOptions {
  responsible?: boolean;
  order?: 'id' | 'degree';
}

/** Triangles are counted on opening only if the choice of vertices depends on the counts. */
async function open(path: string, options: Options): Promise<[Structure, Int32Array | undefined]> {
  const { vertices, ...byFigures } = selectionOf(options);
  const excerptOf: ExcerptOf = (view) => forTriangles(view, selectionOf(options));
  if (Object.values(byFigures).some((value) => value !== undefined)) {
    const snapshot = await openSnapshot(path, options, needsCores(byFigures) ? {} : { excerptOf });
    return [snapshot, selectVertices(snapshot, { vertices, ...byFigures })];
  }
  const graph = await openStructure(path, options, vertices && { excerptOf });
  return [graph, vertices && verticesNamed(graph.ids, vertices)];
}

export async function run(path: string, options: Options): Promise<void> {
  const { responsible, order, threads } = options;
  const output = { ...options, protect: [path] };
  if (order && !responsible) throw new UsageError('--order goes with --responsible');
  checkSelection(selectionOf(options));
  checkOut(output.out, output.protect);
  const [graph, chosen] = await open(path, options);
  await withProgress('triangles', options, async (onProgress) => {
    if (!responsible) {
      const triples = triangleTriples(graph, chosen, { threads, onProgress });
      return writeIdRows(graph.ids, triples, { ...output, columns: ['a', 'b', 'c'] });
    }
    const counts = await responsibleCounts(graph, chosen, { order, threads, onProgress });
    const columns = ['vertex', 'triangles'];
    await writeRows(responsibleRows(graph.ids, counts, chosen), { ...output, columns });
  });
}

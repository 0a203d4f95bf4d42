import { checkSelection, countVertices, listVertices, needsCores } from '../analysis/vertices.js';
import { withProgress } from '../output/progress.js';
import { checkOut, writeRows } from '../output/rows.js';
import { openFigures, openSnapshot } from './open-graph.js';
import type { GraphOptions } from './options.js';
import { type SelectionOptions, selectionOf } from './vertices-options.js';

interface Options extends GraphOptions, SelectionOptions {
  core?: boolean;
  count?: boolean;
}

export async function run(path: string, options: Options): Promise<void> {
  const selection = selectionOf(options);
  const output = { ...options, protect: [path] };
  checkSelection(selection);
  checkOut(output.out, output.protect);
  const core = needsCores(options);
  const graph = await (core ? openSnapshot : openFigures)(path, options);
  if (options.count) {
    const count = countVertices(graph, selection);
    return writeRows([[{ count }]], { ...output, columns: ['count'] });
  }
  const columns = ['vertex', 'degree', 'triangles', 'clustering', ...(core ? ['core'] : [])];
  await withProgress('vertices', options, (onProgress) =>
    writeRows(listVertices(graph, { ...selection, core, onProgress }), { ...output, columns }),
  );
}

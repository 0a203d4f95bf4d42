import { componentsPerVertex, listComponents } from '../analysis/components.js';
import { withProgress } from '../output/progress.js';
import { checkOut, writeRows } from '../output/rows.js';
import { openStructure } from './open-graph.js';
import type { GraphOptions } from './options.js';

export async function run(
  path: string,
  options: GraphOptions & { perVertex?: boolean },
): Promise<void> {
  const output = { ...options, protect: [path] };
  checkOut(output.out, output.protect);
  const graph = await openStructure(path, options);
  const list = options.perVertex ? componentsPerVertex : listComponents;
  const columns = options.perVertex ? ['vertex', 'component'] : ['component', 'vertices', 'edges'];
  await withProgress('components', options, (onProgress) =>
    writeRows(list(graph, { onProgress }), { ...output, columns }),
  );
}

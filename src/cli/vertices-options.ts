// The options that pick vertices, for `vertices` and `triangles`.
import { type Command, Option } from 'commander';
import type { VertexSelection } from '../analysis/vertices.js';
import { parseCount, parsePositiveCount } from '../values.js';

export interface SelectionOptions extends Omit<VertexSelection, 'vertices'> {
  vertex?: string[];
}

export function addSelectionOptions(command: Command): Command {
  return command
    .optionsGroup('Which vertices (default: all, in id order):')
    .option('--vertex <id...>', 'only these')
    .option('--min-triangles <n>', 'only those in at least this many triangles', parseCount)
    .option('--max-triangles <n>', 'only those in at most this many triangles', parseCount)
    .option('--top <k>', 'only the k that rank highest', parsePositiveCount)
    .addOption(
      new Option('--by <figure>', 'what to rank by (default with --top: triangles)').choices([
        'degree',
        'triangles',
        'clustering',
        'core',
      ]),
    )
    .option('--ties', 'with --top, also those that tie with the last');
}

export function selectionOf(options: SelectionOptions): VertexSelection {
  const { vertex, minTriangles, maxTriangles, top, by, ties } = options;
  return { vertices: vertex, minTriangles, maxTriangles, top, by, ties };
}

import { type Command, Option } from 'commander';
import { parseCount, parsePositiveCount } from '../values.js';
import { addExamples, addGraphOptions } from './options.js';

export function addEdgesCommand(program: Command): void {
  const command = program
    .command('edges')
    .description("print each edge's triangles, and its truss number")
    .option('--truss', 'add the truss number')
    .addOption(
      new Option('--by-truss', 'count instead the edges of each truss number').conflicts([
        'top',
        'by',
      ]),
    )
    .optionsGroup('Which edges (default: all, in id order):')
    .option('--vertex <id...>', 'only those that have one of these as an end')
    .option('--min-triangles <n>', 'only those in at least this many triangles', parseCount)
    .option('--min-truss <k>', 'only those of the k-truss', parseCount)
    .option('--top <k>', 'only the k that rank highest', parsePositiveCount)
    .addOption(
      new Option('--by <figure>', 'what to rank by (default with --top: triangles)').choices([
        'triangles',
        'truss',
      ]),
    )
    .action(async (graph, options) => (await import('./edges-run.js')).run(graph, options));
  addExamples(addGraphOptions(command), [
    'stream edges edges.txt.db --top 10',
    'stream edges edges.txt.db --by-truss',
    'stream edges edges.txt.db --min-truss 20 --format csv --out tight.csv',
  ]);
}

import type { Command } from 'commander';
import { addExamples, addGraphOptions } from './options.js';

export function addComponentsCommand(program: Command): void {
  const command = program
    .command('components')
    .description('connected components, largest first, each named by its least id')
    .option('--per-vertex', "each vertex's component")
    .action(async (graph, options) => (await import('./components-run.js')).run(graph, options));
  addExamples(addGraphOptions(command), [
    'stream components edges.txt.db',
    'stream components edges.txt.db --per-vertex --format csv --out components.csv',
  ]);
}

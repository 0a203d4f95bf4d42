import type { Command } from 'commander';
import { addExamples, addGraphOptions } from './options.js';

export function addClusteringCommand(program: Command): void {
  const command = program
    .command('clustering')
    .description('average clustering and transitivity')
    .option('--by-degree', 'one row for each degree: its vertices and their average clustering')
    .action(async (graph, options) => (await import('./clustering-run.js')).run(graph, options));
  addExamples(addGraphOptions(command), [
    'stream clustering edges.txt.db',
    'stream clustering edges.txt --by-degree --format csv --out by-degree.csv',
  ]);
}

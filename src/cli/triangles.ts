import { type Command, Option } from 'commander';
import { addExamples, addGraphOptions } from './options.js';
import { addSelectionOptions } from './vertices-options.js';

export const orderOption = (): Option =>
  new Option('--order <order>', 'which vertex is least, and so responsible (default: id)').choices([
    'id',
    'degree',
  ]);

export function addTrianglesCommand(program: Command): void {
  const command = program
    .command('triangles')
    .description('list all triangles, or those of some vertices')
    .option('--responsible', 'count instead, crediting each triangle to its least vertex alone')
    .addOption(orderOption())
    .action(async (graph, options) => (await import('./triangles-run.js')).run(graph, options));
  addExamples(addGraphOptions(addSelectionOptions(command)), [
    'stream triangles edges.txt.db --format tsv --out triangles.tsv',
    'stream triangles edges.txt.db --vertex 1084',
    'stream triangles edges.txt.db --top 1 --ties   # of the vertices that are in the most',
    'stream triangles edges.txt.db --responsible --order degree',
  ]);
}

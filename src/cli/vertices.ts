import type { Command } from 'commander';
import { addExamples, addGraphOptions } from './options.js';
import { addSelectionOptions } from './vertices-options.js';

export function addVerticesCommand(program: Command): void {
  const command = program
    .command('vertices')
    .description("each vertex's degree, triangles and local clustering")
    .option('--core', 'add core numbers')
    .option('--count', 'print only how many vertices there are')
    .action(async (graph, options) => (await import('./vertices-run.js')).run(graph, options));
  addExamples(addGraphOptions(addSelectionOptions(command)), [
    'stream vertices edges.txt.db --vertex 1084 3558',
    'stream vertices edges.txt.db --top 10 --by degree',
    'stream vertices edges.txt.db --max-triangles 0 --count   # how many are in no triangle',
    'stream vertices edges.txt.db --min-triangles 101         # in more than 100',
    'stream vertices edges.txt.db --top 1 --ties              # in the most',
  ]);
}

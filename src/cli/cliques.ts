import { type Command, InvalidArgumentError } from 'commander';
import { addExamples, addGraphOptions } from './options.js';
import { parseCount, parseDuration, parsePositiveCount } from '../values.js';

const work = (): Promise<typeof import('./cliques-run.js')> => import('./cliques-run.js');

export function addCliquesCommand(program: Command): void {
  const cliques = program
    .command('cliques')
    .description('count cliques, list the maximal ones, or find a largest one');
  addExamples(cliques, [
    'stream cliques count edges.txt --size 5',
    'stream cliques maximal edges.txt.db --min-size 10 --limit 100',
    'stream cliques largest edges.txt.db',
  ]);

  const count = cliques
    .command('count')
    .description('count the cliques of each size exactly, without listing them')
    .option('--size <k>', 'only cliques of k vertices (default: each from 3)', parsePositiveCount)
    .option('--per-vertex', 'count the cliques that each vertex is in')
    .action(async (graph, options) => (await work()).runCount(graph, options));
  addExamples(addGraphOptions(count), [
    'stream cliques count edges.txt',
    'stream cliques count edges.txt.db --size 4 --per-vertex --out k4.csv --format csv',
  ]);

  const maximal = cliques
    .command('maximal')
    .description('list the cliques that no vertex can be added to')
    .option('--min-size <k>', 'only cliques of k or more vertices', parsePositiveCount, 3)
    .option('--vertex <id>', 'only the cliques that hold this vertex', parseOneVertex)
    .option('--limit <n>', 'stop after n cliques', parseCount)
    .option('--timeout <duration>', 'stop after this long, and exit with 3', parseDuration)
    .option('--count', 'print how many there are of each size instead')
    .action(async (graph, options) => (await work()).runMaximal(graph, options));
  addExamples(addGraphOptions(maximal), [
    'stream cliques maximal edges.txt --min-size 10',
    'stream cliques maximal edges.txt.db --vertex 42 --limit 1000 --timeout 30s',
    'stream cliques maximal edges.txt.db --count',
  ]);

  const largest = cliques
    .command('largest')
    .description('find a clique with the most vertices')
    .option('--timeout <duration>', 'then print the best so far, and exit with 3', parseDuration)
    .action(async (graph, options) => (await work()).runLargest(graph, options));
  addExamples(addGraphOptions(largest), ['stream cliques largest brock200_2.clq']);
}

/** Commander would quietly keep only the last of several. */
function parseOneVertex(id: string, previous: string | undefined): string {
  if (previous === undefined) return id;
  throw new InvalidArgumentError('Give one vertex at a time.');
}

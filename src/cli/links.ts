import { type Command, InvalidArgumentError, Option } from 'commander';
import { type LinksFlags, addRankingOptions, requireScore } from './links-options.js';
import { addExamples, addGraphOptions } from './options.js';
import { shareOf } from '../quantities.js';
import { parseCount } from '../values.js';

function parseShare(text: string): number {
  const share = shareOf(text);
  if (share !== undefined) return share;
  throw new InvalidArgumentError('Expected a share between 0 and 1, such as 0.1 or 10%.');
}

export function addLinksCommand(program: Command): void {
  const command = program
    .command('links')
    .description('the unconnected pairs most likely to be linked, or the scores of given pairs');
  addRankingOptions(command)
    .addOption(
      new Option(
        '--pairs <file>',
        'score the pairs in this edge file (- is standard input)',
      ).conflicts(['vertex', 'perVertex']),
    )
    .addOption(
      new Option(
        '--evaluate',
        'hide some edges, and print how well each score finds them',
      ).conflicts(['vertex', 'perVertex', 'pairs']),
    )
    .option(
      '--holdout <share>',
      'the share of edges that --evaluate hides (default: 0.1)',
      parseShare,
    )
    .addOption(
      new Option(
        '--split <how>',
        'whether --evaluate hides random edges (the default) or the last to arrive',
      ).choices(['random', 'order']),
    )
    .option('--seed <n>', 'picks the edges that --evaluate hides (default: 1)', parseCount);
  addGraphOptions(command);
  addExamples(command, [
    'stream links edges.txt.db --score adamic-adar --top 20',
    'stream links edges.txt.db --score jaccard --vertex 1084 --min-common 3',
    'stream links edges.txt --score common-neighbors --pairs candidates.csv',
    'stream links edges.txt --evaluate --split order',
  ]);

  command.action(async (graph: string, flags: LinksFlags) => {
    if (graph === '-' && flags.pairs === '-') {
      command.error('error: the graph and --pairs cannot both come from standard input');
    }
    if (!flags.evaluate && (flags.holdout ?? flags.seed ?? flags.split) !== undefined) {
      command.error('error: --split, --holdout and --seed go with --evaluate');
    }
    const { printEvaluation, printLinks } = await import('./links-run.js');
    if (flags.evaluate) await printEvaluation(graph, flags);
    else await printLinks(graph, { ...flags, score: requireScore(command, flags) });
  });
}

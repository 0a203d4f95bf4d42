import type { Command } from 'commander';
import { addKafkaOptions } from './kafka-options.js';
import { type GraphOptions, addCommonOptions, addExamples, addInputOptions } from './options.js';

export function addInspectCommand(program: Command): void {
  const command = program
    .command('inspect')
    .description('show how an input would be read: its columns, first edges, doubts and flags')
    .argument(
      '<input>',
      'an edge file, a folder of part files, a kafka:// topic, or - for standard input',
    );
  addExamples(addKafkaOptions(addInputOptions(addCommonOptions(command))), [
    'stream inspect payments.csv',
    'stream inspect ratings.csv --two-sided',
  ]);
  command.action(async (input: string, options: GraphOptions) => {
    await (await import('./inspect-run.js')).run(input, options);
  });
}

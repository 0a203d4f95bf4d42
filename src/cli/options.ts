// The options that many commands share.
import { type Command, InvalidArgumentError, Option } from 'commander';
import type { InputOptions } from '../input/options.js';
import type { Format, TextFormat } from '../output/formats.js';
import { parseColumn, parsePositiveCount } from '../values.js';

export interface CommonOptions {
  format?: Format;
  out?: string;
  threads?: number;
  quiet?: boolean;
}

export type GraphOptions = CommonOptions & InputOptions;

const TEXT_FORMATS: TextFormat[] = ['table', 'jsonl', 'csv', 'tsv'];
const MAX_THREADS = 256;

function parseThreads(text: string): number {
  const threads = parsePositiveCount(text);
  if (threads > MAX_THREADS) throw new InvalidArgumentError(`At most ${MAX_THREADS}.`);
  return threads;
}

const isOnSpark = (command: Command | null): boolean =>
  command !== null && (command.name() === 'spark' || isOnSpark(command.parent));

function requireOutForParquet(command: Command): void {
  const { format, out = '-' } = command.opts<{ format?: Format; out?: string }>();
  if (format === 'parquet' && out === '-')
    command.error('error: --format parquet needs --out FILE');
}

export function addCommonOptions(command: Command): Command {
  // Spark's executors write the parts of `--out` themselves, as lines of text.
  const formats = isOnSpark(command) ? TEXT_FORMATS : [...TEXT_FORMATS, 'parquet'];
  return command
    .hook('preAction', requireOutForParquet)
    .optionsGroup('Output and threads:')
    .addOption(
      new Option('--format <format>', 'default: table on a terminal, else jsonl').choices(formats),
    )
    .option('--out <path>', 'write the results here instead of to standard output')
    .option('--threads <n>', 'threads to use (default: the cores)', parseThreads)
    .option('--quiet', 'no progress or notices on standard error');
}

export function addInputOptions(command: Command): Command {
  return command
    .optionsGroup('Reading edge files (detected unless given):')
    .option('--input-format <format>', 'edges, csv, jsonl, parquet, graphml, adjlist, matrix, ...')
    .option('--delimiter <character>', 'what separates columns: a character, ::, tab or space')
    .option('--header', 'the first row names the columns')
    .option('--no-header', 'the first row is an edge')
    .option('--encoding <name>', 'utf-8, utf-16le, utf-16be or windows-1252')
    .option('--source-column <column>', 'a name, or a position from 1', parseColumn)
    .option('--target-column <column>', 'a name, or a position from 1', parseColumn)
    .option(
      '--time-column <column>',
      'the column of times, for a window, a step or events',
      parseColumn,
    )
    .option('--op-column <column>', 'the column that says add or remove', parseColumn)
    .option('--two-sided', 'sources and targets are different kinds of thing, like users and items')
    .option('--exact-ids', 'keep 2.0 apart from 2, and take NA for an id')
    .option('--member <name>', 'which file of a zip or tar archive')
    .option('--sheet <name>', 'which sheet of a workbook')
    .addOption(
      new Option('--on-error <action>', 'on a bad line (default: stop; following: skip)').choices([
        'stop',
        'skip',
      ]),
    );
}

/** Adds what every command over a `<graph>` takes. Call it after the command's own options. */
export function addGraphOptions(command: Command): Command {
  command.argument('<graph>', 'a checkpoint, or an edge file to read on the spot');
  return addInputOptions(addCommonOptions(command));
}

export function addExamples(command: Command, examples: string[]): Command {
  return command.addHelpText('after', `\nExamples:\n${examples.map((e) => `  ${e}`).join('\n')}`);
}

/** The input flags alone, so that no other flag is taken for an option of the reader. */
export function inputOptionsOf(options: InputOptions): InputOptions {
  const { inputFormat, delimiter, header, encoding, onError } = options;
  const { sourceColumn, targetColumn, timeColumn, opColumn } = options;
  const columns = { sourceColumn, targetColumn, timeColumn, opColumn };
  const { twoSided, exactIds, member, sheet } = options;
  const reading = { inputFormat, delimiter, header, encoding, onError };
  return { ...reading, ...columns, twoSided, exactIds, member, sheet };
}

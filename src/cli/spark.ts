import { type Command, InvalidArgumentError, Option } from 'commander';
import type { Analysis } from '../spark/analyses.js';
import { addRankingOptions, requireScore } from './links-options.js';
import { addCommonOptions, addExamples, addInputOptions } from './options.js';

import { parsePositiveCount } from '../values.js';
import { addSelectionOptions } from './vertices-options.js';

/** A task's process takes 30 to 130 bytes an edge at its peak, outside the executor's heap. */
const DEFAULT_TASK_EDGES = 10_000_000;

/** Options of the local commands that have no meaning on a cluster. Help leaves them out. */
const LOCAL_ONLY = [
  '--vertex',
  '--per-vertex',
  '--time-column',
  '--op-column',
  '--member',
  '--sheet',
];

const MEANINGS_ON_SPARK: Record<string, string> = {
  '--out': 'a new folder for part files, at any path that Spark can write',
  '--threads': 'the most cores to take on a standalone cluster',
  '--input-format': 'parquet, or a format of lines such as edges, csv, tsv or jsonl',
  '--on-error': 'on a bad line (default: stop)',
};

function addSetting(text: string, settings: [string, string][] = []): [string, string][] {
  const at = text.indexOf('=');
  if (at < 1) throw new InvalidArgumentError('Expected KEY=VALUE.');
  return [...settings, [text.slice(0, at), text.slice(at + 1)]];
}

/** Adds what every analysis on Spark takes. Call it after the command's own options. */
function onSpark(command: Command, analysis: Analysis, examples: string[]): void {
  command
    .argument('<input>', 'an edge file, a folder or a glob, at any path that Spark can read')
    .optionsGroup('Spark:')
    .requiredOption('--master <url>', 'spark://host:7077, yarn, k8s://..., or local[4]')
    .option('--conf <key=value>', 'a Spark setting; may be repeated', addSetting)
    .addOption(
      new Option('--task-edges <n>', 'the most edges that a task should hold')
        .argParser(parsePositiveCount)
        .default(DEFAULT_TASK_EDGES, '10M'),
    )
    .option('--node <command>', 'what starts Node on the executors', 'node')
    .option('--stats', "print each step's tasks, bytes, edges and memory on standard error")
    .option('--verbose', "show Spark's log");
  addExamples(addInputOptions(addCommonOptions(command)), examples);

  const localOnly = command.options.filter(
    ({ long }) => LOCAL_ONLY.includes(long!) && !(long === '--per-vertex' && analysis !== 'links'),
  );
  for (const option of localOnly) option.hideHelp();
  for (const option of command.options) {
    option.description = MEANINGS_ON_SPARK[option.long!] ?? option.description;
  }
  command.action(async (input, options) => {
    const given = localOnly.find((option) => options[option.attributeName()] !== undefined);
    if (given) command.error(`error: ${given.long} is not available on Spark`);
    if (analysis === 'links') requireScore(command, options);
    await (await import('./spark-run.js')).run(analysis, input, options);
  });
}

export function addSparkCommand(program: Command): void {
  const spark = program
    .command('spark')
    .description('the same analyses on an Apache Spark cluster');
  addExamples(spark, ['stream spark vertices hdfs:///edges --master yarn --out hdfs:///result']);

  const vertices = spark
    .command('vertices')
    .description("each vertex's degree, triangles and local clustering")
    .option('--count', 'print only how many vertices there are');
  onSpark(addSelectionOptions(vertices), 'vertices', [
    'stream spark vertices hdfs:///edges --master yarn --out hdfs:///result',
    "stream spark vertices edges.txt --master 'local[4]' --top 10",
  ]);

  const clustering = spark
    .command('clustering')
    .description('average clustering and transitivity')
    .option('--by-degree', 'one row for each degree');
  onSpark(clustering, 'clustering', [
    'stream spark clustering hdfs:///edges --master yarn --conf spark.executor.cores=4',
  ]);

  const links = spark.command('links').description('the unconnected pairs of highest score');
  onSpark(addRankingOptions(links), 'links', [
    'stream spark links hdfs:///edges --master yarn --score adamic-adar --top 100',
  ]);

  const cliques = spark.command('cliques').description('count cliques, or list the maximal ones');
  const count = cliques
    .command('count')
    .description('the number of cliques of each size')
    .option('--size <k>', 'only this size (default: every size from 3)', parsePositiveCount)
    .option('--per-vertex', 'the counts of the cliques that each vertex is in');
  onSpark(count, 'cliqueCounts', [
    'stream spark cliques count hdfs:///edges --master yarn --size 5',
  ]);

  const maximal = cliques
    .command('maximal')
    .description('the cliques that no vertex can extend, in no set order')
    .option('--min-size <k>', 'only those of this size or more (default: 3)', parsePositiveCount)
    .option('--count', 'print only how many there are of each size');
  onSpark(maximal, 'maximalCliques', [
    'stream spark cliques maximal hdfs:///edges --master yarn --out hdfs:///cliques',
  ]);
}

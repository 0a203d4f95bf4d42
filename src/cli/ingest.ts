import { existsSync } from 'node:fs';
import { type Command, Option } from 'commander';
import { notice } from '../output/progress.js';
import { addEventOptions } from './events-options.js';
import type { IngestOptions } from './ingest-options.js';
import { addKafkaOptions } from './kafka-options.js';
import { addCommonOptions, addExamples, addInputOptions } from './options.js';
import { addServerOptions } from './serve.js';
import { parseCountOrDuration, parseDuration, parsePort, parsePositiveCount } from '../values.js';

export function addIngestCommand(program: Command): void {
  const command = program
    .command('ingest')
    .description('read edges, keeping exact triangle counts, reports and a checkpoint')
    .argument(
      '<input...>',
      'edge files, folders of part files, kafka:// topics, or - for standard input',
    )
    .option('--emit-every <n|5s>', 'report after every n records, or by time', parseCountOrDuration)
    .option(
      '--step <7d>',
      "report at each multiple of this in the records' own time",
      parseDuration,
    )
    .option('--top <k>', 'add the k vertices in most triangles to reports', parsePositiveCount)
    .option('--watch <id...>', 'add these vertices to reports')
    .option('--follow', 'keep reading as the file grows or is rotated, until Ctrl-C')
    .option('--window <n|30d>', 'keep only the last n records, or days', parseCountOrDuration)
    .optionsGroup('Checkpoints:')
    .option('--db <file>', 'the checkpoint (default: NAME.db here, after the first input)')
    .addOption(new Option('--no-checkpoint', 'save nothing').conflicts(['db', 'checkpointEvery']))
    .option('--checkpoint-every <n|5s>', 'how often to save (default: 5s)', parseCountOrDuration)
    .option('--fresh', 'start over, replacing the checkpoint')
    .option('--add-changed', 'read a file that no longer matches into the graph, from its top');
  addEventOptions(command)
    .optionsGroup('Serving:')
    .option('--serve <port>', 'serve a dashboard and an HTTP API, until Ctrl-C', parsePort);
  addInputOptions(addCommonOptions(addServerOptions(command)));
  addKafkaOptions(command).option(
    '--kafka-group <name>',
    "also commit each checkpoint's offsets to this group",
  );
  addExamples(command, [
    'stream ingest edges.txt --emit-every 1e6',
    'stream ingest edges.log --follow --emit-every 5s --top 3',
    'stream ingest messages.csv --window 30d --time-column 3',
    'stream ingest follows.csv --op-column action',
    'stream ingest payments.csv --events features.parquet',
    "stream ingest edges.log --follow --events - --when 'commonNeighbors>=5'",
    'stream ingest edges.log --follow --serve 8080',
    'stream ingest kafka://broker:9092/follows --follow --db follows.db',
    'zcat part-*.gz | stream ingest - --db graph.db',
  ]);
  command.action(async (inputs: string[], options: IngestOptions) => {
    const swallowed = options.watch?.find((id) => id.includes('.') && existsSync(id));
    if (swallowed) notice(`--watch takes ${swallowed} for a vertex: put inputs before it`, options);
    const { ingest } = await import('./ingest-run.js');
    await ingest(inputs, options);
  });
}

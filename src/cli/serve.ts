import { type Command, InvalidArgumentError, Option } from 'commander';
import { addCommonOptions, addExamples } from './options.js';
import type { ServeOptions } from './serve-options.js';
import { parseDuration, parsePort } from '../values.js';

const DEFAULT_PORT = 8080;

function parseToken(text: string): string {
  if (/^[!-~]*$/.test(text)) return text;
  throw new InvalidArgumentError('Expected printable ASCII with no spaces.');
}

function addHostName(text: string, earlier: string[] = []): string[] {
  const url = `http://${text}`;
  if (!text.includes('/') && URL.canParse(url)) return [...earlier, new URL(url).hostname];
  throw new InvalidArgumentError('Expected a host name such as graphs.example.com.');
}

/** What `serve` and `ingest --serve` share. */
export function addServerOptions(command: Command): Command {
  return command
    .optionsGroup('Serving:')
    .option('--host <address>', 'listen here instead of on 127.0.0.1, and ask for a token')
    .addOption(
      new Option('--token <text>', 'the token to ask for (default: a random one)')
        .env('EDGESTREAM_TOKEN')
        .argParser(parseToken),
    )
    .option('--allow-host <name>', 'answer to this host name too (repeatable)', addHostName)
    .option('--query-timeout <duration>', 'time limit of a query (default: 30s)', parseDuration);
}

export function addServeCommand(program: Command): void {
  const command = program
    .command('serve')
    .description('serve the dashboard and HTTP API of a checkpoint, keeping up with its writer')
    .argument('<checkpoint>', 'a checkpoint that `stream ingest` wrote or is writing')
    .option('--port <n>', 'the port, or 0 for any free one', parsePort, DEFAULT_PORT)
    .action(async (path: string, options: ServeOptions) => {
      await (await import('./serve-run.js')).runServe(path, options);
    });
  addCommonOptions(addServerOptions(command));
  addExamples(command, [
    'stream serve edges.txt.db',
    'stream serve edges.txt.db --port 9000 --host 0.0.0.0',
  ]);
}

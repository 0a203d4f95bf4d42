// Command modules only declare options. Each loads its work with import(), to keep start-up short.
import { Command, CommanderError } from 'commander';
import manifest from '../../package.json' with { type: 'json' };
import { UsageError, messageOf } from '../errors.js';
import { skipBoundsChecks } from '../graph/memory/workshop.js';
import { notice } from '../output/progress.js';
import { addCliquesCommand } from './cliques.js';
import { addClusteringCommand } from './clustering.js';
import { addComponentsCommand } from './components.js';
import { addEdgesCommand } from './edges.js';
import { addExportCommand } from './export.js';
import { addIngestCommand } from './ingest.js';
import { addInspectCommand } from './inspect.js';
import { Interrupted } from './interrupt.js';
import { addLinksCommand } from './links.js';
import { addExamples } from './options.js';
import { addServeCommand } from './serve.js';
import { addSparkCommand } from './spark.js';
import { addStatusCommand } from './status.js';
import { addTrianglesCommand } from './triangles.js';
import { addVerifyCommand } from './verify.js';
import { addVerticesCommand } from './vertices.js';

/** Help may be piped into `head`, which leaves early. */
function writeHelp(text: string): void {
  process.stdout.on('error', () => {}).write(text);
}

/** The usual cause of a missing file is a list of ids that took it for one more. */
function explainUsage(text: string, write: (text: string) => void): void {
  const list = process.argv.find((word) => word === '--vertex' || word === '--watch');
  const isSwallowed = list && text.includes('missing required argument');
  write(isSwallowed ? `${text}${list} takes every word after it: put the file first\n` : text);
}

const program = new Command('stream')
  .description(manifest.description)
  .version(manifest.version)
  .showHelpAfterError('(add --help for usage and examples)')
  .configureOutput({ writeOut: writeHelp, outputError: explainUsage })
  .exitOverride();

for (const addCommand of [
  addIngestCommand,
  addInspectCommand,
  addStatusCommand,
  addVerifyCommand,
  addVerticesCommand,
  addClusteringCommand,
  addTrianglesCommand,
  addEdgesCommand,
  addLinksCommand,
  addCliquesCommand,
  addComponentsCommand,
  addExportCommand,
  addServeCommand,
  addSparkCommand,
]) {
  addCommand(program);
}

addExamples(program, [
  'stream ingest edges.txt --emit-every 1e6',
  'stream status edges.txt.db',
  'stream vertices edges.txt.db --top 10',
  'stream links edges.txt.db --score adamic-adar --top 20',
]);

/** The name of a file has never chosen its format, though it looks as if it would. Export's does. */
program.hook('preAction', (_, command) => {
  const options = command.opts();
  const ending = /\.(csv|tsv|parquet)$/i.exec(options.out ?? '')?.[1].toLowerCase();
  if (!ending || options.format || command.name() === 'export') return;
  const name = ending === 'parquet' ? 'Parquet' : ending.toUpperCase();
  const format = command.options.find((option) => option.long === '--format');
  const advice = format?.argChoices?.includes(ending)
    ? `; for ${name} give --format ${ending}`
    : '';
  notice(`${options.out} gets JSON Lines, whatever its name${advice}`, options);
});

function exitCodeOf(error: unknown): number {
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : 2;
  if (error instanceof Interrupted) return error.exitCode;
  notice(`stream: ${messageOf(error)}`);
  if (process.env.EDGESTREAM_DEBUG) console.error(error);
  return error instanceof UsageError ? 2 : 1;
}

skipBoundsChecks();
program.parseAsync().catch((error) => (process.exitCode = exitCodeOf(error)));

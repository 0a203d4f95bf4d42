#!/usr/bin/env node
// Command modules only declare options. Each loads its work with import(), to keep start-up short.
import { Command, CommanderError } from 'commander';
import manifest from '../../package.json' with { type: 'json' };
import { UsageError, messageOf } from '../errors.js';
import { addCliquesCommand } from './cliques.js';
import { addClusteringCommand } from './clustering.js';
import { addComponentsCommand } from './components.js';
import { addExportCommand } from './export.js';
import { Interrupted } from './interrupt.js';
import { addLinksCommand } from './links.js';
import { addExamples } from './options.js';
import { addServeCommand } from './serve.js';
import { addSparkCommand } from './spark.js';
import { addTrianglesCommand } from './triangles.js';
import { addVerticesCommand } from './vertices.js';

const program = new Command('stream')
  .description(manifest.description)
  .version(manifest.version)
  .showHelpAfterError('(add --help for usage and examples)')
  .exitOverride();

for (const addCommand of [
  addVerticesCommand,
  addClusteringCommand,
  addTrianglesCommand,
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

function exitCodeOf(error: unknown): number {
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : 2;
  if (error instanceof Interrupted) return error.exitCode;
  process.stderr.write(`stream: ${messageOf(error)}\n`);
  if (process.env.EDGESTREAM_DEBUG) console.error(error);
  return error instanceof UsageError ? 2 : 1;
}

try {
  await program.parseAsync();
} catch (error) {
  process.exitCode = exitCodeOf(error);
}

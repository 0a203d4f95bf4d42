import type { Command } from 'commander';
import type { ColumnTypes } from '../output/column-types.js';
import { type GraphOptions, addExamples, addGraphOptions } from './options.js';

const types: ColumnTypes = {
  window: 'text',
  lag: 'integer',
  sources: {
    path: 'text',
    format: 'text',
    offset: 'integer',
    line: 'integer',
    damaged: 'truth',
    partitions: { partition: 'integer', offset: 'integer', lag: 'integer' },
  },
  savedAt: 'text',
  ageSeconds: 'integer',
};

async function statusOf(path: string, options: GraphOptions): Promise<object> {
  const { isDatabase } = await import('../../checkpoints/identify.js');
  if (isDatabase(path)) {
    const { readStatus, statusRow } = await import('../../checkpoints/status.js');
    return statusRow(readStatus(path));
  }
  const { openGraph } = await import('./open-graph.js');
  return { ...(await openGraph(path, options)).totals(), final: true };
}

export function addStatusCommand(program: Command): void {
  const command = program
    .command('status')
    .description('print the latest report; for a checkpoint also its sources, offsets and age');
  addExamples(addGraphOptions(command), ['stream status edges.txt.db', 'stream status edges.txt']);
  command.action(async (path: string, options: GraphOptions) => {
    const { checkOut, writeRows } = await import('../output/rows.js');
    const { format, out } = options;
    checkOut(out, [path]);
    const row = await statusOf(path, options);
    const columns = Object.keys(row);
    await writeRows([[row]], { columns, types, format, out, protect: [path], vertical: true });
  });
}

import type { Command } from 'commander';
import { type CommonOptions, addCommonOptions, addExamples } from './options.js';

export function addVerifyCommand(program: Command): void {
  const command = program
    .command('verify')
    .description('check a checkpoint: its checksums, then a full recount')
    .argument('<checkpoint>', 'the file that `stream ingest` wrote');
  addExamples(addCommonOptions(command), ['stream verify edges.txt.db']);
  command.action(async (path: string, { format, out }: CommonOptions) => {
    const { checkOut, writeRows } = await import('../output/rows.js');
    const { verifyCheckpoint } = await import('../../checkpoints/verify.js');
    checkOut(out, [path]);
    const row = { verdict: 'ok', ...verifyCheckpoint(path) };
    const columns = ['verdict', 'records', 'vertices', 'edges', 'triangles'];
    const types = { verdict: 'text' } as const;
    await writeRows([[row]], { columns, types, format, out, protect: [path], vertical: true });
  });
}

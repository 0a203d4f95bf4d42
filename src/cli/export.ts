import type { Command } from 'commander';

export function addExportCommand(program: Command): void {
  program
    .command('export', { hidden: true })
    .action(() => program.error('export is not built yet'));
}

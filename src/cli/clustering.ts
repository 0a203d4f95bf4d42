import type { Command } from 'commander';

export function addClusteringCommand(program: Command): void {
  program
    .command('clustering', { hidden: true })
    .action(() => program.error('clustering is not built yet'));
}

import type { Command } from 'commander';

export function addVerticesCommand(program: Command): void {
  program
    .command('vertices', { hidden: true })
    .action(() => program.error('vertices is not built yet'));
}

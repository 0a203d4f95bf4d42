import type { Command } from 'commander';

export function addComponentsCommand(program: Command): void {
  program
    .command('components', { hidden: true })
    .action(() => program.error('components is not built yet'));
}

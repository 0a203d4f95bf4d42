import type { Command } from 'commander';

export function addLinksCommand(program: Command): void {
  program.command('links', { hidden: true }).action(() => program.error('links is not built yet'));
}

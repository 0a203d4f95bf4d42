import type { Command } from 'commander';

export function addCliquesCommand(program: Command): void {
  program
    .command('cliques', { hidden: true })
    .action(() => program.error('cliques is not built yet'));
}

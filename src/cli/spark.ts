import type { Command } from 'commander';

export function addSparkCommand(program: Command): void {
  program.command('spark', { hidden: true }).action(() => program.error('spark is not built yet'));
}

import type { Command } from 'commander';

export function addTrianglesCommand(program: Command): void {
  program
    .command('triangles', { hidden: true })
    .action(() => program.error('triangles is not built yet'));
}

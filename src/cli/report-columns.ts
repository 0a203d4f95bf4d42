import type { Totals } from '../graph/report.js';

/** A report's columns. Those of removals and lateness appear only where they can happen. */
export function reportColumns(has: Pick<Totals, 'removed' | 'absent' | 'late'>): string[] {
  const optional = (['removed', 'absent', 'late'] as const).filter((name) => name in has);
  return [
    ...['records', 'vertices', 'edges', 'duplicates', 'selfLoops', 'skipped', ...optional],
    ...['triangles', 'averageClustering', 'transitivity', 'maxDegree', 'final'],
  ];
}

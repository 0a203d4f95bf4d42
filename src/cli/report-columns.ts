import type { Totals } from '../graph/report.js';
import { type ColumnTypes, typesOf } from '../output/column-types.js';

const VERTEX_ROWS = typesOf({ columns: ['vertex', 'degree', 'triangles', 'clustering'] });

export const REPORT_TYPES: ColumnTypes = { top: VERTEX_ROWS, watch: VERTEX_ROWS };

/** A report's columns. Those of removals and lateness appear only where they can happen. */
export function reportColumns(has: Pick<Totals, 'removed' | 'absent' | 'late'>): string[] {
  const optional = (['removed', 'absent', 'late'] as const).filter((name) => name in has);
  return [
    ...['records', 'vertices', 'edges', 'duplicates', 'selfLoops', 'skipped', ...optional],
    ...['triangles', 'averageClustering', 'transitivity', 'maxDegree', 'final'],
  ];
}

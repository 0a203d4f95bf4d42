import type { HistoryPoint, Totals } from './report.js';

/** Enough for a chart, and small enough to read with every status. */
const MAX_POINTS = 256;

/** Totals over the whole run, spread evenly by record count however long it goes on. */
export class History {
  constructor(public points: HistoryPoint[] = []) {}

  wants(records: number): boolean {
    const last = this.points.at(-1)?.records ?? 0;
    return records - last >= Math.max(1, records / MAX_POINTS);
  }

  add(totals: Totals): void {
    const { records, vertices, edges, triangles, averageClustering, transitivity } = totals;
    const point = { records, vertices, edges, triangles, averageClustering, transitivity };
    this.points.push({ at: Date.now(), ...point });
    if (this.points.length <= MAX_POINTS) return;
    const spacing = (2 * records) / MAX_POINTS;
    const cell = (i: number): number => Math.ceil(this.points[i]?.records / spacing);
    this.points = this.points.filter((_, i) => cell(i) !== cell(i + 1));
  }
}

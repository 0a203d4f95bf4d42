import type { Graph } from '../graph/graph.js';
import type { Report } from '../graph/report.js';
import { notice } from '../output/progress.js';
import { type RowWriter, openRowWriter } from '../output/rows.js';
import { dateOf } from '../pipeline/date.js';
import type { IngestOptions } from './ingest-options.js';
import { REPORT_TYPES, reportColumns } from './report-columns.js';

const withDate = ({ time, ...report }: Partial<Report>): object =>
  time === undefined ? report : { ...report, time: dateOf(time) };

export function openReportWriter(
  graph: Graph,
  { step, top, watch, format, out, follow, quiet }: IngestOptions,
  protect: readonly string[],
  onClosed: () => void,
): RowWriter {
  const columns = [
    ...(step ? ['time'] : []),
    ...reportColumns(graph.totals()),
    ...(top ? ['top'] : []),
    ...(watch ? ['watch'] : []),
  ];
  const rows = openRowWriter({ columns, types: REPORT_TYPES, format, out, protect, onClosed });
  if (follow && format === 'parquet') {
    notice(`${out} is written when the run ends: for reports as they come, give --format jsonl`, {
      quiet,
    });
  }
  const isTable = format ? format === 'table' : out === undefined && process.stdout.isTTY;
  return step && isTable
    ? { ...rows, write: (reports) => rows.write(reports.map(withDate)) }
    : rows;
}

import { EMPTY, type OperatorFunction, concat, defer, filter, map, of } from 'rxjs';
import { UsageError } from '../src/errors.js';
import type { Graph } from '../src/graph/graph.js';
import type { Report } from '../src/graph/report.js';
import {
  type EdgeBatch,
  type Interval,
  checkInterval,
  expectAfter,
} from '../src/pipeline/batch.js';

export interface ReportOptions {
  /** Add this many vertices, those in most triangles. */
  top?: number;
  /** Add these vertices' rows, once they exist. */
  watch?: readonly string[];
  /** Also report, with a `time`, when the records' own time reaches each multiple of this. */
  step?: { readonly milliseconds: number };
}

function reportOf(graph: Graph, final: boolean, { top, watch }: ReportOptions): Report {
  const report: Report = Object.assign(graph.totals(), { final });
  if (top !== undefined) report.top = graph.top(top);
  if (watch) report.watch = watch.flatMap((id) => graph.vertex(id) ?? []);
  return report;
}

/**
 * Reports after exactly N, 2N, ... records (counted across resumes) or by time, whenever the input
 * pauses with something new, and once at the end with `final: true`.
 */
export function emitEvery(
  interval?: Interval,
  options: ReportOptions = {},
): OperatorFunction<EdgeBatch, Report> {
  if (interval !== undefined) checkInterval(interval, 'the interval of emitEvery');
  const { step } = options;
  if (step !== undefined && !(step?.milliseconds > 0 && step.milliseconds < Infinity)) {
    throw new UsageError('a step is { milliseconds } above 0');
  }

  return (batches) =>
    defer(() => {
      let graph: Graph | undefined;
      let previousRecords = 0;
      let reportedLines = 0;
      let reportedAt = performance.now();

      function isDue(batch: EdgeBatch): boolean {
        const { records, occasion } = batch;
        const hasGrown = records > previousRecords;
        previousRecords = records;
        if (occasion === 'opening') {
          graph = batch.graph;
          if (interval) batch.run.cutEvery(interval);
          if (step) batch.run.stepEvery(step.milliseconds);
          return false;
        }
        if (batch.step) return batch.step.milliseconds === step?.milliseconds;
        // A series by the data's time should not depend on when the input paused.
        if (step && !interval) return false;
        if (occasion === 'idle') return linesOf(batch.graph) > reportedLines;
        if (!interval || !hasGrown) return false;
        if (typeof interval === 'number') return records % interval === 0;
        return performance.now() - reportedAt >= interval.milliseconds;
      }

      function report(batch: EdgeBatch): Report {
        reportedLines = linesOf(batch.graph);
        reportedAt = performance.now();
        const report = reportOf(batch.graph, false, options);
        if (!batch.step) return report;
        return { time: batch.step.time, ...report, skipped: report.skipped + batch.step.skipped };
      }

      return concat(
        batches.pipe(
          expectAfter('countTriangles', 'emitEvery'),
          filter((batch) => !batch.isPartial && isDue(batch)),
          map(report),
        ),
        defer(() => (graph ? of(reportOf(graph, true, options)) : EMPTY)),
      );
    });
}

const linesOf = ({ counters }: Graph): number => counters.records + counters.skipped;

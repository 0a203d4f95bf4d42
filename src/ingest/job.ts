// The pipeline of an ingest, over a graph and files that are open.
import { type Observable, connect, filter, identity, merge, tap } from 'rxjs';
import type { CheckpointStore } from '../../checkpoints/store.js';
import { checkpoint } from '../../operators/checkpoint.js';
import { countTriangles } from '../../operators/countTriangles.js';
import { dedupe } from '../../operators/dedupe.js';
import { emitEvery } from '../../operators/emitEvery.js';
import { maintainAdjacency } from '../../operators/maintainAdjacency.js';
import { normalize } from '../../operators/normalize.js';
import { readEdges } from '../../operators/readEdges.js';
import type { EventBlock } from '../events/block.js';
import { namesTime } from '../events/request.js';
import type { Graph } from '../graph/graph.js';
import type { Report } from '../graph/report.js';
import type { ReadOptions } from '../input/options.js';
import type { RecordChunk } from '../input/records.js';
import type { EdgeBatch } from '../pipeline/batch.js';
import type { IngestEvents } from './events.js';
import { type IngestSettings, hasEvents } from './settings.js';

/** A report, or events for `IngestEvents.send`. */
export type IngestResult = Report | EventBlock[];

/** These are told at once, while results wait their turn. */
interface Listeners {
  onReport?: (report: Report) => void;
  onMatches?: (blocks: EventBlock[]) => void;
}

export function readsTimes({ window }: Graph, settings: IngestSettings): boolean {
  const { step, timeColumn, eventColumns: columns, when: conditions = [] } = settings;
  const isNamed = namesTime({ columns, conditions });
  return Boolean(window?.isTimed || step || isNamed || (hasEvents(settings) && timeColumn));
}

export class IngestJob {
  events: IngestEvents | undefined;

  constructor(
    private readonly inputs: readonly string[],
    private readonly settings: IngestSettings,
    readonly graph: Graph,
    readonly store: CheckpointStore | undefined,
  ) {}

  /** The inputs, from where the checkpoint left them. They are for `resultsOf` alone. */
  read({
    signal,
    onProgress,
  }: Pick<ReadOptions, 'signal' | 'onProgress'>): Observable<RecordChunk> {
    const { inputs, settings, graph, store } = this;
    const needsTimes = readsTimes(graph, settings);
    return readEdges(inputs, {
      ...settings,
      from: store?.position,
      needsTimes,
      lendsEnds: true,
      signal,
      onProgress,
    });
  }

  /** To be consumed through `waitFor`. */
  resultsOf(
    chunks: Observable<RecordChunk>,
    { onReport, onMatches }: Listeners = {},
  ): Observable<IngestResult> {
    const { settings, graph, store } = this;
    const { follow, threads, top, watch, step, onNotice } = settings;
    const isNew = this.newReportTest();
    const reportsOf = (batches: Observable<EdgeBatch>): Observable<Report> =>
      batches.pipe(
        emitEvery(settings.emitEvery, {
          top,
          watch,
          step: step ? { milliseconds: step } : undefined,
        }),
        filter((report) => report.final || follow || isNew(report)),
        tap(onReport),
      );
    const eventsOf = this.events?.operator(onMatches);
    const batches = chunks.pipe(
      normalize(graph, { threads, onNotice }),
      dedupe(graph),
      maintainAdjacency(graph),
      countTriangles(graph),
      store ? checkpoint(store, settings.checkpointEvery) : identity,
    );
    return eventsOf
      ? batches.pipe(connect((shared) => merge(eventsOf(shared), reportsOf(shared))))
      : reportsOf(batches);
  }

  /** Saves what may be saved. Calling it again does nothing. */
  close(): void {
    this.store?.close();
    this.events?.close();
  }

  /** A last line without its newline is read again on resume, but it and its steps were reported. */
  private newReportTest(): (report: Report) => boolean {
    const { resumedAt = 0, position } = this.store ?? {};
    if (this.graph.counters.records >= resumedAt) return () => true;
    const timeThen = position?.pending?.records.at(-1)?.time ?? -Infinity;
    return ({ records, time }) =>
      time === undefined ? records > resumedAt : records >= resumedAt || time > timeThen;
  }
}

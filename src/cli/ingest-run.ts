import { once } from 'node:events';
import { type Observable, connect, filter, identity, lastValueFrom, merge, tap } from 'rxjs';
import type { CheckpointStore } from '../../checkpoints/store.js';
import { checkpoint } from '../../operators/checkpoint.js';
import { countTriangles } from '../../operators/countTriangles.js';
import { dedupe } from '../../operators/dedupe.js';
import { emitEvery } from '../../operators/emitEvery.js';
import { maintainAdjacency } from '../../operators/maintainAdjacency.js';
import { normalize } from '../../operators/normalize.js';
import { readEdges } from '../../operators/readEdges.js';
import { waitFor } from '../../operators/waitFor.js';
import type { EventBlock } from '../events/block.js';
import { Graph } from '../graph/graph.js';
import type { Report } from '../graph/report.js';
import { UnsoundGraph } from '../input/faults.js';
import { kafkaOptionsOf } from '../input/options.js';
import { notice, showProgress } from '../output/progress.js';
import { checkOut } from '../output/rows.js';
import type { EdgeBatch } from '../pipeline/batch.js';
import type { LiveServer } from '../server/live.js';
import { checkEventFlags, hasEvents } from './events-options.js';
import type { IngestEvents } from './ingest-events.js';
import { commitToGroup } from './ingest-group.js';
import { checkpointPathOf, openStore } from './ingest-store.js';
import type { IngestOptions } from './ingest-options.js';
import { type Interrupted, abortOnInterrupt, unlessStalled } from './interrupt.js';
import { checkKafkaFlags } from './kafka-options.js';
import { inputOptionsOf } from './options.js';
import { openReportWriter } from './report-writer.js';

/** What one run of the pipeline works on. */
interface Target {
  readonly graph: Graph;
  readonly store?: CheckpointStore;
  readonly server?: LiveServer;
  readonly events?: IngestEvents;
}

export async function ingest(inputs: string[], options: IngestOptions): Promise<void> {
  checkKafkaFlags(inputs, options);
  const path = checkpointPathOf(inputs, options);
  checkOut(options.out, [...inputs, path ?? '-']);
  checkEventFlags(options);
  if (options.events !== undefined) {
    const { checkEventsPath } = await import('./events-path.js');
    await checkEventsPath(options.events, inputs, path, options.out);
  }
  const interrupt = abortOnInterrupt();

  async function attempt(fresh: boolean | undefined): Promise<void> {
    const storing = { ...options, fresh, onNotice: (text: string) => notice(text, options) };
    const store = path ? await openStore(path, inputs, storing) : undefined;
    const graph = store?.graph ?? new Graph({ window: options.window });
    let server: LiveServer | undefined;
    let events: IngestEvents | undefined;
    let endCommits: (() => Promise<unknown>) | undefined;
    try {
      warnOfIdleFlags(graph, options);
      graph.hasOps ||= options.opColumn !== undefined;
      if (hasEvents(options) || store?.markEvents()) {
        const { openEvents } = await import('./ingest-events.js');
        events = await openEvents(options, { graph, store, hasTimes: readsTimes(graph, options) });
      }
      endCommits = await commitToGroup(store, inputs, options);
      server = await serve(graph, path, options);
      await runPipeline(inputs, options, { graph, store, server, events }, interrupt);
      store?.close();
      if (!server || interrupt.aborted) return;
      notice('the input has ended; serving until Ctrl-C', options);
      await once(interrupt, 'abort');
    } catch (error) {
      if (!events?.isReaderGone(error)) throw error;
    } finally {
      store?.close();
      events?.close();
      await Promise.all([server?.close(), endCommits?.()]);
    }
  }

  try {
    await attempt(options.fresh);
  } catch (error) {
    if (!(error instanceof UnsoundGraph && error.canReread)) throw error;
    const renumbered = hasEvents(options) ? ', and the events start over from record 1' : '';
    notice(`${error.file}: ${error.reason}, so the inputs are read anew${renumbered}`, options);
    await attempt(true);
  }
}

function readsTimes({ window }: Graph, options: IngestOptions): boolean {
  const { step, timeColumn, eventColumns, when } = options;
  const isNamed = eventColumns?.includes('time') || when?.some(({ column }) => column === 'time');
  return Boolean(window?.isTimed || step || isNamed || (hasEvents(options) && timeColumn));
}

function warnOfIdleFlags(graph: Graph, options: IngestOptions): void {
  if (graph.hasOps && options.opColumn === undefined) {
    notice('this graph has removals, but a new input only adds without --op-column', options);
  }
  if (options.timeColumn !== undefined && !readsTimes(graph, options)) {
    notice(
      '--time-column is used only with --step, --events or a window such as --window 30d',
      options,
    );
  }
}

async function serve(
  graph: Graph,
  checkpointPath: string | undefined,
  options: IngestOptions,
): Promise<LiveServer | undefined> {
  if (options.serve === undefined) return undefined;
  const { serveLive } = await import('../server/live.js');
  const when = options.when?.map(({ text }) => text);
  const server = await serveLive({ ...options, port: options.serve, graph, checkpointPath, when });
  // Even when quiet: the address may hold a port or a token that was chosen just now.
  notice(`dashboard: ${server.url}`);
  return server;
}

/** A last line without its newline is read again on resume, but it and its steps were reported. */
function newReportTest(graph: Graph, store?: CheckpointStore): (report: Report) => boolean {
  const { resumedAt = 0, position } = store ?? {};
  if (graph.counters.records >= resumedAt) return () => true;
  const timeThen = position?.pending?.records.at(-1)?.time ?? -Infinity;
  return ({ records, time }) =>
    time === undefined ? records > resumedAt : records >= resumedAt || time > timeThen;
}

async function runPipeline(
  inputs: string[],
  options: IngestOptions,
  { graph, store, server, events }: Target,
  interrupt: AbortSignal,
): Promise<void> {
  const { follow, threads, top, watch, step } = options;
  const stop = new AbortController();
  if (interrupt.aborted) stop.abort();
  interrupt.addEventListener('abort', () => stop.abort());

  const protect = [...inputs, store?.path ?? '-'];
  const hasNoPlace = events?.takesStandardOutput && options.out === undefined;
  function onReaderGone(): void {
    if (options.events)
      notice(`the reports' reader has left, so ${options.events} stops here`, options);
    stop.abort();
  }
  const rows = hasNoPlace ? undefined : openReportWriter(graph, options, protect, onReaderGone);
  const isTyped = inputs.includes('-') && process.stdin.isTTY;
  const progress = showProgress('ingest', { quiet: options.quiet || isTyped, unit: 'bytes' });
  const source = readEdges(inputs, {
    ...inputOptionsOf(options),
    ...kafkaOptionsOf(options),
    follow,
    threads,
    from: store?.position,
    addChanged: options.addChanged,
    needsTimes: readsTimes(graph, options),
    signal: stop.signal,
    onNotice: (text) => notice(text, options),
    onProgress(read) {
      progress.update(read.bytesRead, read.bytesTotal, {
        records: graph.counters.records,
        lag: read.lag,
      });
      server?.progress(read);
    },
  });

  const isNew = newReportTest(graph, store);

  // Without events, the checkpoint is saved by the time that the reports end. With them it waits for
  // the reader, and so the last one stands.
  let mayGiveUp = events !== undefined;
  const patiently = unlessStalled(interrupt, () => {
    if (!mayGiveUp) return;
    store?.close();
    events?.close();
    process.exit(follow ? 0 : (interrupt.reason as Interrupted).exitCode);
  });

  const reportsOf = (batches: Observable<EdgeBatch>): Observable<Report> =>
    batches.pipe(
      emitEvery(options.emitEvery, { top, watch, step: step ? { milliseconds: step } : undefined }),
      filter((report) => report.final || follow || isNew(report)),
      tap({ next: (report) => server?.publish(report), complete: () => (mayGiveUp = true) }),
    );
  const eventsOf = events?.operator(server?.publishMatches);

  const batches = source.pipe(
    normalize(graph, { threads }),
    dedupe(graph),
    maintainAdjacency(graph),
    countTriangles(graph),
    store ? checkpoint(store, options.checkpointEvery) : identity,
  );
  const results = eventsOf
    ? batches.pipe(connect((shared) => merge(eventsOf(shared), reportsOf(shared))))
    : reportsOf(batches);
  const written = waitFor<Report | EventBlock[]>((result) =>
    patiently(Array.isArray(result) ? events!.send(result) : rows?.write([result])),
  )(results);

  try {
    await lastValueFrom(written).finally(progress.stop);
    await patiently(rows?.end());
  } catch (error) {
    await rows?.abort();
    throw error;
  }
  if (!follow) interrupt.throwIfAborted();
}

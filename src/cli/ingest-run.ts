import { once } from 'node:events';
import { filter, identity, lastValueFrom, tap } from 'rxjs';
import type { CheckpointStore } from '../../checkpoints/store.js';
import { checkpoint } from '../../operators/checkpoint.js';
import { countTriangles } from '../../operators/countTriangles.js';
import { dedupe } from '../../operators/dedupe.js';
import { emitEvery } from '../../operators/emitEvery.js';
import { maintainAdjacency } from '../../operators/maintainAdjacency.js';
import { normalize } from '../../operators/normalize.js';
import { readEdges } from '../../operators/readEdges.js';
import { waitFor } from '../../operators/waitFor.js';
import { Graph } from '../graph/graph.js';
import { UnsoundGraph } from '../input/faults.js';
import { notice, showProgress } from '../output/progress.js';
import { checkOut, openRowWriter } from '../output/rows.js';
import type { LiveServer } from '../server/live.js';
import { checkpointPathOf, openStore } from './ingest-store.js';
import type { IngestOptions } from './ingest-options.js';
import { type Interrupted, abortOnInterrupt } from './interrupt.js';
import { inputOptionsOf } from './options.js';
import { reportColumns } from './report-columns.js';

const STALLED_READER_MILLISECONDS = 2000;

/** What one run of the pipeline works on. */
interface Target {
  readonly graph: Graph;
  readonly store?: CheckpointStore;
  readonly server?: LiveServer;
}

export async function ingest(inputs: string[], options: IngestOptions): Promise<void> {
  const path = checkpointPathOf(inputs, options);
  checkOut(options.out, [...inputs, path ?? '-']);
  const interrupt = abortOnInterrupt();

  async function attempt(fresh: boolean | undefined): Promise<void> {
    const storing = { ...options, fresh, onNotice: (text: string) => notice(text, options) };
    const store = path ? await openStore(path, inputs, storing) : undefined;
    const graph = store?.graph ?? new Graph({ window: options.window });
    let server: LiveServer | undefined;
    try {
      server = await serve(graph, path, options);
      await runPipeline(inputs, options, { graph, store, server }, interrupt);
      store?.close();
      if (!server || interrupt.aborted) return;
      notice('the input has ended; serving until Ctrl-C', options);
      await once(interrupt, 'abort');
    } finally {
      store?.close();
      await server?.close();
    }
  }

  try {
    await attempt(options.fresh);
  } catch (error) {
    if (!(error instanceof UnsoundGraph && error.canReread)) throw error;
    notice(`${error.file}: ${error.reason}, so the inputs are read anew`, options);
    await attempt(true);
  }
}

function warnOfIdleFlags({ hasOps, window }: Graph, options: IngestOptions): void {
  if (hasOps && options.opColumn === undefined) {
    notice('this graph has removals, but a new input only adds without --op-column', options);
  }
  if (options.timeColumn !== undefined && !window?.isTimed) {
    notice('--time-column is used only with a window of time, such as --window 30d', options);
  }
}

async function serve(
  graph: Graph,
  checkpointPath: string | undefined,
  options: IngestOptions,
): Promise<LiveServer | undefined> {
  if (options.serve === undefined) return undefined;
  const { serveLive } = await import('../server/live.js');
  const server = await serveLive({ ...options, port: options.serve, graph, checkpointPath });
  // Even when quiet: the address may hold a port or a token that was chosen just now.
  notice(`dashboard: ${server.url}`);
  return server;
}

async function runPipeline(
  inputs: string[],
  options: IngestOptions,
  { graph, store, server }: Target,
  interrupt: AbortSignal,
): Promise<void> {
  const { follow, threads, top, watch, format, out } = options;
  warnOfIdleFlags(graph, options);
  graph.hasOps ||= options.opColumn !== undefined;

  const stop = new AbortController();
  if (interrupt.aborted) stop.abort();
  interrupt.addEventListener('abort', () => stop.abort());

  const rows = openRowWriter({
    columns: [
      ...reportColumns(graph.totals()),
      ...(top ? ['top'] : []),
      ...(watch ? ['watch'] : []),
    ],
    format,
    out,
    protect: [...inputs, store?.path ?? '-'],
    onClosed: () => stop.abort(),
  });
  const isTyped = inputs.includes('-') && process.stdin.isTTY;
  const progress = showProgress('ingest', { quiet: options.quiet || isTyped, unit: 'bytes' });
  const source = readEdges(inputs, {
    ...inputOptionsOf(options),
    follow,
    threads,
    from: store?.position,
    addChanged: options.addChanged,
    needsTimes: graph.window?.isTimed,
    signal: stop.signal,
    onNotice: (text) => notice(text, options),
    onProgress(read) {
      progress.update(read.bytesRead, read.bytesTotal, { records: graph.counters.records });
      server?.progress(read);
    },
  });

  // A last line without its newline is read again on resume, but was reported already.
  const reportedBefore = graph.counters.records < (store?.resumedAt ?? 0) ? store?.resumedAt : -1;

  // By now the checkpoint is saved, so a reader that has stalled need not keep us from stopping.
  function exitDespiteReader(): void {
    if (!interrupt.aborted) return;
    const exit = (): void => {
      store?.close();
      process.exit(follow ? 0 : (interrupt.reason as Interrupted).exitCode);
    };
    setTimeout(exit, STALLED_READER_MILLISECONDS).unref();
  }

  const reports = source.pipe(
    normalize(graph, { threads }),
    dedupe(graph),
    maintainAdjacency(graph),
    countTriangles(graph),
    store ? checkpoint(store, options.checkpointEvery) : identity,
    emitEvery(options.emitEvery, { top, watch }),
    filter((report) => report.final || follow || report.records !== reportedBefore),
    tap({ next: (report) => server?.publish(report), complete: exitDespiteReader }),
    waitFor((report) => rows.write([report])),
  );

  try {
    await lastValueFrom(reports).finally(progress.stop);
    await rows.end();
  } catch (error) {
    rows.abort();
    throw error;
  }
  if (!follow) interrupt.throwIfAborted();
}

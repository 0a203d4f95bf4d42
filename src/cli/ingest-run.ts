// What the program adds to an ingest: written reports, a progress bar, a server and Ctrl-C.
import { once } from 'node:events';
import { lastValueFrom } from 'rxjs';
import { waitFor } from '../../operators/waitFor.js';
import type { Graph } from '../graph/graph.js';
import type { IngestJob, IngestResult } from '../ingest/job.js';
import { planIngest, runIngest } from '../ingest/run.js';
import { notice, showProgress } from '../output/progress.js';
import { checkOut } from '../output/rows.js';
import type { LiveServer } from '../server/live.js';
import type { IngestOptions } from './ingest-options.js';
import { type Interrupted, abortOnInterrupt, unlessStalled } from './interrupt.js';
import { openReportWriter } from './report-writer.js';

export async function ingest(inputs: string[], options: IngestOptions): Promise<void> {
  const plan = await planIngest(inputs, { ...options, onNotice: (text) => notice(text, options) });
  const { events, format, out } = options;
  checkOut(out, [...inputs, plan.checkpointPath ?? '-']);
  if (events === '-' && format && format !== 'jsonl' && !out) {
    notice('--format is that of the reports: --events - gives JSON Lines', options);
  }
  const interrupt = abortOnInterrupt();

  await runIngest(plan, async (job) => {
    const server = await serve(job.graph, plan.checkpointPath, options);
    try {
      await writeResults(inputs, options, job, server, interrupt);
      job.store?.close();
      if (!server || interrupt.aborted) return;
      notice('the input has ended; serving until Ctrl-C', options);
      await once(interrupt, 'abort');
    } finally {
      // The last save does not wait for the server's clients.
      job.close();
      await server?.close();
    }
  });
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

async function writeResults(
  inputs: string[],
  options: IngestOptions,
  job: IngestJob,
  server: LiveServer | undefined,
  interrupt: AbortSignal,
): Promise<void> {
  const { graph, store, events } = job;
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
  const chunks = job.read({
    signal: stop.signal,
    onProgress(read) {
      progress.update(read.bytesRead, read.bytesTotal, {
        records: graph.counters.records,
        lag: read.lag,
      });
      server?.progress(read);
    },
  });

  // Without events, the checkpoint is saved by the time that the reports end. With them it waits for
  // the reader, and so the last one stands.
  let mayGiveUp = events !== undefined;
  const patiently = unlessStalled(interrupt, () => {
    if (!mayGiveUp) return;
    job.close();
    process.exit(options.follow ? 0 : (interrupt.reason as Interrupted).exitCode);
  });

  const results = job.resultsOf(chunks, {
    onReport(report) {
      server?.publish(report);
      mayGiveUp ||= report.final;
    },
    onMatches: server?.publishMatches,
  });
  const written = waitFor<IngestResult>((result) =>
    patiently(Array.isArray(result) ? events!.send(result) : rows?.write([result])),
  )(results);

  try {
    await lastValueFrom(written).finally(progress.stop);
    await patiently(rows?.end());
  } catch (error) {
    await rows?.abort();
    throw error;
  }
  if (!options.follow) interrupt.throwIfAborted();
}

// `stream ingest --serve`: serves the graph that this thread is building.
import { availableParallelism } from 'node:os';
import { basename } from 'node:path';
import type { HistoryPoint, Report, Totals, VertexRow } from '../graph/report.js';
import type { Snapshot } from '../graph/snapshot.js';
import { type WindowSize, describeWindow } from '../graph/window/size.js';
import type { InputProgress } from '../input/options.js';
import { versionOf } from './feed.js';
import { type RunningServer, type ServerOptions, startServer } from './server.js';
import { SnapshotCache } from './snapshot-cache.js';
import type { GraphSource } from './source.js';

/** A graph that is consistent whenever the event loop turns. */
export interface LiveGraph {
  readonly history: readonly HistoryPoint[];
  readonly window?: { readonly size: WindowSize };
  totals(): Totals;
  vertex(id: string): VertexRow | undefined;
  snapshot(): Snapshot;
}

export interface LiveOptions extends ServerOptions {
  graph: LiveGraph;
  checkpointPath?: string;
}

export interface LiveServer extends RunningServer {
  progress(progress: InputProgress): void;
}

/** A snapshot is copied on the ingest thread, and may take this share of its time. */
const SNAPSHOT_TIME_SHARE = 0.1;

export async function serveLive(options: LiveOptions): Promise<LiveServer> {
  const { graph, checkpointPath } = options;
  let published: Report | undefined;
  let input: InputProgress | undefined;

  const snapshots = new SnapshotCache({
    version: () => versionOf(graph.totals()),
    take: () => graph.snapshot(),
    timeShare: () => (published?.final ? 1 : SNAPSHOT_TIME_SHARE),
  });
  const source: GraphSource = {
    status() {
      const totals = graph.totals();
      // The published report may have `top` and `watch` as well.
      if (published && versionOf(published) === versionOf(totals)) return published;
      return { ...totals, final: false };
    },
    history: () => graph.history,
    activity: () => ({
      name: checkpointPath && basename(checkpointPath),
      state: published?.final ? 'finished' : 'ingesting',
      window: graph.window && describeWindow(graph.window.size),
      bytesRead: input?.bytesRead,
      bytesTotal: input?.bytesTotal,
    }),
    snapshot: () => snapshots.get(),
    vertex: async (id) => ({ records: graph.totals().records, row: graph.vertex(id) }),
  };

  // Queries leave half of the threads to the ingest.
  const threads = Math.ceil((options.threads ?? availableParallelism()) / 2);
  const server = await startServer(source, { ...options, threads });
  return {
    ...server,
    publish(report) {
      published = report;
      server.publish(report);
    },
    progress(progress) {
      input = progress;
    },
  };
}

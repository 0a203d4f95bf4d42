// `stream ingest --serve`: serves the graph that this thread is building.
import { availableParallelism } from 'node:os';
import { basename } from 'node:path';
import type { Graph } from '../graph/graph.js';
import type { Report } from '../graph/report.js';
import { FEW_ENTRIES } from '../graph/view.js';
import { describeWindow } from '../graph/window/size.js';
import type { InputProgress } from '../input/options.js';
import { versionOf } from './feed.js';
import { askLocally } from './local.js';
import { type RunningServer, type ServerOptions, startServer } from './server.js';
import { SnapshotCache } from './snapshot-cache.js';
import type { GraphSource } from './source.js';
import { TimeShare } from './time-share.js';

export interface LiveOptions extends ServerOptions {
  /** It must be consistent whenever the event loop turns. */
  graph: Graph;
  checkpointPath?: string;
}

export interface LiveServer extends RunningServer {
  progress(progress: InputProgress): void;
}

/** Of the ingest thread's time: for small questions, for large ones, and for snapshots, each. */
const TIME_SHARE = 0.1;

/** Reading this many vertices' figures costs about as much as an excerpt of a few entries. */
const FEW_VERTICES = 2 ** 19;

export async function serveLive(options: LiveOptions): Promise<LiveServer> {
  const { graph, checkpointPath } = options;
  let published: Report | undefined;
  let input: InputProgress | undefined;

  const snapshots = new SnapshotCache({
    version: () => versionOf(graph.totals()),
    take: () => graph.snapshot(),
    timeShare: () => (published?.final ? 1 : TIME_SHARE),
  });
  // Apart, so that a hub's question keeps no ordinary one waiting.
  const [small, large] = [new TimeShare(TIME_SHARE), new TimeShare(TIME_SHARE)];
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
    async ask(query, { scan }, left) {
      const askWithin = (most?: number) => () => askLocally(query, graph.view({ most }));
      const mayBeSmall = !scan || graph.ids.slots <= FEW_VERTICES;
      const local = mayBeSmall ? await small.run(askWithin(FEW_ENTRIES), left) : undefined;
      return local ?? large.run(askWithin(), left);
    },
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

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
import { MatchStreams } from './matches.js';
import { type RunningServer, type ServerOptions, startServer } from './server.js';
import { SnapshotCache } from './snapshot-cache.js';
import type { GraphSource } from './source.js';
import { TimeShare } from './time-share.js';

export interface LiveOptions extends ServerOptions {
  /** It must be consistent whenever the event loop turns. */
  graph: Graph;
  checkpointPath?: string;
  /** The conditions that the published matches have passed. */
  when?: readonly string[];
}

export interface LiveServer extends RunningServer {
  progress(progress: InputProgress): void;
  publishMatches?: MatchStreams['publish'];
}

// Shares of the ingest thread's time. An open dashboard asks a large graph only large questions.
const SMALL_QUESTIONS_SHARE = 0.1;
const LARGE_QUESTIONS_SHARE = 0.04;
const SNAPSHOTS_SHARE = 0.1;

/** Reading this many vertices' figures costs about as much as an excerpt of a few entries. */
const FEW_VERTICES = 2 ** 19;

export async function serveLive(options: LiveOptions): Promise<LiveServer> {
  const { graph, checkpointPath, when } = options;
  const matches = when && new MatchStreams();
  let published: Report | undefined;
  let input: InputProgress | undefined;

  const snapshots = new SnapshotCache({
    version: () => versionOf(graph.totals()),
    take: () => graph.snapshot(),
    timeShare: () => (published?.final ? 1 : SNAPSHOTS_SHARE),
  });
  // Apart, so that a hub's question keeps no ordinary one waiting.
  const [small, large] = [SMALL_QUESTIONS_SHARE, LARGE_QUESTIONS_SHARE].map(
    (it) => new TimeShare(it),
  );
  const source: GraphSource = {
    matches,
    status() {
      const totals = graph.totals();
      // The published report may have `top` and `watch` as well.
      const isCurrent = published && versionOf(published) === versionOf(totals);
      const report = isCurrent ? published! : { ...totals, final: false };
      return input?.lag === undefined ? report : { ...report, lag: input.lag };
    },
    history: () => graph.history,
    activity: () => ({
      name: checkpointPath && basename(checkpointPath),
      state: published?.final ? 'finished' : 'ingesting',
      window: graph.window && describeWindow(graph.window.size),
      when,
      bytesRead: input?.bytesRead,
      bytesTotal: input?.bytesTotal,
      lag: input?.lag,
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
    publishMatches: matches?.publish,
    publish(report) {
      published = report;
      server.publish(report);
    },
    progress(progress) {
      input = progress;
    },
  };
}

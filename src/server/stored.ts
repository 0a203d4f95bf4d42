// `stream serve`: serves a checkpoint, which another process may be writing or replacing.
import { availableParallelism } from 'node:os';
import { basename } from 'node:path';
import { type Status, readStatus, statusRow } from '../../checkpoints/status.js';
import { messageOf } from '../errors.js';
import type { HistoryPoint, Report } from '../graph/report.js';
import type { Snapshot } from '../graph/snapshot.js';
import { describeWindow } from '../graph/window/size.js';
import { lagOf } from '../input/position.js';
import { HttpError } from './http-error.js';
import type { Local, Needs } from './local.js';
import type { Query } from './queries.js';
import { ReplicaThread } from './replica-thread.js';
import { type RunningServer, type ServerOptions, startServer } from './server.js';
import { SnapshotCache } from './snapshot-cache.js';
import type { Activity, GraphSource } from './source.js';

/** A snapshot does not hold the writer up, but it does compete with it for a core. */
const SNAPSHOT_TIME_SHARE = 0.5;

class CheckpointSource implements GraphSource {
  private last: Status;

  private readonly snapshots = new SnapshotCache({
    version: () => `${this.last.sequence} ${this.last.savedAt}`,
    take: () => this.replica.ask({}) as Promise<Snapshot>,
    timeShare: () => SNAPSHOT_TIME_SHARE,
  });

  constructor(
    private readonly path: string,
    private readonly replica: ReplicaThread,
  ) {
    this.last = readStatus(path);
  }

  status(): Report {
    const status = this.read();
    return { ...status.report, ...statusRow(status) };
  }

  history(): readonly HistoryPoint[] {
    return this.read().history;
  }

  activity(): Activity {
    const name = basename(this.path);
    try {
      const { savedAt, graph, position } = this.read();
      const window = graph.window && describeWindow(graph.window.size);
      return { name, state: 'checkpoint', window, savedAt, lag: lagOf(position.sources) };
    } catch (error) {
      return { name, state: 'unreadable', problem: messageOf(error) };
    }
  }

  async snapshot(): Promise<Snapshot> {
    this.read();
    return this.snapshots.get();
  }

  async ask(query: Query, _: Needs, left: AbortSignal): Promise<Local | undefined> {
    this.read();
    return this.replica.ask({ query }, left);
  }

  /** Opens the file anew each time: --fresh replaces it, and an open reader would pin the WAL. */
  private read(): Status {
    const before = this.last;
    try {
      this.last = readStatus(this.path);
    } catch (error) {
      throw new HttpError(503, messageOf(error));
    }
    const { sequence, savedAt } = this.last;
    const wasReplaced = savedAt !== before.savedAt && sequence <= before.sequence;
    if (wasReplaced) this.snapshots.clear();
    return this.last;
  }
}

export async function serveCheckpoint(
  path: string,
  options: ServerOptions,
): Promise<RunningServer> {
  const replica = new ReplicaThread({ path, threads: options.threads });
  const source = new CheckpointSource(path, replica);
  const threads = options.threads ?? availableParallelism();
  const server = await startServer(source, { ...options, threads });
  return {
    ...server,
    async close() {
      await Promise.all([replica.close(), server.close()]);
    },
  };
}

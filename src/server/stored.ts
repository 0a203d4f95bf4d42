// `stream serve`: serves a checkpoint, which another process may be writing or replacing.
import { availableParallelism } from 'node:os';
import { basename } from 'node:path';
import { type Status, readStatus, statusRow } from '../../checkpoints/status.js';
import { vertexRow } from '../analysis/vertices.js';
import { builtFile } from '../built-file.js';
import { messageOf } from '../errors.js';
import { findVertex } from '../graph/ids/id-table.js';
import type { HistoryPoint, Report } from '../graph/report.js';
import type { Snapshot } from '../graph/snapshot.js';
import { describeWindow } from '../graph/window/size.js';
import { startWorker } from '../parallel/start-worker.js';
import { askWorker } from './ask-worker.js';
import { HttpError } from './http-error.js';
import { type RunningServer, type ServerOptions, startServer } from './server.js';
import { SnapshotCache } from './snapshot-cache.js';
import type { Activity, GraphSource, VertexAnswer } from './source.js';

/** Loading does not hold the writer up, but it does compete with it for a core. */
const LOADING_TIME_SHARE = 0.5;

class CheckpointSource implements GraphSource {
  private readonly closing = new AbortController();
  private last: Status;

  private readonly snapshots = new SnapshotCache({
    version: () => `${this.last.sequence} ${this.last.savedAt}`,
    take: () => this.load(),
    timeShare: () => LOADING_TIME_SHARE,
  });

  constructor(private readonly path: string) {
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
      const { savedAt, graph } = this.read();
      const window = graph.window && describeWindow(graph.window.size);
      return { name, state: 'checkpoint', window, savedAt };
    } catch (error) {
      return { name, state: 'unreadable', problem: messageOf(error) };
    }
  }

  async snapshot(): Promise<Snapshot> {
    this.read();
    return this.snapshots.get();
  }

  async vertex(id: string): Promise<VertexAnswer> {
    const snapshot = await this.snapshot();
    const v = findVertex(snapshot.ids, id);
    return { records: snapshot.totals.records, row: v < 0 ? undefined : vertexRow(snapshot, v) };
  }

  close(): void {
    this.closing.abort();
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

  private async load(): Promise<Snapshot> {
    const worker = startWorker(builtFile('workers/load.js'));
    try {
      return await askWorker<Snapshot>(worker, this.path, this.closing.signal);
    } finally {
      await worker.terminate();
    }
  }
}

export async function serveCheckpoint(
  path: string,
  options: ServerOptions,
): Promise<RunningServer> {
  const source = new CheckpointSource(path);
  const threads = options.threads ?? availableParallelism();
  const server = await startServer(source, { ...options, threads });
  return {
    ...server,
    close() {
      source.close();
      return server.close();
    },
  };
}

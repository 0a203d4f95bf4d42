// Runs queries on worker threads: a few at a time, a bounded number waiting, each with a time limit.
// Cancelling ends the thread, and with it any threads that the analysis started.
import type { Worker } from 'node:worker_threads';
import { builtFile } from '../built-file.js';
import type { Snapshot } from '../graph/snapshot.js';
import { startWorker } from '../parallel/start-worker.js';
import { askWorker } from './ask-worker.js';
import { MAX_GARBAGE_BYTES, bytesOf } from './garbage.js';
import { HttpError, errorOf } from './http-error.js';
import type { Answer, Query } from './queries.js';
import type { QueryReply, QueryRequest } from './query.worker.js';

/** More than one, so that a single long query does not freeze the dashboard. */
export const MAX_RUNNING = 2;
export const MAX_WAITING = 16;

export interface QueueOptions {
  snapshot(): Promise<Snapshot>;
  threads: number;
  /** In milliseconds, from when the query starts to run. */
  timeLimit: number;
}

interface Runner {
  worker: Worker;
  /** Snapshot bytes posted so far. A worker holds on to them until it ends. */
  bytes: number;
}

export class QueryQueue {
  running = 0;
  private readonly turns = new Set<() => void>();
  private readonly idle: Runner[] = [];
  private isClosed = false;

  constructor(private readonly options: QueueOptions) {}

  get waiting(): number {
    return this.turns.size;
  }

  /** On the excerpt if there is one, and otherwise on a snapshot. */
  async run(query: Query, left: AbortSignal, excerpt?: Snapshot): Promise<Answer> {
    await this.takeTurn(left);
    try {
      return await this.runNow(query, excerpt ?? (await this.options.snapshot()), left);
    } finally {
      this.passTurn();
    }
  }

  /** Ends the idle workers. Busy ones end when their clients are disconnected. */
  async close(): Promise<void> {
    this.isClosed = true;
    await Promise.all(this.idle.splice(0).map(({ worker }) => worker.terminate()));
  }

  private async takeTurn(left: AbortSignal): Promise<void> {
    left.throwIfAborted();
    if (this.running < MAX_RUNNING) {
      this.running++;
      return;
    }
    if (this.waiting >= MAX_WAITING) {
      throw new HttpError(503, `${MAX_WAITING} queries are waiting already: try again shortly`);
    }
    await new Promise<void>((resolve, reject) => {
      this.turns.add(resolve);
      left.addEventListener('abort', () => {
        if (this.turns.delete(resolve)) reject(left.reason);
      });
    });
  }

  private passTurn(): void {
    const [next] = this.turns;
    if (this.turns.delete(next)) next();
    else this.running--;
  }

  private async runNow(query: Query, snapshot: Snapshot, left: AbortSignal): Promise<Answer> {
    left.throwIfAborted();
    const { threads, timeLimit } = this.options;
    const { records } = snapshot.totals;
    const runner = this.idle.pop() ?? startRunner();
    runner.bytes += bytesOf(snapshot);

    const stop = new AbortController();
    left.addEventListener('abort', () => stop.abort(left.reason));
    const timer = setTimeout(() => stop.abort(tooSlow(timeLimit, records)), timeLimit);
    let reply: QueryReply | undefined;
    try {
      const request: QueryRequest = { query, snapshot, threads };
      reply = await askWorker<QueryReply>(runner.worker, request, stop.signal);
    } finally {
      clearTimeout(timer);
      if (reply && !this.isClosed && runner.bytes < MAX_GARBAGE_BYTES) this.idle.push(runner);
      else void runner.worker.terminate();
    }
    if ('error' in reply) throw errorOf(reply);
    return reply;
  }
}

function startRunner(): Runner {
  const worker = startWorker(builtFile('workers/query.js'));
  // A fault is reported to the query that met it. One after a cancellation concerns nobody.
  worker.on('error', () => {});
  return { worker, bytes: 0 };
}

function tooSlow(timeLimit: number, records: number): HttpError {
  const message =
    `the query was stopped at the time limit of ${timeLimit / 1000} s: ` +
    'narrow it, raise --query-timeout, or run the command on the checkpoint';
  return new HttpError(504, message, records);
}

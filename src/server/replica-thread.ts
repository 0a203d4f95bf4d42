// The calling side of replica.worker.ts.
import type { Worker } from 'node:worker_threads';
import { builtFile } from '../built-file.js';
import { startWorker } from '../parallel/start-worker.js';
import { askWorker } from './ask-worker.js';
import { errorOf } from './http-error.js';
import type { Local } from './local.js';
import type { ReplicaJob, ReplicaReply, ReplicaRequest } from './replica.worker.js';

export class ReplicaThread {
  private readonly closing = new AbortController();
  private worker: Worker | undefined;
  private last: Promise<unknown> = Promise.resolve();

  constructor(private readonly job: ReplicaJob) {}

  /** One at a time, in order. A request whose client has left is not sent. */
  ask(request: ReplicaRequest, left?: AbortSignal): Promise<Local | undefined> {
    const result = this.last.then(async () => {
      left?.throwIfAborted();
      this.closing.signal.throwIfAborted();
      const worker = (this.worker ??= this.start());
      const reply = await askWorker<ReplicaReply>(worker, request, this.closing.signal);
      if ('error' in reply) throw errorOf(reply);
      return reply.found;
    });
    this.last = result.catch(() => {});
    return result;
  }

  async close(): Promise<void> {
    this.closing.abort();
    await this.worker?.terminate();
  }

  private start(): Worker {
    const worker = startWorker(builtFile('workers/replica.js'), this.job);
    // The request that met the fault is told. The next starts a new thread.
    const forget = (): void => void (this.worker === worker && (this.worker = undefined));
    return worker.on('error', forget).on('exit', forget);
  }
}

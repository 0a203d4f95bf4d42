import type { Worker } from 'node:worker_threads';
import { builtFile } from '../built-file.js';
import { LimitError, StreamError } from '../errors.js';
import type { Inbox } from './inbox.js';
import type { Delivery, Job } from './kernel.js';
import { startWorker } from './start-worker.js';

/** The worker threads of one job. */
export class Workers<Piece> {
  private readonly running: Worker[] = [];
  private assigned = 0;
  private isStopped = false;
  private failure: Error | undefined;
  private wake = (): void => {};

  constructor(
    private readonly name: string,
    private readonly inbox: Inbox<Piece>,
    private readonly signal: AbortSignal | undefined,
  ) {
    signal?.addEventListener('abort', this.stop);
  }

  /** Starts workers until there are `count`. They wait for `assign`. */
  launch(count: number): void {
    while (this.running.length < count && !this.isStopped) {
      const worker = startWorker(builtFile(`workers/${this.name}.js`));
      this.running.push(worker);
      worker.on('message', (delivery: Delivery<Piece>) => {
        this.inbox.put(delivery);
        this.wake();
      });
      worker.on('error', (error) => this.fail(error));
      worker.on('exit', (code) => {
        if (code !== 0) this.fail(new Error(`it exited with code ${code}`));
      });
      worker.unref();
    }
  }

  /** Gives the job to the workers that lack it. Thread 0 is the calling thread. */
  assign(job: Job<unknown>): void {
    while (this.assigned < this.running.length) {
      this.running[this.assigned++].postMessage({ job, thread: this.assigned });
    }
  }

  /** Waits for a delivery, a failure or an abort. */
  async news(): Promise<void> {
    // Workers keep the process alive only meanwhile, so an abandoned iterator does not hang it.
    for (const worker of this.running) worker.ref();
    await new Promise<void>((resolve) => (this.wake = resolve));
    if (this.isStopped) return;
    for (const worker of this.running) worker.unref();
  }

  throwIfFailed(): void {
    if (this.failure) throw this.failure;
  }

  readonly stop = async (): Promise<void> => {
    this.signal?.removeEventListener('abort', this.stop);
    this.isStopped = true;
    this.wake();
    for (const worker of this.running) worker.ref();
    await Promise.all(this.running.map((worker) => worker.terminate()));
  };

  private fail(cause: Error): void {
    // An error loses its class on the way here, but keeps its name.
    this.failure ??=
      cause.name === 'LimitError'
        ? new LimitError(cause.message)
        : new StreamError(`a worker thread failed: ${cause.message}`, { cause });
    this.wake();
  }
}

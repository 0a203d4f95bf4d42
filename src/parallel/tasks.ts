// The worker pool of the analyses. Threads claim tasks from a shared counter, and each stops when
// too many of its pieces are waiting. That cannot deadlock: the thread that holds the oldest task
// has only that task's pieces waiting, and those are the ones the consumer takes next.
import { availableParallelism } from 'node:os';
import { setImmediate } from 'node:timers/promises';
import { Worker } from 'node:worker_threads';
import { builtFile } from '../built-file.js';
import { LimitError, StreamError, UsageError } from '../errors.js';
import { shared } from '../graph/shared-memory.js';
import { Inbox } from './inbox.js';
import { type Delivery, type Job, type Kernel, waitingSlot, work } from './kernel.js';

export type { Kernel } from './kernel.js';

/** What every analysis takes. */
export interface RunOptions {
  /** Default: the cores. */
  threads?: number;
  /** Stops the work, which then throws the signal's reason. */
  signal?: AbortSignal;
  onProgress?(done: number, total: number): void;
}

export interface TaskOptions extends RunOptions {
  /** The job is too short to pay for starting a worker: the calling thread does all of it. */
  small?: boolean;
  /** `false` gives pieces as they come, so that one long task holds up no other. For sums. */
  ordered?: boolean;
  /** The pieces that one thread may have waiting for the consumer. */
  lookAhead?: number;
}

const DEFAULT_LOOK_AHEAD = 16;

/** How long the calling thread keeps the event loop, and so signals and messages, waiting. */
const TURN_MILLISECONDS = 4;

export function threadCountOf({ threads = availableParallelism() }: RunOptions): number {
  if (Number.isInteger(threads) && threads >= 1) return threads;
  throw new UsageError(`threads must be a whole number of 1 or more, not ${threads}`);
}

/**
 * Runs tasks 0 to `taskCount - 1` and yields their pieces in task order. Large arrays in `data`
 * belong in shared memory. Workers end when the loop over the pieces does, for whatever reason.
 */
export async function* runTasks<Data, Piece>(
  kernel: Kernel<Data, Piece>,
  data: Data,
  taskCount: number,
  options: TaskOptions = {},
): AsyncGenerator<Piece, void> {
  const { signal, onProgress, small, ordered = true, lookAhead = DEFAULT_LOOK_AHEAD } = options;
  signal?.throwIfAborted();
  const threads = Math.min(threadCountOf(options), small ? 1 : taskCount);
  const counters = shared(Int32Array, waitingSlot(threads));
  const job = { data, taskCount, lookAhead, counters };
  const inbox = new Inbox<Piece>(ordered);
  const workers = new Workers(kernel.worker, job, inbox, signal);
  let ownShare = small || kernel.pausesOften ? work(kernel, job, 0) : undefined;
  const firstWorker = ownShare ? 1 : 0;

  try {
    if (!ownShare) workers.start(firstWorker, threads);
    let turnEnd = performance.now() + TURN_MILLISECONDS;
    while (inbox.finished < taskCount) {
      if (performance.now() > turnEnd) {
        workers.start(firstWorker, threads);
        await setImmediate();
        turnEnd = performance.now() + TURN_MILLISECONDS;
      }
      signal?.throwIfAborted();
      workers.throwIfFailed();

      const delivery = inbox.take();
      if (delivery?.piece !== undefined) {
        Atomics.sub(counters, waitingSlot(delivery.thread), 1);
        Atomics.notify(counters, waitingSlot(delivery.thread));
        yield delivery.piece;
      } else if (delivery) {
        onProgress?.(inbox.finished, taskCount);
      } else if (ownShare && counters[waitingSlot(0)] < lookAhead) {
        const step = ownShare.next();
        if (step.done) ownShare = undefined;
        else if (step.value) inbox.put(step.value);
      } else {
        await workers.news();
      }
    }
  } finally {
    ownShare?.return();
    await workers.stop();
  }
}

/** The worker threads of one job. */
class Workers<Data, Piece> {
  private readonly running: Worker[] = [];
  private stopped = false;
  private failure: Error | undefined;
  private wake = (): void => {};

  constructor(
    private readonly name: string,
    private readonly job: Job<Data>,
    private readonly inbox: Inbox<Piece>,
    private readonly signal: AbortSignal | undefined,
  ) {
    signal?.addEventListener('abort', this.stop);
  }

  /** Starts threads `first` to `end - 1`, unless they run already or no task is left for them. */
  start(first: number, end: number): void {
    if (this.running.length > 0 || this.stopped) return;
    if (Atomics.load(this.job.counters, 0) >= this.job.taskCount) return;
    for (let thread = first; thread < end; thread++) {
      // The host's own flags, such as --input-type, may not suit a worker.
      const worker = new Worker(builtFile(`workers/${this.name}.js`), {
        workerData: { job: this.job, thread },
        execArgv: [],
      });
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

  /** Waits for a delivery, a failure or an abort. */
  async news(): Promise<void> {
    // Workers keep the process alive only meanwhile, so an abandoned iterator does not hang it.
    for (const worker of this.running) worker.ref();
    await new Promise<void>((resolve) => (this.wake = resolve));
    if (this.stopped) return;
    for (const worker of this.running) worker.unref();
  }

  throwIfFailed(): void {
    if (this.failure) throw this.failure;
  }

  readonly stop = async (): Promise<void> => {
    this.signal?.removeEventListener('abort', this.stop);
    this.stopped = true;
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

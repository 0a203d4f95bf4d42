// The worker pool of the analyses. Threads claim tasks from a shared counter, and each stops when
// too many of its pieces are waiting. That cannot deadlock: the thread that holds the oldest task
// has only that task's pieces waiting, and those are the ones the consumer takes next.
import { availableParallelism } from 'node:os';
import { setImmediate } from 'node:timers/promises';
import { UsageError } from '../errors.js';
import { shared } from '../graph/memory/shared-memory.js';
import { Inbox } from './inbox.js';
import { type Kernel, waitingSlot, work } from './kernel.js';
import { spareThreads } from './start-worker.js';
import { Workers } from './workers.js';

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
export function runTasks<Data, Piece>(
  kernel: Kernel<Data, Piece>,
  data: Data,
  taskCount: number,
  options: TaskOptions = {},
): AsyncGenerator<Piece, void> {
  return planAndRunTasks(kernel, async () => ({ data, taskCount }), options);
}

/** The same, for a job whose data takes a while to make. `isLong` starts the workers meanwhile. */
export async function* planAndRunTasks<Data, Piece>(
  kernel: Kernel<Data, Piece>,
  plan: () => Promise<{ data: Data; taskCount: number }>,
  options: TaskOptions & { isLong?: boolean },
): AsyncGenerator<Piece, void> {
  const { signal, onProgress, small, ordered = true, lookAhead = DEFAULT_LOOK_AHEAD } = options;
  signal?.throwIfAborted();
  const threads = Math.min(threadCountOf(options), small ? 1 : 1 + spareThreads());
  const callers = small || kernel.pausesOften ? 1 : 0;
  const inbox = new Inbox<Piece>(ordered);
  const workers = new Workers(kernel.worker, inbox, signal);
  let ownShare: ReturnType<typeof work<Data, Piece>> | undefined;

  try {
    if (options.isLong) workers.launch(threads - callers);
    const { data, taskCount } = await plan();
    const counters = shared(Int32Array, waitingSlot(threads + 1));
    const job = { data, taskCount, lookAhead, counters };
    const recruit = (): void => {
      workers.launch(Math.min(threads - callers, taskCount - Atomics.load(counters, 0)));
      workers.assign(job);
    };
    if (callers) ownShare = work(kernel, job, 0);
    if (!callers || options.isLong) recruit();

    let turnEnd = performance.now() + TURN_MILLISECONDS;
    while (inbox.finished < taskCount) {
      if (performance.now() > turnEnd) {
        recruit();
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

import { parentPort } from 'node:worker_threads';
import { type Job, type Kernel, waitingSlot, work } from './kernel.js';
import { mendLargeArrays } from './large-arrays.js';

/** The whole body of a `NAME.worker.ts`. */
export function serveTasks<Data, Piece>(kernel: Kernel<Data, Piece>): void {
  const port = parentPort!;
  port.once('message', ({ job, thread }: { job: Job<Data>; thread: number }) => {
    const slot = waitingSlot(thread);
    for (const delivery of work(kernel, mendLargeArrays(job), thread)) {
      if (!delivery) continue;
      port.postMessage(delivery);
      for (let waiting; (waiting = Atomics.load(job.counters, slot)) >= job.lookAhead;) {
        Atomics.wait(job.counters, slot, waiting);
      }
    }
  });
}

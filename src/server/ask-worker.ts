import { once } from 'node:events';
import type { Worker } from 'node:worker_threads';
import { StreamError } from '../errors.js';
import { mendLargeArrays } from '../parallel/large-arrays.js';

/** Posts a message and waits for the reply. An abort or the worker's death rejects. */
export async function askWorker<Reply>(
  worker: Worker,
  message: unknown,
  signal: AbortSignal,
): Promise<Reply> {
  signal.throwIfAborted();
  worker.postMessage(message);
  const settled = new AbortController();
  const died = once(worker, 'exit', { signal: settled.signal }).then(([code]) => {
    throw new StreamError(`a worker thread ended unexpectedly (exit code ${code})`);
  });
  try {
    const [reply] = await Promise.race([once(worker, 'message', { signal }), died]);
    return mendLargeArrays(reply as Reply);
  } catch (error) {
    throw signal.aborted ? signal.reason : error;
  } finally {
    settled.abort();
  }
}

import { setImmediate as nextTurn } from 'node:timers/promises';
import { Observable } from 'rxjs';
import { readRecords } from '../src/input/index.js';
import type { RecordChunk } from '../src/input/records.js';
import type { ReadOptions } from '../src/input/options.js';
import { gatesDownstream } from '../src/pipeline/gate.js';
import { listenerOf } from '../src/pipeline/time-watch.js';

/**
 * The records of files, folders of part files, `kafka://` topics, or `-` for standard input. It reads on only when the
 * pipeline has finished with the last chunk. Aborting the signal completes the stream, so that
 * a checkpoint and a final report follow; unsubscribing just stops it.
 */
export function readEdges(
  inputs: string | readonly string[],
  options: ReadOptions = {},
): Observable<RecordChunk> {
  return new Observable((subscriber) => {
    const gates = gatesDownstream();
    const controller = new AbortController();
    const abort = (): void => {
      controller.abort();
      if (options.signal?.aborted) for (const gate of gates) gate.openForGood();
    };
    if (options.signal?.aborted) abort();
    options.signal?.addEventListener('abort', abort);

    async function pump(): Promise<void> {
      const names = typeof inputs === 'string' ? [inputs] : inputs;
      for await (const chunk of readRecords(names, { ...options, signal: controller.signal })) {
        if (chunk.times && options.onNotice) listenerOf.set(chunk, options.onNotice);
        subscriber.next(chunk);
        for (const gate of gates) await gate.opened();
        // Chunks that are at hand arrive by promise alone, which would starve signals and timers.
        await nextTurn();
        if (subscriber.closed) return;
      }
    }

    pump().then(
      () => subscriber.complete(),
      (error) => subscriber.error(error),
    );
    return () => {
      options.signal?.removeEventListener('abort', abort);
      abort();
    };
  });
}

import { setImmediate as nextTurn } from 'node:timers/promises';
import { Observable } from 'rxjs';
import { UsageError } from '../src/errors.js';
import { readRecords } from '../src/input/index.js';
import type { ReadOptions } from '../src/input/options.js';
import { type InputPosition, hasBegun, placeOf } from '../src/input/position.js';
import type { RecordChunk } from '../src/input/records.js';
import { gatesDownstream } from '../src/pipeline/gate.js';
import { type Intake, findIntake } from '../src/pipeline/intake.js';
import { listenerOf } from '../src/pipeline/time-watch.js';
import { warn } from '../src/warn.js';

/** Fills in what the pipeline knows and the caller has left out. */
function completed(options: ReadOptions, intake: Intake | undefined): ReadOptions {
  const needsTimes = options.needsTimes ?? intake?.needsTimes;
  if (options.from || !intake?.position) return { ...options, needsTimes };
  // Without `from`, new content under an old name has always been added, not refused.
  return { ...options, needsTimes, from: intake.position, addChanged: options.addChanged ?? true };
}

function warnOfChangedFiles(before: InputPosition, after: InputPosition): void {
  const known = new Set(before.sources.map(({ id }) => id));
  for (const source of after.sources.filter(({ id, rotated }) => rotated && !known.has(id))) {
    warn(
      `${placeOf(source)} no longer matches its checkpoint, so all of it is added to the graph. ` +
        'Give readEdges addChanged: true if that is meant, or false to have it refused',
    );
  }
}

/**
 * The records of files, folders of part files, `kafka://` topics, or `-` for standard input. It
 * reads on only when the pipeline has finished with the last chunk. Aborting the signal completes
 * the stream, so that a checkpoint and a final report follow; unsubscribing just stops it.
 */
export function readEdges(
  inputs: string | readonly string[],
  options: ReadOptions = {},
): Observable<RecordChunk> {
  return new Observable((subscriber) => {
    let gates: Intake['gates'] = gatesDownstream();
    let reading: ReadOptions | undefined;
    const controller = new AbortController();
    const abort = (): void => {
      controller.abort();
      if (options.signal?.aborted) for (const gate of gates) gate.openForGood();
    };
    options.signal?.addEventListener('abort', abort);

    function join(intake: Intake): void {
      gates = intake.gates;
      if (!reading) reading = completed(options, intake);
      else if (!reading.from && intake.position?.sources.some(hasBegun)) {
        const cause = 'an asynchronous step hides the checkpoint from readEdges';
        subscriber.error(new UsageError(`${cause}: give it from: store.position`));
      }
    }

    async function pump(): Promise<void> {
      // A shared source gets its other subscribers first.
      await Promise.resolve();
      findIntake(gates, (question) => subscriber.next(question), join);
      reading ??= options;
      if (options.signal?.aborted) abort();
      const names = typeof inputs === 'string' ? [inputs] : inputs;
      let mayAddUnasked = reading.addChanged && !options.addChanged && !options.follow;
      for await (const chunk of readRecords(names, { ...reading, signal: controller.signal })) {
        if (mayAddUnasked) warnOfChangedFiles(reading.from!, chunk.position!);
        mayAddUnasked = false;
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

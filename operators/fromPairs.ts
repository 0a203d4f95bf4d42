import { setImmediate as nextTurn } from 'node:timers/promises';
import { Observable, type ObservableInput, from } from 'rxjs';
import type { RecordChunk } from '../src/input/records.js';
import { type Gate, gatesDownstream } from '../src/pipeline/gate.js';
import { findIntake, settledLineOf } from '../src/pipeline/intake.js';
import { type Pair, PairPacker } from '../src/pipeline/pairs.js';

const PAIRS_PER_CHUNK = 2 ** 14;

/** Pairs that come close together are worth one batch. */
const GATHER_MILLISECONDS = 10;

export interface PairOptions {
  /** Ends the reading normally. */
  signal?: AbortSignal;
}

/**
 * The records of your own `[u, v]` pairs. An iterable, async or not, is read on only when the
 * pipeline has finished with the last chunk. An Observable cannot be held back.
 */
export function fromPairs(
  pairs: ObservableInput<Pair>,
  { signal }: PairOptions = {},
): Observable<RecordChunk> {
  return new Observable((subscriber) => {
    const isAsync = Symbol.asyncIterator in Object(pairs);
    const isPulled = isAsync || Symbol.iterator in Object(pairs);
    const packer = new PairPacker(isPulled);
    let gates: readonly Gate[] = gatesDownstream();
    let timer: NodeJS.Timeout | undefined;

    function stopTimer(): void {
      clearTimeout(timer);
      timer = undefined;
    }

    function flush(paused: boolean): void {
      if (paused) stopTimer();
      if (paused || packer.count > 0) subscriber.next(packer.take(paused));
    }

    function startTimer(): void {
      if (!subscriber.closed) timer ??= setTimeout(flush, GATHER_MILLISECONDS, true);
    }

    function fail(error: unknown): void {
      flush(false);
      subscriber.error(error);
    }

    function next(pair: Pair): void {
      try {
        packer.add(pair);
      } catch (error) {
        return fail(error);
      }
      startTimer();
      if (packer.count === PAIRS_PER_CHUNK) flush(false);
    }

    function complete(): void {
      flush(false);
      subscriber.complete();
    }

    const isHeld = (): boolean => gates.some((gate) => gate.isHeld);

    /** Waiting for the consumer is no pause of the input. */
    async function giveWay(): Promise<void> {
      stopTimer();
      for (const gate of gates) await gate.opened();
      // Pairs that are at hand arrive by promise alone, which would starve signals and timers.
      await nextTurn();
      startTimer();
    }

    async function pullAsync(): Promise<void> {
      for await (const pair of pairs as AsyncIterable<Pair>) {
        if (!subscriber.closed) next(pair);
        if (packer.count === 0 || isHeld()) await giveWay();
        if (subscriber.closed) return;
      }
      complete();
    }

    /** Synchronous for as long as no consumer is busy. */
    async function pull(): Promise<void> {
      try {
        for (const pair of pairs as Iterable<Pair>) {
          next(pair);
          if (packer.count === 0 && isHeld()) await giveWay();
          if (subscriber.closed || signal?.aborted) break;
        }
        complete();
      } catch (error) {
        fail(error);
      }
    }

    // An abort may come from a subscriber, in the middle of a batch.
    const abort = (): void => queueMicrotask(complete);
    if (signal?.aborted) return complete();
    signal?.addEventListener('abort', abort);
    subscriber.add(() => {
      stopTimer();
      signal?.removeEventListener('abort', abort);
    });
    let lastLine: RecordChunk | undefined;
    findIntake(
      gates,
      (question) => subscriber.next(question),
      (intake) => {
        gates = intake.gates;
        lastLine = settledLineOf(intake.position);
      },
    );
    if (lastLine) subscriber.next(lastLine);
    if (!isPulled) return from(pairs).subscribe({ next, error: fail, complete });
    (isAsync ? pullAsync() : pull()).catch(fail);
    return undefined;
  });
}

import { Observable, type ObservableInput, from } from 'rxjs';
import type { RecordChunk } from '../src/input/records.js';
import { type Pair, PairPacker } from '../src/pipeline/pairs.js';

const PAIRS_PER_CHUNK = 2 ** 14;

/** Pairs that come close together are worth one batch. */
const GATHER_MILLISECONDS = 10;

/** The records of your own `[u, v]` pairs: an Observable, an array or an async iterable of them. */
export function fromPairs(pairs: ObservableInput<Pair>): Observable<RecordChunk> {
  return new Observable((subscriber) => {
    const packer = new PairPacker();
    let timer: NodeJS.Timeout | undefined;

    function flush(paused: boolean): void {
      if (paused) timer = undefined;
      if (paused || packer.count > 0) subscriber.next(packer.take(paused));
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
      timer ??= setTimeout(flush, GATHER_MILLISECONDS, true);
      if (packer.count === PAIRS_PER_CHUNK) flush(false);
    }

    function complete(): void {
      flush(false);
      subscriber.complete();
    }

    subscriber.add(() => clearTimeout(timer));
    return from(pairs).subscribe({ next, error: fail, complete });
  });
}

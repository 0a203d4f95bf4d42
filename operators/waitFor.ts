import { type MonoTypeOperatorFunction, Observable, concatMap, tap } from 'rxjs';
import { Gate, subscribeBehind } from '../src/pipeline/gate.js';

/**
 * Hands each value to a slow consumer, one at a time, and passes it on. Unlike a bare `concatMap`
 * it makes `readEdges` wait, and the operators with it, so nothing queues up.
 */
export function waitFor<T>(consume: (value: T) => unknown): MonoTypeOperatorFunction<T> {
  return (values) =>
    new Observable((subscriber) => {
      const gate = new Gate();
      let failure: { error: unknown } | undefined;
      subscriber.add(() => gate.openForGood());

      // An error waits its turn, so that the values before it are not lost.
      const untilFailure = new Observable<T>((queue) =>
        values.subscribe({
          next: (value) => queue.next(value),
          error(error) {
            failure = { error };
            queue.complete();
          },
          complete: () => queue.complete(),
        }),
      );
      const consumed = untilFailure.pipe(
        tap(() => gate.hold()),
        concatMap(async (value) => {
          await consume(value);
          gate.release();
          return value;
        }),
        tap({ complete: () => failure && subscriber.error(failure.error) }),
      );
      return subscribeBehind(gate, () => consumed.subscribe(subscriber));
    });
}

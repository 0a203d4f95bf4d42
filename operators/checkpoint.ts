import { type MonoTypeOperatorFunction, Observable, defer, finalize, takeUntil, tap } from 'rxjs';
import type { CheckpointStore } from '../checkpoints/store.js';
import {
  type EdgeBatch,
  type Interval,
  type Run,
  checkInterval,
  expectAfter,
} from '../src/pipeline/batch.js';

const DEFAULT_INTERVAL: Interval = { milliseconds: 5000 };

const LOOK_MILLISECONDS = 500;

/** Never emits. It fails if the checkpoint is lost for good, however quiet the input is. */
function lookingAfter(store: CheckpointStore): Observable<never> {
  return new Observable((subscriber) => {
    const timer = setInterval(() => {
      try {
        store.lookAfterFile();
      } catch (error) {
        subscriber.error(error);
      }
    }, LOOK_MILLISECONDS).unref();
    return () => clearInterval(timer);
  });
}

/**
 * Saves the graph, its counts and the input's position together: at each interval, when the input
 * pauses, before an input's error is passed on, and at the end.
 */
export function checkpoint(
  store: CheckpointStore,
  interval: Interval = DEFAULT_INTERVAL,
): MonoTypeOperatorFunction<EdgeBatch> {
  checkInterval(interval, 'the interval of checkpoint');

  return (batches) =>
    defer(() => {
      let savedAt = performance.now();
      let previousRecords = 0;
      let run: Run | undefined;
      const recordEdges = store.recordEdges.bind(store);

      function isDue({ records, occasion, isProvisional }: EdgeBatch): boolean {
        const hasGrown = records > previousRecords;
        previousRecords = records;
        if (occasion || isProvisional) return occasion === 'idle';
        if (typeof interval === 'number') return hasGrown && records % interval === 0;
        return performance.now() - savedAt >= interval.milliseconds;
      }

      function next(batch: EdgeBatch): void {
        if (batch.occasion === 'opening') batch.run.cutEvery(interval);
        if (batch.run !== run) {
          // A branch of a shared pipeline may join after the opening.
          run = batch.run;
          run.edgeListeners.add(recordEdges);
          if (batch.edges.length > 0) recordEdges(batch.edges, batch.removes);
        }
        store.record(batch);
        if (batch.isPartial || !isDue(batch)) return;
        store.save();
        savedAt = performance.now();
      }

      return batches.pipe(
        expectAfter('countTriangles', 'checkpoint', store.graph),
        tap({ next, error: () => store.saveIfWhole(), complete: () => store.save(true) }),
        takeUntil(lookingAfter(store)),
        finalize(() => run?.edgeListeners.delete(recordEdges)),
      );
    });
}

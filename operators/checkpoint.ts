import { type MonoTypeOperatorFunction, Observable, pipe, takeUntil, tap } from 'rxjs';
import type { CheckpointStore } from '../checkpoints/store.js';
import {
  type EdgeBatch,
  type Interval,
  type Run,
  checkInterval,
  expectAfter,
} from '../src/pipeline/batch.js';
import { gatesDownstream } from '../src/pipeline/gate.js';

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
 * pauses, before an input's error is passed on, and at the end. In a pipeline with events, a save
 * waits until those of its records have been consumed, so that a kill can lose none.
 */
export function checkpoint(
  store: CheckpointStore,
  interval: Interval = DEFAULT_INTERVAL,
): MonoTypeOperatorFunction<EdgeBatch> {
  checkInterval(interval, 'the interval of checkpoint');

  const saving = (batches: Observable<EdgeBatch>): Observable<EdgeBatch> =>
    new Observable((subscriber) => {
      const gates = gatesDownstream();
      const recordEdges = store.recordEdges.bind(store);
      let savedAt = performance.now();
      let previousRecords = 0;
      let run: Run | undefined;
      /** Stays set if the subscriber leaves in the middle of a batch. */
      let isPassingOn = false;
      /** Stays set once the operator of events has left. */
      let hasEvents = false;
      let owed: (() => void) | undefined;

      const isHeldBack = (): boolean =>
        hasEvents && (isPassingOn || gates.some((gate) => !gate.isIdle));

      function isDue({ records, occasion, isProvisional }: EdgeBatch): boolean {
        const hasGrown = records > previousRecords;
        previousRecords = records;
        if (occasion || isProvisional) return occasion === 'idle';
        if (typeof interval === 'number') return hasGrown && records % interval === 0;
        return performance.now() - savedAt >= interval.milliseconds;
      }

      function save(): void {
        store.save();
        savedAt = performance.now();
      }

      function settle(): void {
        if (isHeldBack()) return;
        const step = owed;
        owed = undefined;
        try {
          step?.();
        } catch (error) {
          subscriber.error(error);
        }
      }

      function record(batch: EdgeBatch): void {
        if (batch.occasion === 'opening') batch.run.cutEvery(interval);
        if (batch.run !== run) {
          // A branch of a shared pipeline may join after the opening.
          run = batch.run;
          run.edgeListeners.add(recordEdges);
          if (batch.edges.length > 0) recordEdges(batch.edges, batch.removes);
        }
        hasEvents ||= run.observers.length > 0;
        store.record(batch);
        store.isHeldBack = isHeldBack;
        if (batch.isPartial || !isDue(batch)) return;
        if (hasEvents) owed = save;
        else save();
      }

      function passOn(batch: EdgeBatch): void {
        isPassingOn = true;
        subscriber.next(batch);
        isPassingOn = subscriber.closed;
        if (!batch.isPartial) settle();
      }

      function endWith(lastSave: () => void, signal: () => void): void {
        owed = (): void => {
          lastSave();
          signal();
        };
        settle();
      }

      for (const gate of gates) gate.onIdle.add(settle);
      subscriber.add(() => {
        run?.edgeListeners.delete(recordEdges);
        for (const gate of gates) gate.onIdle.delete(settle);
      });
      return batches.pipe(tap(record)).subscribe({
        next: passOn,
        error: (error) =>
          endWith(
            () => store.saveIfWhole(),
            () => subscriber.error(error),
          ),
        complete: () =>
          endWith(
            () => store.save(true),
            () => subscriber.complete(),
          ),
      });
    });

  return pipe(
    expectAfter('countTriangles', 'checkpoint', store.graph),
    saving,
    takeUntil(lookingAfter(store)),
  );
}

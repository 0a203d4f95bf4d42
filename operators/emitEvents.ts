import {
  type OperatorFunction,
  defer,
  filter,
  finalize,
  map,
  mergeAll,
  mergeMap,
  pipe,
  tap,
} from 'rxjs';
import { type EventBlock, rowsOf } from '../src/events/block.js';
import { type EdgeEvent, checkColumns } from '../src/events/columns.js';
import { parseCondition } from '../src/events/conditions.js';
import { EventMaker } from '../src/events/event-maker.js';
import type { EventRequest } from '../src/events/request.js';
import { type EdgeBatch, expectAfter } from '../src/pipeline/batch.js';

export interface EventOptions<Column extends keyof EdgeEvent = keyof EdgeEvent> {
  /** The default is all that the feed allows, but for `common`. */
  columns?: readonly Column[];
  /** Conditions such as `'commonNeighbors>=3'`, which must all hold. */
  when?: string | readonly string[];
}

/** A record waits no longer than this for others to share its batch. */
const MAX_WAIT = { milliseconds: 100 };

/** A slow consumer's queue holds a batch's events, each an object. */
const MOST_QUEUED_EVENTS = 2 ** 13;

/** @internal Each batch's events by column, which is far cheaper than an object for each. */
export function emitEventBlocks(
  request: EventRequest,
  mostRecords?: number,
): OperatorFunction<EdgeBatch, EventBlock[]> {
  return (batches) =>
    defer(() => {
      let maker: EventMaker | undefined;
      let leave = (): void => {};

      function join({ graph, run }: EdgeBatch): void {
        run.observers.push((maker = new EventMaker(graph, request, mostRecords)));
        run.cutEvery(MAX_WAIT);
        // Other branches of a shared pipeline may go on.
        leave = (): void => void run.observers.splice(run.observers.indexOf(maker!), 1);
      }

      return batches.pipe(
        expectAfter('countTriangles', 'emitEvents'),
        tap((batch) => maker ?? join(batch)),
        filter(({ isPartial, occasion }) => !isPartial && occasion !== 'opening'),
        map(() => maker!.take()),
        finalize(() => leave()),
      );
    });
}

/** Turns batches into an event for each record, in order, that describes the graph just before it. */
export function emitEvents<Column extends keyof EdgeEvent = keyof EdgeEvent>(
  options: EventOptions<Column> = {},
): OperatorFunction<EdgeBatch, Pick<EdgeEvent, Column>> {
  const columns = options.columns && checkColumns(options.columns);
  const conditions = [options.when ?? []].flat().map(parseCondition);
  return pipe(
    emitEventBlocks({ columns, conditions }, MOST_QUEUED_EVENTS),
    mergeAll(),
    mergeMap((block) => rowsOf(block)),
  );
}

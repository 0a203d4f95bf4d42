// What flows between the operators.
import { type MonoTypeOperatorFunction, tap } from 'rxjs';
import { UsageError } from '../errors.js';
import type { Graph } from '../graph/graph.js';
import type { Crew } from '../graph/kernels/binding.js';
import type { InputPosition } from '../input/position.js';
import type { Moves } from './moves.js';

/** A number of records, or a stretch of time. */
export type Interval = number | { readonly milliseconds: number };

/** Is shown each batch while the graph is still that of the last, but with the new vertices. */
export interface MoveObserver {
  /** Batches are kept to this size for its sake. */
  readonly mostRecords: number;
  readonly needsTimes?: boolean;
  observe(moves: Moves, crew: Crew): void;
}

/** What the batches of one subscription share. */
export interface Run {
  readonly crew: Crew;
  /** Asks that batches end at each multiple of a count, or at least this often. */
  cutEvery(interval: Interval): void;
  /** Asks for a batch of the occasion `step` before the first record of each such stretch of time. */
  stepEvery(milliseconds: number): void;
  readonly observers: MoveObserver[];
  /** Each is given the edges that a batch changes, while other threads are counting them. */
  readonly edgeListeners: Set<(edges: Int32Array, removes: boolean) => void>;
  /** The batch that is on its way through the operators, if any. */
  passing: number | undefined;
}

/** Batches with no edges tell the operators of an event. */
export type Occasion =
  /** The first of a run, before any input. */
  | 'opening'
  /** The input has been quiet for a while. */
  | 'idle'
  /** What follows is a last line that may yet grow. */
  | 'before-provisional'
  /** The next record's time reaches a multiple of a step. */
  | 'step';

export interface Step {
  readonly milliseconds: number;
  /** The multiple. */
  readonly time: number;
  /** Bad lines just ahead of that record, which the graph counts only with it. */
  readonly skipped: number;
}

/** The last operator that a batch has passed. */
export type Stage = 'normalize' | 'dedupe' | 'maintainAdjacency' | 'countTriangles';

/**
 * Some records on their way into a graph. A batch lives in reused memory and must pass through
 * the operators synchronously; do slow work on reports, with `waitFor`.
 */
export interface EdgeBatch {
  /** Records so far, this batch's included. */
  readonly records: number;
  /** @internal */ readonly graph: Graph;
  /** @internal */ readonly run: Run;
  /** @internal */ readonly serial: number;
  /** @internal */ stage: Stage;
  /** @internal Pairs of vertices. */
  edges: Int32Array;
  /** @internal Until `dedupe`: the edges to remove ahead of adding those. */
  readonly removals?: Int32Array;
  /** @internal Whether `edges` are being removed. */
  removes: boolean;
  /** @internal The removals of a batch whose additions follow: no prefix gives this graph. */
  isPartial: boolean;
  /** @internal */ readonly isProvisional?: boolean;
  /** @internal */ readonly occasion?: Occasion;
  /** @internal */ readonly step?: Step;
  /** @internal Some of its records are a program's own, which no position covers. */
  readonly hasPairs?: boolean;
  /** @internal Where reading goes on after this batch. */
  readonly position?: () => InputPosition;
}

/** Refuses a pipeline that would silently give wrong counts. */
export function expectAfter(
  stage: Stage,
  operator: string,
  graph?: Graph,
): MonoTypeOperatorFunction<EdgeBatch> {
  return tap((batch) => {
    if (batch.stage !== stage) throw new UsageError(`${operator} must come after ${stage}`);
    if (graph && batch.graph !== graph) {
      throw new UsageError(`${operator} was given another graph than normalize`);
    }
    if (batch.run.passing !== batch.serial) {
      throw new UsageError(
        `a batch was delayed before ${operator}: put asynchronous steps after emitEvery`,
      );
    }
  });
}

export function checkInterval(interval: Interval, name: string): void {
  const isValid =
    typeof interval === 'number'
      ? Number.isSafeInteger(interval) && interval > 0
      : interval?.milliseconds > 0;
  if (!isValid)
    throw new UsageError(`${name} is a count of 1 or more, or { milliseconds } above 0`);
}

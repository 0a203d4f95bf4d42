import { Observable, type OperatorFunction } from 'rxjs';
import { UsageError } from '../src/errors.js';
import type { Graph } from '../src/graph/graph.js';
import type { RecordChunk } from '../src/input/records.js';
import { type CrewOptions, ThreadCrew } from '../src/parallel/crew.js';
import {
  type EdgeBatch,
  type Occasion,
  type Run,
  type Step,
  checkInterval,
} from '../src/pipeline/batch.js';
import { BatchSize } from '../src/pipeline/batch-size.js';
import { Batcher, type Slice } from '../src/pipeline/batcher.js';
import { gatesDownstream, subscribeBehind } from '../src/pipeline/gate.js';
import { IntakeDesk } from '../src/pipeline/intake.js';
import { Pacer } from '../src/pipeline/pacer.js';
import { StepClock } from '../src/pipeline/step-clock.js';
import { takeRecords } from '../src/pipeline/take-records.js';
import { TimeWatch } from '../src/pipeline/time-watch.js';

export interface NormalizeOptions {
  /** Threads for this and the later operators. The default is the cores, up to 8. */
  threads?: number;
  /** Warnings of times that empty the window or come late. The default is that of `readEdges`. */
  onNotice?: (text: string) => void;
  /** @internal */ batchSize?: number;
  /** @internal */ crew?: CrewOptions;
}

/**
 * Gathers records into batches, numbers their vertices, applies the graph's window, drops
 * self-loops and orients each edge. On an error upstream, the records before it still go through.
 */
export function normalize(
  graph: Graph,
  options: NormalizeOptions = {},
): OperatorFunction<RecordChunk, EdgeBatch> {
  const { threads, batchSize, crew: crewOptions } = options;
  if (threads !== undefined) checkInterval(threads, 'threads');

  return (chunks) =>
    new Observable((subscriber) => {
      const crew = new ThreadCrew(graph.arena, { threads, ...crewOptions });
      graph.crew = crew;
      const sizing = new BatchSize(graph);
      const batcher = new Batcher({
        records: () => graph.counters.records,
        size: () =>
          Math.min(batchSize ?? sizing.records, ...run.observers.map((it) => it.mostRecords)),
        take,
        fail(error) {
          batcher.stop();
          subscriber.error(error);
        },
      });
      const run: Run = {
        crew,
        cutEvery: (n) => batcher.cutEvery(n),
        stepEvery: (length) => void batcher.clocks.push(new StepClock(length, graph.latestTime)),
        observers: [],
        edgeListeners: new Set(),
        passing: undefined,
      };
      const consumers = gatesDownstream();
      const pacer = new Pacer(batcher, consumers);
      const needsTimes = (): boolean =>
        graph.window?.isTimed ||
        batcher.clocks.length > 0 ||
        run.observers.some((observer) => observer.needsTimes);
      const desk = new IntakeDesk(graph, [pacer.gate, ...consumers], needsTimes);
      const timeWatch = TimeWatch.of(graph, options.onNotice);
      let serial = 0;

      function batchOf(slices: Slice[], occasion?: Occasion, step?: Step): EdgeBatch {
        if (graph.isMidBatch) {
          throw new UsageError(
            'an earlier batch was never counted, so this graph cannot take more. ' +
              'Pipe normalize through dedupe, maintainAdjacency and countTriangles',
          );
        }
        sizing.claim(slices);
        if (timeWatch) for (const slice of slices) timeWatch.look(slice);
        graph.isMidBatch = true;
        const { removed, added } = takeRecords(graph, crew, slices, run.observers);
        const last = slices.at(-1);
        return {
          records: graph.counters.records,
          graph,
          run,
          serial: ++serial,
          stage: 'normalize',
          edges: added,
          removals: removed.length > 0 ? removed : undefined,
          removes: false,
          isPartial: false,
          isProvisional: last?.chunk.provisional,
          occasion,
          step,
          position: slices.findLast(({ position }) => position)?.position,
          hasPairs: slices.some(({ from, to, position }) => to > from && !position),
        };
      }

      function take(slices: Slice[], occasion?: Occasion, step?: Step): void {
        if (subscriber.closed) return;
        try {
          const batch = batchOf(slices, occasion, step);
          run.passing = batch.serial;
          subscriber.next(batch);
          sizing.measure();
        } catch (error) {
          subscriber.error(error);
        }
        run.passing = undefined;
      }

      subscriber.add(() => {
        batcher.stop();
        crew.close();
        graph.crew = graph.arena;
      });
      take([], 'opening');
      if (subscriber.closed) return undefined;
      const end = (signal: () => void): void =>
        pacer.inTurn(() => {
          batcher.flush();
          timeWatch?.finish();
          signal();
        });
      return subscribeBehind(pacer.gate, () =>
        chunks.subscribe({
          next: (chunk) => desk.answers(chunk) || pacer.add(chunk),
          error: (error) => end(() => subscriber.error(error)),
          complete: () => end(() => subscriber.complete()),
        }),
      );
    });
}

// The sources, operators and stores, each behind a table of its options.
import {
  type MonoTypeOperatorFunction,
  type Observable,
  type ObservableInput,
  type OperatorFunction,
  defer,
} from 'rxjs';
import { loadGraph as load } from '../../checkpoints/reader.js';
import { type CheckpointOptions, CheckpointStore } from '../../checkpoints/store.js';
import { checkpoint as saving } from '../../operators/checkpoint.js';
import { type EventOptions, emitEvents as events } from '../../operators/emitEvents.js';
import { type ReportOptions, emitEvery as reports } from '../../operators/emitEvery.js';
import { type PairOptions, fromPairs as pairChunks } from '../../operators/fromPairs.js';
import { type NormalizeOptions, normalize as batches } from '../../operators/normalize.js';
import { readEdges as fileChunks } from '../../operators/readEdges.js';
import type { EdgeEvent } from '../events/columns.js';
import type { Graph } from '../graph/graph.js';
import type { Report } from '../graph/report.js';
import { type Inspection, inspectInput as inspect } from '../input/inspect.js';
import type { ReadOptions } from '../input/options.js';
import type { RecordChunk } from '../input/records.js';
import type { EdgeBatch, Interval } from '../pipeline/batch.js';
import type { Pair } from '../pipeline/pairs.js';
import { SOURCE_READERS, type SourceOptions, eventColumns, paths } from './input-options.js';
import type { CountOrDuration, Duration, Ids, With } from './loose.js';
import { type Readers, readOptions, truth } from './options.js';
import { asGiven, count, ids, interval, listOf, path, stepLength, text } from './readers.js';

const READING: Readers<Omit<ReadOptions, 'lendsEnds'>> = {
  ...SOURCE_READERS,
  follow: truth,
  from: asGiven,
  addChanged: truth,
  needsTimes: truth,
  onFinding: asGiven,
};

const intervalOf = (given: unknown, owner: string): Interval | undefined =>
  given === undefined ? undefined : interval(given, `the interval of ${owner}`);

/**
 * The records of files, folders of part files, `kafka://` topics, or `-` for standard input. Into a
 * checkpoint's graph, it goes on where that stopped.
 */
export function readEdges(
  inputs: string | readonly string[],
  options?: ReadOptions,
): Observable<RecordChunk> {
  return defer(() =>
    fileChunks(paths(inputs, 'an input'), readOptions('readEdges', READING, options)),
  );
}

/** The records of your own `[u, v]` pairs: an iterable, an async iterable or an Observable. */
export function fromPairs(
  pairs: ObservableInput<Pair>,
  options?: PairOptions,
): Observable<RecordChunk> {
  return pairChunks(pairs, readOptions<PairOptions>('fromPairs', { signal: asGiven }, options));
}

/** How an input would be read. Throws InputError for one that would be refused. */
export async function inspectInput(input: string, options?: SourceOptions): Promise<Inspection> {
  return inspect(path(input, 'the input'), readOptions('inspectInput', SOURCE_READERS, options));
}

/** Makes batches, applies the graph's window, drops self-loops and orients each edge. */
export function normalize(
  graph: Graph,
  options?: NormalizeOptions,
): OperatorFunction<RecordChunk, EdgeBatch> {
  const readers: Readers<NormalizeOptions> = {
    threads: count,
    onNotice: asGiven,
    batchSize: count,
    crew: asGiven,
  };
  return batches(graph, readOptions('normalize', readers, options));
}

/** Saves at each interval (by default 5 s), when the input pauses or fails, and at the end. */
export function checkpoint(
  store: CheckpointStore,
  every?: CountOrDuration,
): MonoTypeOperatorFunction<EdgeBatch> {
  return saving(store, intervalOf(every, 'checkpoint'));
}

/** Reports at each interval, when the input pauses, and once at the end with `final: true`. */
export function emitEvery(
  every?: CountOrDuration,
  options?: With<ReportOptions, { watch?: Ids; step?: Exclude<Duration, number> }>,
): OperatorFunction<EdgeBatch, Report> {
  const readers: Readers<ReportOptions> = {
    top: count,
    watch: ids,
    step: (given, name) => ({ milliseconds: stepLength(given, name) }),
  };
  return reports(intervalOf(every, 'emitEvery'), readOptions('emitEvery', readers, options));
}

/** Turns batches into an event for each record, in order, that describes the graph just before it. */
export function emitEvents<Column extends keyof EdgeEvent = keyof EdgeEvent>(
  options?: EventOptions<Column> & { eventColumns?: readonly Column[] },
): OperatorFunction<EdgeBatch, Pick<EdgeEvent, Column>> {
  const readers = { columns: eventColumns, eventColumns, when: listOf(text) };
  const read = readOptions('emitEvents', readers, options);
  return events({ columns: (read.columns ?? read.eventColumns) as Column[], when: read.when });
}

/** Opens a checkpoint for writing, resuming it if it exists. Only one writer may have it open. */
export function openCheckpoint(
  file: string,
  options?: With<CheckpointOptions, { window?: CountOrDuration }>,
): CheckpointStore {
  const readers: Readers<CheckpointOptions> = {
    window: interval,
    fresh: truth,
    threads: count,
    onNotice: asGiven,
    arenaBytes: count,
  };
  return new CheckpointStore(
    path(file, 'a checkpoint'),
    readOptions('openCheckpoint', readers, options),
  );
}

/** Reads a checkpoint's graph, also while an ingest is writing it. */
export function loadGraph(file: string, options?: { threads?: number }): Graph {
  return load(path(file, 'a checkpoint'), readOptions('loadGraph', { threads: count }, options));
}

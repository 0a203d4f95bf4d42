// The two ways to a graph. Both run the command line's own code.
import { type Observable, type ObservableInput, isObservable, lastValueFrom } from 'rxjs';
import { fromPairs } from '../../operators/fromPairs.js';
import { waitFor } from '../../operators/waitFor.js';
import { UsageError } from '../errors.js';
import type { EdgeEvent } from '../events/columns.js';
import { parseCondition } from '../events/conditions.js';
import type { Graph } from '../graph/graph.js';
import type { Report } from '../graph/report.js';
import type { IngestResult } from '../ingest/job.js';
import { readGraph } from '../ingest/read-graph.js';
import { planIngest, runIngest } from '../ingest/run.js';
import type { IngestSettings } from '../ingest/settings.js';
import { checkInterval } from '../pipeline/batch.js';
import type { Pair } from '../pipeline/pairs.js';
import { warn } from '../warn.js';
import { SOURCE_READERS, type SourceOptions, eventColumns, paths } from './input-options.js';
import type { CountOrDuration, Duration, Ids } from './loose.js';
import { type Reader, type Readers, readOptions, refuse, truth } from './options.js';
import { asGiven, count, ids, interval, listOf, path, stepLength, text } from './readers.js';

type Inputs = string | URL | readonly (string | URL)[];

/** The flags of `stream ingest`. */
export interface IngestOptions extends SourceOptions {
  /** The checkpoint, which is resumed if it exists. Without it nothing is saved. */
  db?: string | URL;
  checkpointEvery?: CountOrDuration;
  fresh?: boolean;
  addChanged?: boolean;
  follow?: boolean;
  window?: CountOrDuration;
  emitEvery?: CountOrDuration;
  step?: Exclude<Duration, number>;
  top?: number;
  watch?: Ids;
  /** The ingest waits for what this returns, and until then the graph is that of the report. */
  onReport?: (report: Report, graph: Graph) => unknown;
  /** The file that events are written to. */
  events?: string | URL;
  eventColumns?: readonly (keyof EdgeEvent)[];
  when?: string | readonly string[];
  newEvents?: boolean;
  kafkaGroup?: string;
}

type Settings = Omit<IngestSettings, 'out' | 'serve' | 'checkpoint' | 'onNotice'> &
  SourceOptions &
  Pick<IngestOptions, 'onReport'> & { checkpoint?: boolean };

/** Checked before a checkpoint is opened, as the flags are. */
const positive =
  <Value extends Parameters<typeof checkInterval>[0]>(read: Reader<Value>): Reader<Value> =>
  (given, name) => {
    const value = read(given, name);
    checkInterval(value, name);
    return value;
  };

const INGESTING: Readers<Settings> = {
  ...SOURCE_READERS,
  db: path,
  checkpoint: truth,
  checkpointEvery: positive(interval),
  fresh: truth,
  addChanged: truth,
  follow: truth,
  window: positive(interval),
  emitEvery: positive(interval),
  step: stepLength,
  top: positive(count),
  watch: ids,
  onReport: asGiven,
  events: path,
  eventColumns,
  when: listOf((given, name) => parseCondition(text(given, name))),
  newEvents: truth,
  kafkaGroup: text,
};

/** What may make a figure wrong must not go unheard for want of an `onNotice`. */
function warnOfDoubts(notice: string): void {
  if (/\bwarning: |: skipped: |may be a gap|only adds without/.test(notice)) warn(notice);
}

function inputsIn(source: unknown): string[] {
  const inputs = paths(source, 'an input');
  return inputs.length > 0 ? inputs : refuse('the inputs', 'one or more paths', source);
}

const isPath = (value: unknown): boolean => typeof value === 'string' || value instanceof URL;

function arePairs(source: unknown): source is ObservableInput<Pair> {
  if (Array.isArray(source)) return !source.some(isPath);
  const isSequence = [Symbol.iterator, Symbol.asyncIterator].some((key) => key in Object(source));
  return !isPath(source) && (isSequence || isObservable(source));
}

/**
 * Reads files, topics or your own pairs into a graph, as `stream ingest` does. An abort saves and
 * reports what was read. It then throws the signal's reason, unless the input was being followed.
 */
export async function ingest(
  source: Inputs | Iterable<Pair> | AsyncIterable<Pair> | Observable<Pair>,
  options?: IngestOptions,
): Promise<Graph> {
  const read = readOptions('ingest', INGESTING, options);
  const { db, signal, onReport, onNotice = warnOfDoubts } = read;
  const checkpoint = db !== undefined;
  if ((read.checkpoint ?? checkpoint) !== checkpoint || (read.checkpointEvery && !checkpoint)) {
    throw new UsageError('an ingest keeps a checkpoint if, and only if, db names its file');
  }
  const pairs = arePairs(source) ? source : undefined;
  const settings = { ...read, checkpoint, onNotice };
  const plan = await planIngest(pairs ? [] : inputsIn(source), settings);
  const graph = await runIngest(plan, async (job) => {
    const chunks = pairs ? fromPairs(pairs, { signal }) : job.read(read);
    const consume = waitFor<IngestResult>((result) =>
      Array.isArray(result) ? job.events!.send(result) : onReport?.(result, job.graph),
    );
    await lastValueFrom(consume(job.resultsOf(chunks)));
  });
  if (!read.follow) signal?.throwIfAborted();
  return graph;
}

/** The graph of a checkpoint or of edge files, as every analysis command opens its `<graph>`. */
export async function openGraph(inputs: Inputs, options?: SourceOptions): Promise<Graph> {
  const { onProgress, ...reading } = readOptions('openGraph', SOURCE_READERS, options);
  return readGraph(inputsIn(inputs), {
    onNotice: warnOfDoubts,
    ...reading,
    onProgress: (progress) => onProgress?.(progress),
  });
}

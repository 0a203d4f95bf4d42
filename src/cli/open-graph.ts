// A `<graph>` argument: a checkpoint, or an edge file that is read on the spot.
import { isDatabase } from '../../checkpoints/identify.js';
import { UsageError } from '../errors.js';
import type { Figures } from '../graph/figures.js';
import type { Graph } from '../graph/graph.js';
import type { Crew } from '../graph/kernels/binding.js';
import { collectGarbage } from '../graph/memory/budget.js';
import type { Snapshot, Structure } from '../graph/snapshot.js';
import type { GraphView } from '../graph/view.js';
import type { BuildOptions } from '../ingest/build-graph.js';
import { type Reading, readGraph } from '../ingest/read-graph.js';
import { notice, showProgress } from '../output/progress.js';
import { crewsEnded, withCrew } from '../parallel/crew.js';
import type { MoveObserver } from '../pipeline/batch.js';
import { type GraphOptions, inputOptionsOf } from './options.js';

function open(
  path: string,
  options: GraphOptions,
  signal: AbortSignal | undefined,
  building: BuildOptions,
): Promise<Graph> {
  const quiet = options.quiet || isDatabase(path);
  const progress = showProgress('reading', { quiet, unit: 'bytes' });
  const reading: Reading = {
    ...inputOptionsOf(options),
    threads: options.threads,
    signal,
    onNotice: (text) => notice(text, options),
    onProgress: ({ bytesRead, bytesTotal }, records) =>
      progress.update(bytesRead, bytesTotal, { records }),
  };
  return readGraph([path], reading, building).finally(progress.stop);
}

export function openGraph(path: string, options: GraphOptions): Promise<Graph> {
  return open(path, options, undefined, {});
}

/** What a question needs of a graph, or nothing if that is the whole of it. */
export type ExcerptOf = (view: GraphView) => Snapshot | undefined;

interface Needs {
  signal?: AbortSignal;
  /** With this, only so much of a checkpoint is read. */
  excerptOf?: ExcerptOf;
}

async function readCheckpoint(
  path: string,
  excerptOf?: ExcerptOf,
  threads?: number,
): Promise<Snapshot> {
  const excerpt =
    excerptOf &&
    (await import('../../checkpoints/partial.js')).askCheckpoint(path, excerptOf, threads);
  return excerpt ?? (await import('../../checkpoints/snapshot.js')).loadSnapshot(path, threads);
}

/** Of a checkpoint, no edges are read. */
export async function openFigures(path: string, options: GraphOptions): Promise<Figures> {
  if (!isDatabase(path)) return (await openGraph(path, options)).view();
  const { askCheckpoint } = await import('../../checkpoints/partial.js');
  return askCheckpoint(path, (view) => view, options.threads);
}

/** The graph that the copy is made of is let go, if it is large. */
async function openCopy<Copy extends Structure>(
  path: string,
  options: GraphOptions,
  { signal, excerptOf }: Needs,
  building: BuildOptions,
  copyOf: (graph: Graph, crew: Crew) => Copy,
): Promise<Copy | Snapshot> {
  const { threads } = options;
  const copy = isDatabase(path)
    ? await readCheckpoint(path, excerptOf, threads)
    : await open(path, options, signal, building).then((graph) =>
        withCrew(graph.arena, { threads }, (crew) => copyOf(graph, crew)),
      );
  if (copy.neighbors.byteLength > LARGE_BYTES) await releaseGraph();
  return copy;
}

export function openSnapshot(
  path: string,
  options: GraphOptions,
  needs: Needs = {},
): Promise<Snapshot> {
  return openCopy(path, options, needs, {}, (graph, crew) => graph.snapshotBy(crew));
}

/** Quicker than a snapshot of an edge file, since no triangle is counted. */
export function openStructure(
  path: string,
  options: GraphOptions,
  needs: Needs = {},
): Promise<Structure> {
  const copyOf = (graph: Graph, crew: Crew): Structure => graph.structureBy(crew)[0];
  return openCopy(path, options, needs, { counted: false }, copyOf);
}

/** A smaller graph's memory is not worth a collection. */
const LARGE_BYTES = 2 ** 26;

/** The graph's memory is freed once its threads have ended and V8 has looked for garbage. */
async function releaseGraph(): Promise<void> {
  await crewsEnded();
  collectGarbage();
}

/** Also gives its records in order, as pairs of its vertices, the second complemented to remove. */
export async function openWithRecords(
  path: string,
  options: GraphOptions,
): Promise<{ graph: Structure; records: Int32Array[] }> {
  if (isDatabase(path)) {
    throw new UsageError(
      `${path} is a checkpoint, which does not keep the order of its edges. Give the edge file`,
    );
  }
  const records: Int32Array[] = [];
  const observer: MoveObserver = {
    mostRecords: Infinity,
    observe: ({ pairs }) => records.push(pairs),
  };
  const live = await open(path, options, undefined, { counted: false, observer });
  const [graph, order] = withCrew(live.arena, { threads: options.threads }, (crew) =>
    live.structureBy(crew),
  );
  const ranks = new Int32Array(order.length);
  order.forEach((vertex, rank) => (ranks[vertex] = rank));
  for (const pairs of records) {
    for (let i = 0; i < pairs.length; i++)
      pairs[i] = pairs[i] < 0 ? ~ranks[~pairs[i]] : ranks[pairs[i]];
  }
  return { graph, records };
}

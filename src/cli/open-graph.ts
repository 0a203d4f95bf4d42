// A `<graph>` argument: a checkpoint, or an edge file that is read on the spot.
import { isDatabase } from '../../checkpoints/identify.js';
import { readEdges } from '../../operators/readEdges.js';
import { Graph } from '../graph/graph.js';
import type { Snapshot, Structure } from '../graph/snapshot.js';
import { notice, showProgress } from '../output/progress.js';
import { withCrew } from '../parallel/crew.js';
import { buildGraph } from './build-graph.js';
import { type GraphOptions, inputOptionsOf } from './options.js';

async function open(
  path: string,
  options: GraphOptions,
  signal: AbortSignal | undefined,
  counted: boolean,
): Promise<Graph> {
  if (isDatabase(path))
    return (await import('../../checkpoints/reader.js')).loadGraph(path, options);
  const graph = new Graph();
  const progress = showProgress('reading', { quiet: options.quiet, unit: 'bytes' });
  const chunks = readEdges(path, {
    ...inputOptionsOf(options),
    threads: options.threads,
    signal,
    onNotice: (text) => notice(text, options),
    onProgress: ({ bytesRead, bytesTotal }) =>
      progress.update(bytesRead, bytesTotal, { records: graph.counters.records }),
  });
  await buildGraph(graph, chunks, { threads: options.threads, counted }).finally(progress.stop);
  signal?.throwIfAborted();
  return graph;
}

export function openGraph(path: string, options: GraphOptions): Promise<Graph> {
  return open(path, options, undefined, true);
}

export async function openSnapshot(
  path: string,
  options: GraphOptions,
  signal?: AbortSignal,
): Promise<Snapshot> {
  const graph = await open(path, options, signal, true);
  return withCrew(graph.arena, { threads: options.threads }, (crew) => graph.snapshotBy(crew));
}

/** Quicker than a snapshot of an edge file, since no triangle is counted. */
export async function openStructure(
  path: string,
  options: GraphOptions,
  signal?: AbortSignal,
): Promise<Structure> {
  const graph = await open(path, options, signal, false);
  return withCrew(graph.arena, { threads: options.threads }, (crew) => graph.structureBy(crew));
}

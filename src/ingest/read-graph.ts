// A graph by its name: a checkpoint, or edge files that are read on the spot.
import { isDatabase } from '../../checkpoints/identify.js';
import { readEdges } from '../../operators/readEdges.js';
import { Graph } from '../graph/graph.js';
import type { InputProgress, ReadOptions } from '../input/options.js';
import { type BuildOptions, buildGraph } from './build-graph.js';

export interface Reading extends Omit<ReadOptions, 'onProgress'> {
  onProgress?: (progress: InputProgress, records: number) => void;
}

/** Throws the reason of an aborted signal, as part of a graph would give wrong answers. */
export async function readGraph(
  inputs: readonly string[],
  reading: Reading,
  building: Omit<BuildOptions, 'threads'> = {},
): Promise<Graph> {
  const { threads, signal, onProgress } = reading;
  if (inputs.length === 1 && isDatabase(inputs[0])) {
    return (await import('../../checkpoints/reader.js')).loadGraph(inputs[0], { threads });
  }
  const graph = new Graph();
  const chunks = readEdges(inputs, {
    ...reading,
    lendsEnds: true,
    onProgress: (progress) => onProgress?.(progress, graph.counters.records),
  });
  await buildGraph(graph, chunks, { ...building, threads });
  signal?.throwIfAborted();
  return graph;
}

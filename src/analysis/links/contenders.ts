// Narrows a search to the vertices that could be in a pair of a given score.
import { shared } from '../../graph/shared-memory.js';
import type { Topology } from '../../graph/snapshot.js';
import { degreeOf } from './lists.js';
import { PairScorer } from './pair-scorer.js';
import { isWeighted } from './scores.js';
import type { Query } from './search.js';

/** Ceilings are summed and kept in single precision, which halves the memory read at random. */
const ROUNDING_ROOM = 1 + 2 ** -20;

/** For each vertex, a score that none of its pairs exceeds; 0 if it is in no ranked pair. */
export function scoreCeilings(query: Query): Float32Array {
  const { graph, score, minCommon, maxDegree } = query;
  const weights = isWeighted(score) ? weightsAsCommonNeighbor(query) : undefined;
  const perNeighbor = score === 'preferential-attachment' ? maxDegree : 1;
  const ceilings = new Float32Array(graph.vertexCount);
  for (let v = 0; v < graph.vertexCount; v++) {
    const degree = degreeOf(graph, v);
    if (degree < minCommon) continue;
    const total = weights ? sumOverNeighbors(graph, v, weights) : degree * perNeighbor;
    ceilings[v] = total * ROUNDING_ROOM;
  }
  return ceilings;
}

function weightsAsCommonNeighbor(query: Query): Float32Array {
  const { graph } = query;
  const scorer = new PairScorer(graph, query);
  const weights = new Float32Array(graph.vertexCount);
  for (let w = 0; w < graph.vertexCount; w++) {
    if (degreeOf(graph, w) >= 2) weights[w] = scorer.weights[scorer.weightSlot(w)];
  }
  return weights;
}

function sumOverNeighbors({ offsets, neighbors }: Topology, v: number, of: Float32Array): number {
  let sum = 0;
  for (let i = offsets[v], end = offsets[v + 1]; i < end; i++) sum += of[neighbors[i]];
  return sum;
}

/** The least and the greatest of the ceilings above 0. */
export function rangeOf(ceilings: Float32Array): [least: number, most: number] {
  let least = Infinity;
  let most = 0;
  for (let v = 0; v < ceilings.length; v++) {
    if (ceilings[v] > 0 && ceilings[v] < least) least = ceilings[v];
    if (ceilings[v] > most) most = ceilings[v];
  }
  return [least, most];
}

export function countReaching(ceilings: Float32Array, bar: number): number {
  let count = 0;
  for (let v = 0; v < ceilings.length; v++) if (ceilings[v] >= bar) count++;
  return count;
}

export function verticesReaching(ceilings: Float32Array, bar: number): Int32Array {
  const vertices = shared(Int32Array, countReaching(ceilings, bar));
  for (let v = 0, count = 0; v < ceilings.length; v++)
    if (ceilings[v] >= bar) vertices[count++] = v;
  return vertices;
}

/**
 * Each vertex's list of its neighbours among `vertices` (ascending). When that would be most of the
 * graph it is the graph itself, since the copy would cost more than it saves.
 */
export function listsWithin(graph: Topology, vertices: Int32Array): Topology {
  const { vertexCount } = graph;
  const total = vertices.reduce((sum, v) => sum + degreeOf(graph, v), 0);
  if (2 * total > graph.offsets[vertexCount]) return graph;

  const offsets = shared(Int32Array, vertexCount + 1);
  for (let k = 0; k < vertices.length; k++) countInto(offsets, graph, vertices[k]);
  for (let w = 0; w < vertexCount; w++) offsets[w + 1] += offsets[w];
  // Each offset now marks its list's end, and comes down to the start as the list fills backwards.
  const lists = { vertexCount, offsets, neighbors: shared(Int32Array, total) };
  for (let k = vertices.length - 1; k >= 0; k--) prependTo(lists, graph, vertices[k]);
  return lists;
}

function countInto(counts: Int32Array, { offsets, neighbors }: Topology, v: number): void {
  for (let i = offsets[v], end = offsets[v + 1]; i < end; i++) counts[neighbors[i]]++;
}

function prependTo(lists: Topology, { offsets, neighbors }: Topology, v: number): void {
  for (let i = offsets[v], end = offsets[v + 1]; i < end; i++) {
    lists.neighbors[--lists.offsets[neighbors[i]]] = v;
  }
}

import { shared } from '../../graph/memory/shared-memory.js';
import type { Topology } from '../../graph/snapshot.js';

export interface Subgraph extends Topology {
  /** What each vertex is in the whole graph, in rising order. */
  readonly originals: Int32Array;
}

/** A vertex, its neighbours and the edges among them. Its maximal cliques are the vertex's. */
export function subgraphAround(graph: Topology, center: number): Subgraph {
  const listOf = (v: number): Int32Array =>
    graph.neighbors.subarray(graph.offsets[v], graph.offsets[v + 1]);
  const vertexCount = listOf(center).length + 1;
  const originals = new Int32Array(vertexCount).fill(center);
  originals.set(listOf(center));
  originals.sort();

  // 1 + the vertex's number in the subgraph, or 0.
  const numbers = new Int32Array(graph.vertexCount);
  for (let v = 0; v < vertexCount; v++) numbers[originals[v]] = v + 1;

  const room = originals.reduce((sum, v) => sum + Math.min(vertexCount, listOf(v).length), 0);
  const offsets = shared(Int32Array, vertexCount + 1);
  const neighbors = shared(Int32Array, room);
  for (let v = 0, end = 0; v < vertexCount; v++) {
    const list = listOf(originals[v]);
    for (let i = 0; i < list.length; i++) {
      if (numbers[list[i]] !== 0) neighbors[end++] = numbers[list[i]] - 1;
    }
    offsets[v + 1] = end;
  }
  return { vertexCount, offsets, neighbors, originals };
}

// Small questions about ascending neighbour lists.
import { type Topology, degreeOf } from '../graph/snapshot.js';

export function maxDegreeOf(graph: Topology): number {
  let most = 0;
  for (let v = 0; v < graph.vertexCount; v++) most = Math.max(most, degreeOf(graph, v));
  return most;
}

/** The first position in `[start, end)` that holds `value` or more, or else `end`. */
export function lowerBound(list: Int32Array, start: number, end: number, value: number): number {
  let length = end - start;
  while (length > 1) {
    const half = length >> 1;
    // A mask instead of a branch, which would be mispredicted every other step.
    start += half & ((list[start + half - 1] - value) >> 31);
    length -= half;
  }
  return length === 1 && list[start] < value ? start + 1 : start;
}

export function areAdjacent({ offsets, neighbors }: Topology, u: number, v: number): boolean {
  const end = offsets[u + 1];
  const position = lowerBound(neighbors, offsets[u], end, v);
  return position < end && neighbors[position] === v;
}

import { IntList } from '../../graph/memory/int-list.js';
import { shared } from '../../graph/memory/shared-memory.js';
import type { Topology } from '../../graph/snapshot.js';
import { lowerBound } from '../lists.js';

/** Numbers the edges in id order: by their lesser end, and then by the greater. */
export class EdgeIndex {
  readonly edgeCount: number;
  /** The number of the first edge whose lesser end is this vertex, or a later one. */
  readonly firsts: Int32Array;
  private lastLesser = 0;

  constructor(readonly graph: Topology) {
    const { vertexCount, offsets, neighbors } = graph;
    const firsts = (this.firsts = shared(Int32Array, vertexCount + 1));
    for (let u = 0; u < vertexCount; u++) {
      const later = offsets[u + 1] - lowerBound(neighbors, offsets[u], offsets[u + 1], u);
      firsts[u + 1] = firsts[u] + later;
    }
    this.edgeCount = firsts[vertexCount];
  }

  lesserEnd(edge: number): number {
    const { firsts, lastLesser } = this;
    if (firsts[lastLesser] <= edge && edge < firsts[lastLesser + 1]) return lastLesser;
    return (this.lastLesser = lowerBound(firsts, 0, firsts.length, edge + 1) - 1);
  }

  greaterEnd(edge: number, lesser: number): number {
    return this.graph.neighbors[this.graph.offsets[lesser + 1] - this.firsts[lesser + 1] + edge];
  }

  /** Each once, in id order. */
  edgesAt(vertices: Int32Array): Int32Array {
    const { offsets, neighbors } = this.graph;
    const edges = new IntList();
    for (const vertex of vertices) {
      for (const other of neighbors.subarray(offsets[vertex], offsets[vertex + 1])) {
        const u = Math.min(vertex, other);
        const at = lowerBound(neighbors, offsets[u], offsets[u + 1], Math.max(vertex, other));
        edges.push(this.firsts[u + 1] - offsets[u + 1] + at);
      }
    }
    const sorted = edges.drain().sort();
    return sorted.filter((edge, i) => i === 0 || edge !== sorted[i - 1]);
  }
}

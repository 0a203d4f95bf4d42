// Read-only views of a graph. They are plain data in shared memory, so posting one to a worker
// copies nothing.
import type { IdTable } from './ids/id-table.js';
import type { Totals } from './report.js';

/**
 * Vertex v's neighbours are `neighbors[offsets[v] .. offsets[v + 1])`, ascending. Vertices are
 * numbered in id order, so nothing here depends on the order the edges came in.
 */
export interface Topology {
  readonly vertexCount: number;
  readonly offsets: Int32Array;
  readonly neighbors: Int32Array;
  /** Where this is part of a larger graph, the degrees in that. Some lists are then shorter. */
  readonly degrees?: Float64Array;
}

export function degreeOf({ offsets, degrees }: Topology, vertex: number): number {
  return degrees ? degrees[vertex] : offsets[vertex + 1] - offsets[vertex];
}

/** The vertices and edges alone: all that links, cliques and components need. */
export interface Structure extends Topology {
  readonly ids: IdTable;
}

/** The graph as it stood after `totals.records` records. */
export interface Snapshot extends Structure {
  /** Each vertex's triangle count. */
  readonly triangles: Float64Array;
  readonly totals: Totals;
}

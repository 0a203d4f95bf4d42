// The part of a graph's lists that a search needs, or all where a copy would cost more than it saves.
import { shared } from '../../../graph/memory/shared-memory.js';
import { type Topology, degreeOf } from '../../../graph/snapshot.js';

/** A part is copied only if this many times its entries fit in the graph. */
const LEAST_SHRINKAGE = 4;

/** The whole lists of the neighbours of `sources`, and no others. */
export function listsBeside(graph: Topology, sources: Int32Array): Topology {
  const { vertexCount, offsets: starts } = graph;
  const listOf = (v: number): Int32Array => graph.neighbors.subarray(starts[v], starts[v + 1]);
  const offsets = new Int32Array(vertexCount + 1);
  const kept: number[] = [];
  let total = 0;
  for (const source of sources) {
    for (const v of listOf(source)) {
      if (offsets[v + 1] > 0) continue;
      total += offsets[v + 1] = starts[v + 1] - starts[v];
      if (LEAST_SHRINKAGE * total > starts[vertexCount]) return graph;
      kept.push(v);
    }
  }
  accumulate(offsets);
  const neighbors = new Int32Array(total);
  for (const v of kept) neighbors.set(listOf(v), offsets[v]);
  return { vertexCount, offsets, neighbors };
}

/** Each vertex's list of its neighbours among `vertices`, which are ascending. */
export function listsWithin(graph: Topology, vertices: Int32Array): Topology {
  const { vertexCount } = graph;
  const total = vertices.reduce((sum, v) => sum + degreeOf(graph, v), 0);
  if (LEAST_SHRINKAGE * total > graph.offsets[vertexCount]) return graph;

  const offsets = shared(Int32Array, vertexCount + 1);
  for (let k = 0; k < vertices.length; k++) countInto(offsets, graph, vertices[k]);
  accumulate(offsets);
  // Each offset now marks its list's end, and comes down to the start as the list fills backwards.
  const lists = { vertexCount, offsets, neighbors: shared(Int32Array, total) };
  const places = new Int32Array(
    vertices.reduce((most, v) => Math.max(most, degreeOf(graph, v)), 0),
  );
  for (let k = vertices.length - 1; k >= 0; k--) prependTo(lists, graph, vertices[k], places);
  return lists;
}

function accumulate(counts: Int32Array): void {
  for (let i = 1; i < counts.length; i++) counts[i] += counts[i - 1];
}

function countInto(counts: Int32Array, { offsets, neighbors }: Topology, v: number): void {
  for (let i = offsets[v], end = offsets[v + 1]; i < end; i++) counts[neighbors[i]]++;
}

/** In two passes: a store whose address waits for a cache miss would hold up every later load. */
function prependTo(lists: Topology, graph: Topology, v: number, places: Int32Array): void {
  const start = graph.offsets[v];
  const degree = degreeOf(graph, v);
  for (let i = 0; i < degree; i++) places[i] = --lists.offsets[graph.neighbors[start + i]];
  for (let i = 0; i < degree; i++) lists.neighbors[places[i]] = v;
}

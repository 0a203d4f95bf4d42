// Connected components by union-find with the shortcut of Afforest (Sutton, Ben-Nun and Barak):
// a few edges of each vertex already join most of the largest component, and the other edges inside
// it need never be read. That leaves too little work to share between threads.
import { idOf } from '../graph/ids/id-table.js';
import type { Structure, Topology } from '../graph/snapshot.js';
import type { RunOptions } from '../parallel/tasks.js';
import { pagesOf } from './pages.js';

export interface ComponentRow {
  /** The component's least id. */
  component: string;
  vertices: number;
  edges: number;
}

export interface MembershipRow {
  vertex: string;
  component: string;
}

const SAMPLED_NEIGHBORS = 2;

// A parent is never greater than its child, so each root is the least vertex of its set.
function rootOf(parent: Int32Array, v: number): number {
  while (parent[v] !== v) v = parent[v] = parent[parent[v]];
  return v;
}

function join(parent: Int32Array, u: number, v: number): void {
  const a = rootOf(parent, u);
  const b = rootOf(parent, v);
  parent[Math.max(a, b)] = Math.min(a, b);
}

/** Points every vertex at its root, and returns the sets' sizes by root. */
function flatten(parent: Int32Array): Int32Array {
  const sizes = new Int32Array(parent.length);
  for (let v = 0; v < parent.length; v++) sizes[(parent[v] = parent[parent[v]])]++;
  return sizes;
}

function findComponents({ vertexCount, offsets, neighbors }: Topology): {
  least: Int32Array;
  sizes: Int32Array;
} {
  const parent = new Int32Array(vertexCount);
  for (let v = 0; v < vertexCount; v++) parent[v] = v;
  for (let v = 0; v < vertexCount; v++) {
    const end = Math.min(offsets[v + 1], offsets[v] + SAMPLED_NEIGHBORS);
    for (let at = offsets[v]; at < end; at++) join(parent, v, neighbors[at]);
  }
  const sizes = flatten(parent);
  let largest = 0;
  for (let v = 1; v < vertexCount; v++) if (sizes[v] > sizes[largest]) largest = v;

  // An edge that leaves the largest set is met from its other end.
  for (let v = 0; v < vertexCount; v++) {
    if (rootOf(parent, v) === rootOf(parent, largest)) continue;
    for (let at = offsets[v] + SAMPLED_NEIGHBORS; at < offsets[v + 1]; at++) {
      join(parent, v, neighbors[at]);
    }
  }
  return { least: parent, sizes: flatten(parent) };
}

/** Pages of the components, by falling vertex count and then in id order. */
export async function* listComponents(
  graph: Structure,
  options: RunOptions = {},
): AsyncGenerator<ComponentRow[], void> {
  const { vertexCount, offsets, ids } = graph;
  const { least, sizes } = findComponents(graph);
  const degreeSums = new Int32Array(vertexCount);
  const roots = new Int32Array(vertexCount);
  let count = 0;
  for (let v = 0; v < vertexCount; v++) {
    degreeSums[least[v]] += offsets[v + 1] - offsets[v];
    if (least[v] === v) roots[count++] = v;
  }
  roots.subarray(0, count).sort((u, v) => sizes[v] - sizes[u] || u - v);
  const rowOf = (v: number): ComponentRow => ({
    component: idOf(ids, v),
    vertices: sizes[v],
    edges: degreeSums[v] / 2,
  });
  yield* pagesOf(count, (i) => rowOf(roots[i]), options);
}

/** Pages of each vertex's component, in id order. */
export async function* componentsPerVertex(
  graph: Structure,
  options: RunOptions = {},
): AsyncGenerator<MembershipRow[], void> {
  const { least } = findComponents(graph);
  yield* pagesOf(
    graph.vertexCount,
    (v) => ({ vertex: idOf(graph.ids, v), component: idOf(graph.ids, least[v]) }),
    options,
  );
}

import { figuresIn, vertexRow } from '../analysis/figures.js';
import { idOf, requireVertex } from '../graph/ids/id-table.js';
import { type Snapshot, degreeOf } from '../graph/snapshot.js';
import type { Neighborhood } from './shapes.js';

/** A vertex with the `limit` neighbours that share the most triangles with it, ties in id order. */
export function neighborhood(snapshot: Snapshot, id: string, limit: number): Neighborhood {
  const { ids, offsets, neighbors, vertexCount } = snapshot;
  const listOf = (v: number): Int32Array => neighbors.subarray(offsets[v], offsets[v + 1]);
  const vertex = requireVertex(ids, id);
  const around = listOf(vertex);

  const isNeighbor = new Uint8Array(vertexCount);
  for (const v of around) isNeighbor[v] = 1;
  const common = around.map((v) => listOf(v).reduce((sum, w) => sum + isNeighbor[w], 0));
  const ranked = around.map((_, i) => i).sort((i, j) => common[j] - common[i] || i - j);
  const chosen = Array.from(ranked.subarray(0, limit));

  const positionOf = new Map(chosen.map((i, position) => [around[i], position]));
  const edges: Neighborhood['edges'] = [];
  for (const [v, from] of positionOf) {
    for (const w of listOf(v)) {
      const to = positionOf.get(w);
      if (to !== undefined && from < to) edges.push([from, to]);
    }
  }
  return {
    ...vertexRow(figuresIn(snapshot), vertex),
    neighbors: chosen.map((i) => ({
      vertex: idOf(ids, around[i]),
      degree: degreeOf(snapshot, around[i]),
      common: common[i],
    })),
    edges,
  };
}

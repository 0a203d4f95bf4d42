// Brings the counts up to date with edges that were just appended to, or removed from, the lists.
import type { Adjacency } from './adjacency.js';
import type { Graph } from './graph.js';
import type { Crew } from './kernels/index.js';
import { EDGES_PER_CHUNK } from './kernels/load-lists.js';
import { DEFERRED, TOUCHED, type Tally, addCorner } from './kernels/tally-triangles.js';

/** Visiting an edge's vertices at random costs about as much as sweeping this many in order. */
const VERTICES_SWEPT_PER_EDGE = 48;

/** `sign` is 1 after `append` and -1 after `remove`; either left its lengths in the scratch. */
export function updateCounts(
  { adjacency, counts, ids, scratch }: Graph,
  crew: Crew,
  edges: Int32Array,
  sign: 1 | -1,
): void {
  const { lengths, marks, tallies } = scratch;
  const { headers, slots } = adjacency;
  const count = edges.length / 2;
  const listsTouched = count < 64 || count * VERTICES_SWEPT_PER_EDGE < ids.slots;
  const job = { headers, slots, edges, lengths, count, listsTouched, marks, tallies };
  crew.run('tallyTriangles', job, Math.ceil(count / EDGES_PER_CHUNK));

  for (const { deferred, sizes } of tallies) {
    for (let k = 0; k < sizes[DEFERRED]; k++) {
      tallyAtHub(adjacency, edges, lengths, deferred[k], tallies[0]);
    }
  }

  const settle = (vertex: number): void => {
    let found = 0;
    for (let thread = 0; thread < tallies.length; thread++) {
      found += tallies[thread].triangles[vertex];
      tallies[thread].triangles[vertex] = 0;
    }
    counts.update(vertex, headers[2 * vertex + 1], sign * found);
  };
  if (listsTouched) {
    for (let i = 0; i < edges.length; i++) settle(edges[i]);
    for (const { touched, sizes } of tallies) {
      for (let k = 0; k < sizes[TOUCHED]; k++) settle(touched[k]);
    }
  } else {
    const found = tallies.map((tally) => tally.triangles);
    counts.sweep(crew, headers, found, sign);
  }
  for (const { sizes } of tallies) sizes[TOUCHED] = sizes[DEFERRED] = 0;
}

/** Tallies the edge at `i` by looking its shorter list up in the longer one's hash table. */
function tallyAtHub(
  { headers, slots, hubs }: Adjacency,
  edges: Int32Array,
  lengths: Int32Array,
  i: number,
  tally: Tally,
): void {
  const long = lengths[i] >= lengths[i + 1] ? i : i + 1;
  const hub = edges[long];
  const other = edges[long ^ 1];
  const table = hubs.covering(hub, slots, headers[2 * hub], lengths[long]);
  const start = headers[2 * other];
  let found = 0;
  for (let at = start; at < start + lengths[long ^ 1]; at++) {
    const position = table.get(slots[at]);
    if (position < 0 || position >= lengths[long]) continue;
    addCorner(tally, slots[at]);
    found++;
  }
  tally.triangles[hub] += found;
  tally.triangles[other] += found;
}

// Copies the surroundings of some vertices, at a cost that follows their lists. The copy is a
// snapshot like any other, but that its vertices carry their degrees in the whole graph.
import type { Counts } from './counts/counts.js';
import { type IdOrder, copyIds } from './ids/id-order.js';
import type { Ids } from './ids/ids.js';
import type { Crew } from './kernels/binding.js';
import type { Adjacency } from './lists/adjacency.js';
import { IntList } from './memory/int-list.js';
import { grown, shared } from './memory/shared-memory.js';
import type { Snapshot, Topology } from './snapshot.js';

export interface Scope {
  readonly centers: Int32Array;
  /** How far from a center a vertex may be. */
  readonly hops: number;
  /** An edge is kept if it has an end that is nearer than this: `hops`, or one more. */
  readonly edgeHops: number;
  /** Wanted for their figures alone. */
  readonly others?: Int32Array;
}

export interface ExcerptOptions {
  /** The most vertices and list entries to read. */
  readonly most: number;
  /** Told of the vertices whose lists are about to be read. */
  loadLists?(vertices: Int32Array): void;
}

export type Excerpt = Omit<Snapshot, 'totals'>;

export class ExcerptMaker {
  /** For each member, 1 + its number in the excerpt. All are 0 between excerpts. */
  private numbers: Int32Array = shared(Int32Array, 0);
  private readonly members = new IntList();

  constructor(
    private readonly ids: Ids,
    private readonly adjacency: Adjacency,
    private readonly counts: Counts,
    private readonly idOrder: IdOrder,
  ) {}

  /** Nothing if there is more than `most` to read. */
  take(crew: Crew, scope: Scope, options: ExcerptOptions): Excerpt | undefined {
    this.numbers = grown(this.numbers, this.ids.slots);
    try {
      const innerCount = this.gather(scope, options);
      return innerCount === undefined ? undefined : this.copy(crew, innerCount);
    } finally {
      for (const vertex of this.members.drain()) this.numbers[vertex] = 0;
    }
  }

  private enlist(vertices: Int32Array): void {
    const { numbers, members } = this;
    for (let i = 0; i < vertices.length; i++) {
      if (numbers[vertices[i]] !== 0) continue;
      members.push(vertices[i]);
      numbers[vertices[i]] = 1;
    }
  }

  /** Lists the members, and returns how many of the first are inner ones, whose lists are read. */
  private gather(scope: Scope, { most, loadLists }: ExcerptOptions): number | undefined {
    const { members, counts, adjacency } = this;
    let work = scope.centers.length + (scope.others?.length ?? 0);
    if (work > most) return undefined;
    this.enlist(scope.centers);
    let innerCount = 0;
    for (let hop = 0; hop < scope.edgeHops; hop++) {
      const ring = members.items.subarray(innerCount, members.length);
      for (const vertex of ring) work += counts.degree(vertex);
      if (work > most) return undefined;
      innerCount = members.length;
      loadLists?.(ring);
      if (hop < scope.hops) for (const vertex of ring) this.enlist(adjacency.neighbors(vertex));
    }
    if (scope.others) this.enlist(scope.others);
    return innerCount;
  }

  private copy(crew: Crew, innerCount: number): Excerpt {
    const { members, numbers, counts } = this;
    const order = this.idOrder.sort(crew, members.items.subarray(0, members.length));
    const degrees = shared(Float64Array, order.length);
    const triangles = shared(Float64Array, order.length);
    for (let v = 0; v < order.length; v++) {
      numbers[order[v]] = v + 1;
      degrees[v] = counts.degree(order[v]);
      triangles[v] = counts.triangles(order[v]);
    }
    const inner = members.items.slice(0, innerCount).map((vertex) => numbers[vertex] - 1);
    const lists = this.copyLists(order, inner.sort());
    return { ...lists, degrees, triangles, ids: copyIds(this.ids, order) };
  }

  /** An outer vertex's list is its inner neighbours, which it is given in rising order. */
  private copyLists(order: Int32Array, inner: Int32Array): Topology {
    const { numbers, adjacency } = this;
    const vertexCount = order.length;
    const isInner = new Uint8Array(vertexCount);
    for (const u of inner) isInner[u] = 1;
    const forEachEntry = (visit: (owner: number, neighbor: number) => void): void => {
      for (const u of inner) {
        const list = adjacency.neighbors(order[u]);
        for (let i = 0; i < list.length; i++) {
          const v = numbers[list[i]] - 1;
          if (v < 0) continue;
          visit(u, v);
          if (!isInner[v]) visit(v, u);
        }
      }
    };

    const offsets = shared(Int32Array, vertexCount + 1);
    forEachEntry((owner) => offsets[owner + 1]++);
    for (let v = 0; v < vertexCount; v++) offsets[v + 1] += offsets[v];
    const neighbors = shared(Int32Array, offsets[vertexCount]);
    const ends = offsets.slice();
    forEachEntry((owner, neighbor) => (neighbors[ends[owner]++] = neighbor));
    for (const u of inner) neighbors.subarray(offsets[u], offsets[u + 1]).sort();
    return { vertexCount, offsets, neighbors };
  }
}

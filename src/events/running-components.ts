// The components of a graph that only grows, kept up move by move: union by size, with path halving.
import { MOVES_PER_STRETCH } from '../graph/kernels/layout.js';
import type { Adjacency } from '../graph/lists/adjacency.js';
import { grown, shared } from '../graph/memory/shared-memory.js';

export class RunningComponents {
  // Just before each move of the last stretch.
  readonly sizes = new Int32Array(2 * MOVES_PER_STRETCH);
  readonly areJoined = new Uint8Array(MOVES_PER_STRETCH);

  /** A vertex's parent, complemented; at a root, how many others its component has. */
  private links: Int32Array;

  /** A checkpoint has no components: they are found again from its edges. */
  constructor(adjacency: Adjacency, vertexSlots: number) {
    this.links = shared(Int32Array, vertexSlots);
    for (let u = 0; u < vertexSlots; u++) {
      if (adjacency.degree(u) === 0) continue;
      const neighbors = adjacency.neighbors(u);
      for (let i = 0; i < neighbors.length; i++) {
        if (neighbors[i] < u) this.join(this.rootOf(u), this.rootOf(neighbors[i]));
      }
    }
  }

  fit(vertexSlots: number): void {
    this.links = grown(this.links, vertexSlots);
  }

  advance(pairs: Int32Array): void {
    const { links, sizes, areJoined } = this;
    // Only to load them, in a loop whose cache misses overlap.
    for (let end = 0; end < pairs.length; end++) sizes[end] = links[pairs[end]];
    for (let i = 0; 2 * i < pairs.length; i++) {
      const ofU = this.rootOf(pairs[2 * i]);
      const ofV = this.rootOf(pairs[2 * i + 1]);
      sizes[2 * i] = links[ofU] + 1;
      sizes[2 * i + 1] = links[ofV] + 1;
      areJoined[i] = Number(ofU === ofV);
      this.join(ofU, ofV);
    }
  }

  private rootOf(vertex: number): number {
    const { links } = this;
    while (links[vertex] < 0) {
      const above = links[~links[vertex]];
      if (above < 0) links[vertex] = above;
      vertex = ~links[vertex];
    }
    return vertex;
  }

  private join(one: number, other: number): void {
    if (one === other) return;
    const { links } = this;
    const larger = links[one] >= links[other] ? one : other;
    const smaller = one ^ other ^ larger;
    links[larger] += links[smaller] + 1;
    links[smaller] = ~larger;
  }
}

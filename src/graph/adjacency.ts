// Unsorted neighbour lists that change only at their ends.
//
// Edges come as pairs in one array: `edges[2i]` and `edges[2i + 1]`. Both `append` and `remove`
// write `lengths` in the same shape, such that the first `lengths[2i]` and `lengths[2i + 1]`
// entries of edge i's two lists are its ends' neighbours in the graph of the old edges plus the
// batch's edges before i. Counting can then read any edge's triangles in any order, on any thread.
import type { Arena } from './arena.js';
import { claimMemory } from './budget.js';
import { HUB_DEGREE, HubIndex } from './hub-index.js';
import { appendEnds } from './kernels/append-edges.js';
import type { Crew } from './kernels/index.js';
import { loadListEnds } from './kernels/load-lists.js';
import { CAPACITY, ListPool, PARTITIONS, classFor } from './list-pool.js';
import { BLOCK } from './prefetch.js';

/** Vertex v's list starts at `slots[headers[2v]]`, and its degree is `headers[2v + 1]`. */
export interface Lists {
  readonly headers: Int32Array;
  readonly slots: Int32Array;
}

/** Free blocks smaller than this in all are not worth repacking for. */
const MIN_REPACK_SLOTS = 2 ** 16;

/** Fewer edges are appended sooner than other threads could join in. */
const MIN_SHARED_EDGES = 2 ** 13;

export class Adjacency implements Lists {
  headers: Int32Array;
  /** The size class of each vertex's block. */
  classes: Uint8Array;
  edgeCount = 0;
  readonly hubs = new HubIndex();
  readonly pool: ListPool;
  private vertexSlots = 0;
  private readonly stops: Int32Array;

  constructor(
    private readonly arena: Arena,
    maxSlots?: number,
  ) {
    this.headers = arena.take(Int32Array, 0);
    this.classes = arena.take(Uint8Array, 0);
    this.stops = arena.take(Int32Array, PARTITIONS);
    this.pool = new ListPool(arena, maxSlots);
  }

  get slots(): Int32Array {
    return this.pool.slots;
  }

  degree(vertex: number): number {
    return this.headers[2 * vertex + 1];
  }

  neighbors(vertex: number): Int32Array {
    const start = this.headers[2 * vertex];
    return this.slots.subarray(start, start + this.degree(vertex));
  }

  fit(vertexSlots: number): void {
    this.vertexSlots = vertexSlots;
    this.headers = this.arena.grown(this.headers, 2 * vertexSlots);
    this.classes = this.arena.grown(this.classes, vertexSlots);
  }

  /** Gives each list, all empty so far, room for the length it is known to reach. */
  reserve(degrees: Int32Array): void {
    const { headers, classes, vertexSlots } = this;
    const blocks = new Int32Array(CAPACITY.length);
    for (let v = 0; v < vertexSlots; v++) blocks[(classes[v] = classFor(degrees[v]))]++;
    const next = blocks.map((count, sizeClass) => this.pool.takeRow(sizeClass, count));
    for (let v = 0; v < vertexSlots; v++) {
      const sizeClass = classes[v];
      headers[2 * v] = next[sizeClass];
      next[sizeClass] += CAPACITY[sizeClass];
    }
  }

  enlarge(vertex: number): void {
    this.move(vertex, this.classes[vertex] + 1);
  }

  /** Adds edges that are not there yet. Both arrays are the arena's. */
  append(crew: Crew, edges: Int32Array, count: number, lengths: Int32Array): void {
    // No more shares than threads: each makes its own pass over the same lines of `lengths`.
    const shares = 2 ** Math.ceil(Math.log2(Math.min(crew.threads, PARTITIONS)));
    this.appendInShares(crew, shares, edges, count, lengths);
  }

  /** `append` for edges that need no counting, while this thread first does something else. */
  restore(crew: Crew, edges: Int32Array, meanwhile?: () => void): void {
    this.appendInShares(crew, PARTITIONS, edges, edges.length / 2, undefined, meanwhile);
  }

  private appendInShares(
    crew: Crew,
    mostShares: number,
    edges: Int32Array,
    count: number,
    lengths: Int32Array | undefined,
    meanwhile?: () => void,
  ): void {
    this.edgeCount += count;
    if (!this.arena.memory) {
      meanwhile?.();
      return appendEnds(this, edges, lengths, 0, 2 * count);
    }
    const { headers, classes, stops } = this;
    const { capacities, ledger } = this.pool;
    const shares = count < MIN_SHARED_EDGES ? 1 : mostShares;
    this.pool.markEnd();
    const job = { headers, classes, capacities, ledger, edges, lengths, count, shares, stops };
    crew.run('appendEdges', job, shares, meanwhile);
    // A share stops short when the arena is full. The portable loop can move the pool out of it.
    for (let share = 0; share < shares; share++) {
      appendEnds(this, edges, lengths, stops[share], 2 * count, share, shares);
    }
  }

  /**
   * Takes out edges that are there, as `append` run backwards: each is swapped to just past its
   * lists' ends, where counting can still see it. Call `tidy` before the next change.
   */
  remove(edges: Int32Array, count: number, lengths: Int32Array): void {
    for (let end = 2 * count; end > 0; end -= 2 * BLOCK) {
      const start = Math.max(0, end - 2 * BLOCK);
      loadListEnds(this, edges, start, end);
      for (let i = end - 1; i >= start; i--) lengths[i] = this.swapOut(edges[i], edges[i ^ 1]);
    }
    this.edgeCount -= count;
  }

  /** Gives back the room of the edges that `remove` took out. */
  tidy(edges: Int32Array, count: number, lengths: Int32Array): void {
    const { headers, classes } = this;
    for (let i = 0; i < 2 * count; i++) {
      if (lengths[i] < HUB_DEGREE - 1) continue;
      const u = edges[i];
      this.hubs.truncate(u, this.slots, headers[2 * u], headers[2 * u + 1]);
    }
    for (let i = 0; i < 2 * count; i++) {
      const u = edges[i];
      const degree = headers[2 * u + 1];
      // Shrinking only at a quarter keeps a list that hovers near a boundary from moving often.
      if (4 * degree >= CAPACITY[classes[u]]) continue;
      if (degree >= HUB_DEGREE) this.hubs.drop(u);
      this.move(u, classFor(2 * degree));
    }
    const { free, used } = this.pool;
    if (free > MIN_REPACK_SLOTS + this.vertexSlots && 4 * free > 3 * used) this.repack();
  }

  /** Returns u's new degree. */
  private swapOut(u: number, v: number): number {
    const { headers, slots } = this;
    const start = headers[2 * u];
    const last = headers[2 * u + 1] - 1;
    const lastNeighbor = slots[start + last];
    let position = last;
    if (last + 1 < HUB_DEGREE) {
      while (position > 0 && slots[start + position] !== v) position--;
    } else {
      const table = this.hubs.covering(u, slots, start, last + 1);
      const slot = table.first(v);
      position = table.valueAt(slot);
      table.setValueAt(table.first(lastNeighbor), position);
      table.setValueAt(slot, last);
      // Scans take over from here, and would not keep the table true.
      if (last < HUB_DEGREE) this.hubs.drop(u);
    }
    slots[start + position] = lastNeighbor;
    slots[start + last] = v;
    headers[2 * u + 1] = last;
    return last;
  }

  private move(vertex: number, sizeClass: number): void {
    const from = this.headers[2 * vertex];
    const to = this.pool.take(vertex, sizeClass);
    const { slots } = this;
    for (let i = 0, degree = this.degree(vertex); i < degree; i++) slots[to + i] = slots[from + i];
    this.pool.give(vertex, from, this.classes[vertex]);
    this.headers[2 * vertex] = to;
    this.classes[vertex] = sizeClass;
  }

  /** Free blocks serve only their own class, so a graph that changes shape is laid out anew. */
  private repack(): void {
    claimMemory(8 * this.edgeCount);
    const entries = new Int32Array(2 * this.edgeCount);
    for (let v = 0, at = 0; v < this.vertexSlots; at += this.degree(v++)) {
      if (this.degree(v) > 0) entries.set(this.neighbors(v), at);
    }
    this.pool.clear();
    for (let v = 0, at = 0; v < this.vertexSlots; at += this.degree(v++)) {
      const start = (this.headers[2 * v] = this.pool.take(v, this.classes[v]));
      for (let i = 0; i < this.degree(v); i++) this.slots[start + i] = entries[at + i];
    }
  }
}

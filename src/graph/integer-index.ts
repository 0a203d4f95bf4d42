import type { Arena } from './arena.js';
import { IntTable } from './int-table.js';

/** A plain array serves the ids below some bound if at least one in this many is in use. */
const MAX_SPARSENESS = 8;

/** Finds the vertex of a small integer id. Its size follows how many ids there are. */
export class IntegerIndex {
  /** Vertex + 1 for the ids below `bound`. */
  direct: Int32Array;
  bound = 1024;
  readonly sparse: IntTable;

  constructor(private readonly arena: Arena) {
    this.direct = arena.take(Int32Array, this.bound);
    this.sparse = new IntTable(0, arena);
  }

  /** Loads what `get` will need. */
  touch(id: number): number {
    return id < this.bound ? this.direct[id] : this.sparse.touch(id);
  }

  get(id: number): number {
    return id < this.bound ? this.direct[id] - 1 : this.sparse.get(id);
  }

  insert(id: number, vertex: number): void {
    if (id < this.bound) this.direct[id] = vertex + 1;
    else this.sparse.insert(id, vertex);
  }

  delete(id: number, vertex: number): void {
    if (id < this.bound) this.direct[id] = 0;
    else this.sparse.delete(id, vertex);
  }

  /** Indexes each vertex's id (negative: none), choosing the direct bound anew. */
  rebuild(ids: Int32Array): void {
    const idsOfWidth = new Int32Array(32);
    let total = 0;
    for (let vertex = 0; vertex < ids.length; vertex++) {
      if (ids[vertex] < 0) continue;
      idsOfWidth[32 - Math.clz32(ids[vertex])]++;
      total++;
    }
    let bound = 0;
    let covered = 0;
    for (let width = 0, below = 0; width <= 30; width++) {
      below += idsOfWidth[width];
      if (width > 10 && below * MAX_SPARSENESS < 2 ** width) continue;
      bound = 2 ** width;
      covered = below;
    }
    this.direct.fill(0, 0, this.bound);
    this.direct = this.arena.grown(this.direct, bound);
    this.bound = bound;
    // Room in proportion to all vertices keeps rebuilds rare when few ids are sparse.
    this.sparse.reset(Math.max(total - covered, ids.length >> 4));
    for (let vertex = 0; vertex < ids.length; vertex++) {
      if (ids[vertex] >= 0) this.insert(ids[vertex], vertex);
    }
  }
}

import { Slot } from '../kernels/layout.js';
import type { Arena } from '../memory/arena.js';
import { claimMemory } from '../memory/budget.js';
import { IntTable } from '../memory/int-table.js';
import { Region } from '../memory/region.js';

/** A plain array serves the ids below some bound if at least one in this many is in use. */
const MAX_SPARSENESS = 8;
const MIN_BOUND_BITS = 10;

/** Where the kernels find the vertex of a small integer id. Its size follows how many there are. */
export class IntegerIndex {
  bound = 0;
  readonly sparse: IntTable;
  private readonly direct: Region<Int32Array>;

  constructor(private readonly arena: Arena) {
    this.direct = new Region(arena, Int32Array, Slot.Direct);
    this.sparse = new IntTable(arena, Slot.SparseTable);
    this.rebuild(new Int32Array(0));
  }

  /** Indexes each vertex's id (negative: none), choosing the bound anew. */
  rebuild(keys: Int32Array): void {
    const idsOfWidth = new Int32Array(33);
    for (let vertex = 0; vertex < keys.length; vertex++)
      idsOfWidth[32 - Math.clz32(keys[vertex])]++;
    const total = keys.length - idsOfWidth[32];
    const oldBound = this.bound;
    let covered = 0;
    for (let width = 0, below = 0; width <= 30; width++) {
      below += idsOfWidth[width];
      if (width > MIN_BOUND_BITS && below * MAX_SPARSENESS < 2 ** width) continue;
      this.bound = 2 ** width;
      covered = below;
    }
    claimMemory(4 * covered);
    if (this.bound < this.direct.items.length) this.direct.items.fill(0, 0, oldBound);
    else this.direct.replace(this.bound + 1);
    this.arena.board[Slot.DirectBound] = this.bound;
    // Room in proportion to all vertices keeps rebuilds rare when few ids are sparse.
    this.sparse.reset(Math.max(total - covered, keys.length >> 4));
    this.arena.kernels.indexIntegers();
  }
}

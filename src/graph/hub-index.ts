import { IntTable } from './int-table.js';

/** Below this degree, scanning a list is about as quick as keeping a hash table of it. */
export const HUB_DEGREE = 512;

/**
 * Where each neighbour stands in a hub's list, so that a small change to a hub does not scan it.
 * A table covers a prefix of its list. It is made, and caught up with appends, only when asked for.
 */
export class HubIndex {
  private readonly tables = new Map<number, IntTable>();

  /** The hub's table, covering at least the `length` neighbours at `slots[start ..]`. */
  covering(hub: number, slots: Int32Array, start: number, length: number): IntTable {
    let table = this.tables.get(hub);
    if (!table) this.tables.set(hub, (table = new IntTable(length)));
    while (table.size < length) table.insert(slots[start + table.size], table.size);
    return table;
  }

  /** Forgets the neighbours past `length`, which must still be in `slots`. */
  truncate(hub: number, slots: Int32Array, start: number, length: number): void {
    if (length < HUB_DEGREE) this.drop(hub);
    const table = this.tables.get(hub);
    while (table && table.size > length) {
      table.delete(slots[start + table.size - 1], table.size - 1);
    }
  }

  drop(hub: number): void {
    this.tables.delete(hub);
  }
}

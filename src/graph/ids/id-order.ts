// Puts vertices in id order, and copies their ids out.
import type { Crew } from '../kernels/binding.js';
import { Slot, SortField, VACANT } from '../kernels/layout.js';
import type { PairSorter } from '../lists/sort-pairs.js';
import type { Arena } from '../memory/arena.js';
import { Region } from '../memory/region.js';
import { shared } from '../memory/shared-memory.js';
import type { IdTable } from './id-table.js';
import type { Ids } from './ids.js';

export class IdOrder {
  /** Room for sorting, and then for whatever the caller ranks. */
  readonly ranks: Region<Int32Array>;
  private readonly order: Region<Int32Array>;

  constructor(
    arena: Arena,
    private readonly ids: Ids,
    private readonly sorter: PairSorter,
  ) {
    this.order = new Region(arena, Int32Array, Slot.Order);
    this.ranks = new Region(arena, Int32Array, Slot.Ranks);
  }

  /** These vertices, or else all. The result is good until the next call. */
  sort(crew: Crew, vertices?: Int32Array): Int32Array {
    const { keys, slots, texts } = this.ids;
    const length = vertices?.length ?? slots;
    const pairs = this.order.fit(2 * length, 0);
    const named = shared(Int32Array, length);
    let integers = 0;
    let names = 0;
    let largest = 0;
    for (let i = 0; i < length; i++) {
      const vertex = vertices ? vertices[i] : i;
      const key = keys[vertex];
      if (key >= 0) {
        pairs[2 * integers] = key;
        pairs[2 * integers++ + 1] = vertex;
        if (key > largest) largest = key;
      } else if (key !== VACANT) {
        named[names++] = vertex;
      }
    }
    this.ranks.fit(2 * length, 0);
    this.sorter.sort(crew, [this.order, this.ranks], integers, SortField.First, largest + 1);
    const sorted = this.order.items;
    for (let i = 0; i < integers; i++) sorted[i] = sorted[2 * i + 1];
    const byText = (u: number, v: number): number => texts.compare(~keys[u], ~keys[v]);
    sorted.set(named.subarray(0, names).sort(byText), integers);
    return sorted.subarray(0, integers + names);
  }
}

/** The ids of vertices that are in id order. */
export function copyIds({ keys, texts }: Ids, order: Int32Array): IdTable {
  let integerCount = order.length;
  let textBytes = 0;
  while (integerCount > 0 && keys[order[integerCount - 1]] < 0) {
    textBytes += texts.lengthOf(~keys[order[--integerCount]]);
  }
  const integers = shared(Int32Array, integerCount);
  for (let v = 0; v < integerCount; v++) integers[v] = keys[order[v]];
  const text = shared(Uint8Array, textBytes);
  const textOffsets = shared(Uint32Array, order.length - integerCount + 1);
  for (let k = 0; integerCount + k < order.length; k++) {
    textOffsets[k + 1] = texts.copy(~keys[order[integerCount + k]], text, textOffsets[k]);
  }
  return { integers, text, textOffsets };
}

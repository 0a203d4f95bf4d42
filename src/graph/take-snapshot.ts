// Copies the live graph into its read-only form: numbered in id order, with sorted lists.
import type { Adjacency } from './adjacency.js';
import type { IdTable } from './id-table.js';
import { type Ids, VACANT } from './ids.js';
import { PORTABLE } from './kernels/index.js';
import { loadLists } from './kernels/load-lists.js';
import { BLOCK } from './prefetch.js';
import { shared } from './shared-memory.js';
import type { Structure } from './snapshot.js';
import { sortPairs } from './sort-pairs.js';

/** The live vertices in id order. */
export function verticesInIdOrder({ keys, slots, count, texts }: Ids): Int32Array {
  const order = new Int32Array(count);
  const pairs = new Int32Array(2 * count);
  let integers = 0;
  let firstText = count;
  let largest = 0;
  for (let vertex = 0; vertex < slots; vertex++) {
    const key = keys[vertex];
    if (key >= 0) {
      pairs[2 * integers] = key;
      pairs[2 * integers++ + 1] = vertex;
      if (key > largest) largest = key;
    } else if (key !== VACANT) {
      order[--firstText] = vertex;
    }
  }

  const sorted = sortPairs(PORTABLE, pairs, new Int32Array(2 * integers), integers, 0, largest + 1);
  for (let i = 0; i < integers; i++) order[i] = sorted[2 * i + 1];
  order.subarray(firstText).sort((u, v) => texts.compare(~keys[u], ~keys[v]));
  return order;
}

export function takeStructure(ids: Ids, adjacency: Adjacency, order: Int32Array): Structure {
  const vertexCount = order.length;
  const offsets = shared(Int32Array, vertexCount + 1);
  const cursors = new Int32Array(ids.slots);
  for (let v = 0; v < vertexCount; v++) {
    cursors[order[v]] = offsets[v];
    offsets[v + 1] = offsets[v] + adjacency.degree(order[v]);
  }
  const neighbors = shared(Int32Array, offsets[vertexCount]);
  const announcer = new Announcer(cursors, neighbors);
  for (let from = 0; from < vertexCount; from += BLOCK) {
    const to = Math.min(vertexCount, from + BLOCK);
    loadLists(adjacency, order, from, to, 1);
    for (let v = from; v < to; v++) announcer.announce(v, adjacency, order[v]);
  }
  announcer.deliver();
  return { vertexCount, offsets, neighbors, ids: takeIds(ids, order) };
}

/** Entries written at a time. */
const DELIVERY = 512;

/**
 * Each vertex in turn adds itself to its neighbours' lists, which so come out sorted. Places are
 * found for many entries before any is written: a store whose address is still being loaded would
 * hold up the loads after it.
 */
class Announcer {
  private readonly receivers = new Int32Array(DELIVERY);
  private readonly senders = new Int32Array(DELIVERY);
  private size = 0;

  constructor(
    private readonly cursors: Int32Array,
    private readonly neighbors: Int32Array,
  ) {}

  announce(v: number, { headers, slots }: Adjacency, vertex: number): void {
    const { receivers, senders } = this;
    for (let i = headers[2 * vertex], end = i + headers[2 * vertex + 1]; i < end;) {
      const stop = Math.min(end, i + DELIVERY - this.size);
      let { size } = this;
      for (; i < stop; i++, size++) {
        receivers[size] = slots[i];
        senders[size] = v;
      }
      this.size = size;
      if (size === DELIVERY) this.deliver();
    }
  }

  deliver(): void {
    const { receivers: places, senders, cursors, neighbors, size } = this;
    let i = 0;
    for (; i + 4 <= size; i += 4) {
      places[i] = cursors[places[i]]++;
      places[i + 1] = cursors[places[i + 1]]++;
      places[i + 2] = cursors[places[i + 2]]++;
      places[i + 3] = cursors[places[i + 3]]++;
    }
    for (; i < size; i++) places[i] = cursors[places[i]]++;
    for (i = 0; i < size; i++) neighbors[places[i]] = senders[i];
    this.size = 0;
  }
}

function takeIds({ keys, texts }: Ids, order: Int32Array): IdTable {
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

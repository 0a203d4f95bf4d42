// Copies the live graph into its read-only form: numbered in id order, with sorted lists.
import type { Graph } from './graph.js';
import type { IdTable } from './id-table.js';
import { type Ids, VACANT } from './ids.js';
import { LISTS_PER_CHUNK, STAGED_ENTRIES } from './kernels/copy-lists.js';
import type { Crew } from './kernels/index.js';
import { LINE } from './prefetch.js';
import { shared } from './shared-memory.js';
import type { Structure } from './snapshot.js';
import { sortPairs } from './sort-pairs.js';

/** The live vertices in id order. It lies in the scratch, until the next snapshot. */
export function verticesInIdOrder({ ids, arena, scratch }: Graph): Int32Array {
  const { keys, slots, count, texts } = ids;
  const pairs = (scratch.order = arena.grown(scratch.order, 2 * slots));
  const spare = (scratch.ranks = arena.grown(scratch.ranks, 2 * slots));
  const named = shared(Int32Array, count);
  let integers = 0;
  let names = 0;
  let largest = 0;
  for (let vertex = 0; vertex < slots; vertex++) {
    const key = keys[vertex];
    if (key >= 0) {
      pairs[2 * integers] = key;
      pairs[2 * integers++ + 1] = vertex;
      if (key > largest) largest = key;
    } else if (key !== VACANT) {
      named[names++] = vertex;
    }
  }
  const sorted = sortPairs(arena.kernels, pairs, spare, integers, 0, largest + 1);
  const order = pairs.subarray(0, count);
  for (let i = 0; i < integers; i++) order[i] = sorted[2 * i + 1];
  const byText = (u: number, v: number): number => texts.compare(~keys[u], ~keys[v]);
  order.set(named.subarray(0, names).sort(byText), integers);
  return order;
}

export function takeStructure(graph: Graph, crew: Crew, order: Int32Array): Structure {
  const { headers, slots } = graph.adjacency;
  const { ranks } = graph.scratch;
  const vertexCount = order.length;
  const offsets = shared(Int32Array, vertexCount + 1);
  for (let v = 0; v < vertexCount; v++) offsets[v + 1] = headers[2 * order[v] + 1];
  let longest = 0;
  for (let v = 0; v < vertexCount; v++) {
    ranks[order[v]] = v;
    longest = Math.max(longest, offsets[v + 1]);
    offsets[v + 1] += offsets[v];
  }
  const neighbors = shared(Int32Array, offsets[vertexCount]);
  const staging = graph.scratch.stagingFor(2 * (STAGED_ENTRIES + longest + LINE));
  const job = { headers, slots, order, ranks, offsets, neighbors, staging };
  crew.run('copyLists', job, Math.ceil(vertexCount / LISTS_PER_CHUNK));
  return { vertexCount, offsets, neighbors, ids: takeIds(graph.ids, order) };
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

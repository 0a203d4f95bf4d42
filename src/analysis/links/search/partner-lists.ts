// Each vertex's list of the neighbours that may be partners, in a memory where kernels can walk them.
import { type JobKernels, bindKernels } from '../../../graph/kernels/binding.js';
import { ADDRESS_SHIFT, MAX_THREADS } from '../../../graph/kernels/layout.js';
import { threadSlot } from '../../../graph/memory/arena.js';
import { type Topology, degreeOf } from '../../../graph/snapshot.js';
import { type WasmMemory, type WasmModule, lazyModule } from '../../../wasm/module.js';
import { AnalysisWorkshop, MAX_ARRAY_BYTES, bytesOfArray } from '../../workshop.js';
import { goesByDegree, isWeighted } from '../scores.js';
import { Weights } from '../weights.js';
import { Header, MOST_SHORT_DEGREE, OwnSlot, WalkSlot } from './layout.js';
import type { Query } from './query.js';
import base64 from './wasm.generated.js';

/** assembly/ documents each. */
export interface WalkKernels extends JobKernels<never> {
  loadLists(degree: number): number;
  selectStretch(size: number, first: number, end: number, tier: number, spare: number): number;
  findOnLists(size: number, partner: number): number;
  nextOfDegree(place: number, end: number, least: number, most: number): number;
  tally(count: number, scale: number, bar: number, leastLists: 1 | 2): number;
}

/** Plain data, which can cross to a worker. */
export interface PartnerLists {
  readonly module: WasmModule;
  readonly memory: WasmMemory;
  /** Where the entries lie. A view of them might be cut short on its way. */
  readonly entries: readonly [byteOffset: number, length: number];
  /** So many threads can search at once. Their scratch lies end to end, from `firstScratch` on. */
  readonly threads: number;
  readonly firstScratch: number;
}

/** One thread's way into the lists. Its arrays are by `OwnSlot`. */
export interface Walker {
  readonly kernels: WalkKernels;
  readonly entries: Int32Array;
  readonly headers: Int32Array;
  /** Only for a score that goes by degree. */
  readonly shortDegrees: Uint8Array;
  readonly workspace: Int32Array;
  readonly arrays: readonly Int32Array[];
}

const walkModule = lazyModule(base64);

const scratchWords = ({ graph, maxDegree }: Query): number[] =>
  Array.from({ length: OwnSlot.Sums + 1 }, (_, slot) =>
    slot < OwnSlot.Cells ? maxDegree : graph.vertexCount,
  );

const scratchBytes = (query: Query): number =>
  scratchWords(query).reduce((bytes, words) => bytes + bytesOfArray(words), 0);

/** `partners` are the graph's lists, or parts of them. Every vertex to be searched must be kept. */
export function placeLists(query: Query, partners: Topology, wantedThreads: number): PartnerLists {
  const { vertexCount, offsets, neighbors } = partners;
  const listBytes = 4 * (Header.Words * vertexCount + offsets[vertexCount]) + vertexCount;
  const fitting = Math.floor((MAX_ARRAY_BYTES - listBytes) / scratchBytes(query));
  const threads = Math.max(Math.min(wantedThreads, fitting, MAX_THREADS), 1);
  const shop = new AnalysisWorkshop(walkModule, [], listBytes + threads * scratchBytes(query));
  shop.board[WalkSlot.VertexCount] = vertexCount;
  fillHeaders(shop.array(WalkSlot.Headers, Header.Words * vertexCount), query, offsets);
  if (goesByDegree(query.score)) {
    const { byteOffset } = shop.array(WalkSlot.ShortDegrees, Math.ceil(vertexCount / 4));
    fillShortDegrees(new Uint8Array(shop.buffer, byteOffset, vertexCount), query.graph);
  }
  const entries = shop.array(WalkSlot.Entries, offsets[vertexCount]);
  entries.set(neighbors.subarray(0, entries.length));
  return {
    module: shop.module,
    memory: shop.memory,
    entries: [entries.byteOffset, entries.length],
    threads,
    firstScratch: shop.nextByte,
  };
}

function fillHeaders(headers: Int32Array, query: Query, offsets: Int32Array): void {
  const floats = new Float32Array(headers.buffer, headers.byteOffset, headers.length);
  const weights = isWeighted(query.score) ? new Weights(query) : undefined;
  for (let v = 0, at = 0; at < headers.length; v++, at += Header.Words) {
    const length = offsets[v + 1] - offsets[v];
    if (length < 2) continue;
    headers[at + Header.Start] = offsets[v];
    headers[at + Header.Length] = length;
    if (!weights) continue;
    const degree = (headers[at + Header.Degree] = degreeOf(query.graph, v));
    floats[at + Header.Weight] = weights.roughly(degree);
  }
}

/** Degrees are read at random, so they are cut to a byte. */
export function fillShortDegrees(degrees: Uint8Array, graph: Topology): Uint8Array {
  for (let v = 0; v < degrees.length; v++)
    degrees[v] = Math.min(degreeOf(graph, v), MOST_SHORT_DEGREE);
  return degrees;
}

export function newWalker(
  query: Query,
  { module, memory, entries, threads, firstScratch }: PartnerLists,
): Walker {
  const { buffer } = memory;
  const { vertexCount } = query.graph;
  const board = new Int32Array(buffer, 0, WalkSlot.ThreadsTaken + 1);
  const startOf = (slot: WalkSlot): number => (board[slot] >>> 0) * 2 ** ADDRESS_SHIFT;
  const thread = Atomics.add(board, WalkSlot.ThreadsTaken, 1);
  if (thread >= threads)
    throw new RangeError(`these lists have scratch for only ${threads} threads`);
  const workspace = new Int32Array(buffer, 4 * threadSlot(thread, 0), OwnSlot.Volume + 1);
  let nextByte = firstScratch + thread * scratchBytes(query);
  const arrays = scratchWords(query).map((words, slot) => {
    const array = new Int32Array(buffer, nextByte, words);
    workspace[slot] = nextByte / 2 ** ADDRESS_SHIFT;
    nextByte += bytesOfArray(words);
    return array;
  });
  return {
    kernels: bindKernels(module, memory, thread),
    entries: new Int32Array(buffer, ...entries),
    headers: new Int32Array(buffer, startOf(WalkSlot.Headers), Header.Words * vertexCount),
    shortDegrees: new Uint8Array(buffer, startOf(WalkSlot.ShortDegrees), vertexCount),
    workspace,
    arrays,
  };
}

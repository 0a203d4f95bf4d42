// The WebAssembly kernels behind the same signatures as the portable ones. Every array they are
// given must lie in `memory`.
import { LISTS_PER_CHUNK, STAGED_ENTRIES } from './copy-lists.js';
import { wholeGroupsOf } from './find-known-edges.js';
import type { Kernels } from './index.js';
import { EDGES_PER_CHUNK } from './load-lists.js';
import { IDS_PER_CHUNK } from './look-up-ids.js';
import { EDGES_PER_ORIENTING } from './prepare-edges.js';
import { VERTICES_PER_CHUNK } from './sweep-counts.js';
import { SUM_FIELDS } from '../vertex-sums.js';
import base64 from './wasm.generated.js';

/** The types of Node 20 do not declare WebAssembly. */
declare const WebAssembly: {
  Memory: new (size: { initial: number; maximum: number; shared: true }) => WasmMemory;
  Module: new (bytes: Uint8Array) => object;
  Instance: new (module: object, imports: object) => { exports: Exports };
};
type Exports = Record<keyof Kernels | 'lookUpDirect', (...numbers: number[]) => number>;

export interface WasmMemory {
  readonly buffer: SharedArrayBuffer;
}

/** Room for a thread's line notes, queues and buckets. */
export const WORKSPACE_BYTES = 2 ** 16;

const PAGE_BYTES = 2 ** 16;

export function createMemory(bytes: number): WasmMemory {
  const pages = Math.floor(bytes / PAGE_BYTES);
  return new WebAssembly.Memory({ initial: pages, maximum: pages, shared: true });
}

let module: object | undefined;

const at = (array: ArrayBufferView): number => array.byteOffset;

/** For one thread. `workspace` is the address of its WORKSPACE_BYTES. */
export function compiledKernels(memory: WasmMemory, workspace: number): Kernels {
  module ??= new WebAssembly.Module(Buffer.from(base64, 'base64'));
  const wasm = new WebAssembly.Instance(module, { env: { memory } }).exports;
  const words = new Int32Array(memory.buffer, workspace, WORKSPACE_BYTES / 4);

  return {
    lookUpIds({ direct, bound, sparse, table, codes, ...job }, chunk) {
      const first = at(codes) + 4 * chunk * IDS_PER_CHUNK;
      const count = Math.min(IDS_PER_CHUNK, codes.length - chunk * IDS_PER_CHUNK);
      if (job.isAllDirect) return void wasm.lookUpDirect(at(direct), bound, first, count);
      wasm.lookUpIds(
        ...[at(direct), bound, at(sparse[0]), sparse[1], at(table[0]), table[1]],
        ...[at(job.entries), job.seed, at(job.text), at(job.textOffsets), first, count, workspace],
      );
    },

    orientEdges({ classes, edges, count, kept }, chunk) {
      const from = chunk * EDGES_PER_ORIENTING;
      const size = Math.min(EDGES_PER_ORIENTING, count - from);
      kept[chunk] = wasm.orientEdges(at(classes), at(edges) + 8 * from, size, workspace);
    },

    distributePairs: (from, to, count, field, shift, mask) =>
      wasm.distributePairs(at(from), at(to), count, field, shift, mask, workspace),

    keepUnknown: (edges, known, count) => wasm.keepUnknown(at(edges), at(known), count),

    appendEdges(job, chunk) {
      job.stops[chunk] = wasm.appendEdges(
        ...[job.headers, job.classes, job.capacities, job.ledger, job.edges].map(at),
        ...[job.lengths ? at(job.lengths) : 0, 2 * job.count, chunk, job.shares, workspace],
      );
    },

    findKnownEdges(job, chunk, thread) {
      const { headers, edges, known, marks } = job;
      const [from, to] = wholeGroupsOf(job, chunk);
      wasm.findKnownEdges(
        at(headers),
        at(edges),
        at(known),
        from,
        to,
        at(marks[thread]),
        workspace,
      );
    },

    tallyTriangles(job, chunk, thread) {
      const { triangles, touched, deferred, sizes } = job.tallies[thread];
      const from = chunk * EDGES_PER_CHUNK;
      const to = Math.min(job.count, from + EDGES_PER_CHUNK);
      wasm.tallyTriangles(
        ...[at(job.headers), at(job.edges), at(job.lengths), from, to],
        ...[at(job.marks[thread]), workspace],
        ...[at(triangles), job.listsTouched ? at(touched) : 0, at(deferred), at(sizes)],
      );
    },

    copyLists({ headers, order, ranks, offsets, neighbors, staging }, chunk, thread = 0) {
      const out = staging[thread];
      const spare = at(out) + out.byteLength / 2;
      const end = Math.min(order.length, (chunk + 1) * LISTS_PER_CHUNK);
      for (let from = chunk * LISTS_PER_CHUNK, to = from; from < end; from = to) {
        while (to < end && offsets[to] - offsets[from] < STAGED_ENTRIES) to++;
        wasm.copyLists(at(headers), at(order), at(ranks), from, to, at(out), spare, workspace);
        neighbors.set(out.subarray(0, offsets[to] - offsets[from]), offsets[from]);
      }
    },

    sweepCounts({ headers, tallies, sign, triangles, degrees, changed, sums, vertexSlots }, chunk) {
      const from = chunk * VERTICES_PER_CHUNK;
      const to = Math.min(vertexSlots, from + VERTICES_PER_CHUNK);
      words.set(tallies.map(at));
      wasm.sweepCounts(
        ...[at(headers), workspace, tallies.length, sign],
        ...[at(triangles), at(degrees), at(changed), from, to],
        at(sums) + 8 * SUM_FIELDS * chunk,
      );
    },
  };
}

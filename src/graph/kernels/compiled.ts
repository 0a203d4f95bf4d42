// The WebAssembly kernels behind the same signatures as the portable ones. Every array they are
// given must lie in `memory`.
import { wholeGroupsOf } from './find-known-edges.js';
import type { Kernels } from './index.js';
import { EDGES_PER_CHUNK } from './load-lists.js';
import { VERTICES_PER_CHUNK } from './sweep-counts.js';
import { HASH_SEED } from '../int-table.js';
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
    lookUpIds({ integers: { direct, bound, sparse }, texts }, { text, textOffsets }, codes) {
      const missing =
        textOffsets.length <= 1 && sparse.size === 0
          ? wasm.lookUpDirect(at(direct), bound, at(codes), codes.length)
          : wasm.lookUpIds(
              ...[at(direct), bound, at(sparse.slots), sparse.shift],
              ...[at(texts.table.slots), texts.table.shift, at(texts.words), HASH_SEED],
              ...[at(text), at(textOffsets), at(codes), codes.length, workspace],
            );
      return missing !== 0;
    },

    orientEdges: (classes, edges, count) => wasm.orientEdges(at(classes), at(edges), count),

    distributePairs: (from, to, count, field, shift, mask) =>
      wasm.distributePairs(at(from), at(to), count, field, shift, mask, workspace),

    keepUnknown: (edges, known, count) => wasm.keepUnknown(at(edges), at(known), count),

    appendEdges: ({ headers, classes, pool }, edges, lengths, from, to) =>
      wasm.appendEdges(
        ...[headers, classes, pool.capacities, pool.ledger, edges, lengths].map(at),
        ...[from, to, workspace],
      ),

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

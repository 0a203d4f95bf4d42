// The engine's hot loops, twice over: in TypeScript here, and in WebAssembly (compiled.ts) for as
// long as a graph fits the 4 GiB that WebAssembly can address. Both give the same results.
import type { AppendJob } from './append-edges.js';
import { copyLists } from './copy-lists.js';
import { findKnownEdges } from './find-known-edges.js';
import type { LookupJob } from './look-up-ids.js';
import { distributePairs, keepUnknown, orientEdges } from './prepare-edges.js';
import { sweepCounts } from './sweep-counts.js';
import { tallyTriangles } from './tally-triangles.js';

/**
 * Threads share these. A job is plain data over shared memory, cut into numbered chunks that may
 * run in any order; `thread` says whose scratch arrays to use.
 */
const SHARED = { orientEdges, findKnownEdges, tallyTriangles, sweepCounts, copyLists };

/** Their TypeScript twins work on the graph's objects, and so on its own thread alone. */
interface SharedWhenCompiled {
  lookUpIds(job: LookupJob, chunk: number): void;
  appendEdges(job: AppendJob, chunk: number): void;
}

export const PORTABLE = { ...SHARED, distributePairs, keepUnknown };

export type Kernels = typeof PORTABLE & Partial<SharedWhenCompiled>;
export type SharedKernel = keyof typeof SHARED | keyof SharedWhenCompiled;
export type JobOf<Name extends SharedKernel> = Parameters<Required<Kernels>[Name]>[0];
export type ChunkRunner = (job: unknown, chunk: number, thread: number) => void;

export interface Crew {
  readonly threads: number;
  /** Returns when every chunk is done. The calling thread does `meanwhile` before it joins in. */
  run<Name extends SharedKernel>(
    name: Name,
    job: JobOf<Name>,
    chunks: number,
    meanwhile?: () => void,
  ): void;
}

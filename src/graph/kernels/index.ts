// The loops that threads share. A job is plain data over shared memory, cut into numbered chunks
// that may run in any order. `thread` says whose scratch arrays to use.
import { findKnownEdges } from './find-known-edges.js';
import { sweepCounts } from './sweep-counts.js';
import { tallyTriangles } from './tally-triangles.js';

export const KERNELS = { findKnownEdges, tallyTriangles, sweepCounts };

export type KernelName = keyof typeof KERNELS;
export type JobOf<Name extends KernelName> = Parameters<(typeof KERNELS)[Name]>[0];
export type Kernel = (job: unknown, chunk: number, thread: number) => void;

export interface Crew {
  readonly threads: number;
  /** Returns when every chunk is done. */
  run<Name extends KernelName>(name: Name, job: JobOf<Name>, chunks: number): void;
}

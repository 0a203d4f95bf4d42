// How the threads of a crew share one job: each takes the next chunk until none is left.
import type { WasmMemory } from '../graph/kernels/compiled.js';
import type { ChunkRunner, Kernels, SharedKernel } from '../graph/kernels/index.js';

export const NEXT_CHUNK = 0;
export const CHUNKS_DONE = 1;

export interface CrewJob {
  readonly name: SharedKernel;
  /** Whether the job's arrays are all in the arena, where the compiled kernels reach. */
  readonly isInArena: boolean;
  readonly job: unknown;
  readonly chunks: number;
  /** Holds NEXT_CHUNK and CHUNKS_DONE. Each job has its own, so a late worker does no harm. */
  readonly progress: Int32Array;
}

export interface CrewMember {
  readonly thread: number;
  readonly memory: WasmMemory | undefined;
  readonly workspace: number;
  /** Set to 1 by a worker that is dying. The main thread blocks, and would miss an event. */
  readonly died: Int32Array;
}

export function takeChunks(
  kernels: Kernels,
  { name, job, chunks, progress }: CrewJob,
  thread: number,
): void {
  const kernel = kernels[name] as ChunkRunner;
  for (let chunk; (chunk = Atomics.add(progress, NEXT_CHUNK, 1)) < chunks;) {
    kernel(job, chunk, thread);
    if (Atomics.add(progress, CHUNKS_DONE, 1) + 1 === chunks) Atomics.notify(progress, CHUNKS_DONE);
  }
}

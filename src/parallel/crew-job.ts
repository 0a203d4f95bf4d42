// How the threads of a crew share a job: each takes the next chunk until none is left. Jobs come
// every few hundred microseconds, so they are handed over in shared memory, not by message.
import type { WasmMemory, WasmModule } from '../wasm/module.js';

/** The words that a crew shares. Those that threads wait on are a cache line apart. */
export const enum Control {
  /** An index into the jobs. It and the chunks stay as they are while any chunk is undone. */
  Job,
  Chunks,
  /** Set by a worker that is dying. The main thread blocks, and would miss an event. */
  HasDied,
  Untaken = 16,
  Undone = 32,
  Length,
}

export interface CrewMember {
  readonly thread: number;
  readonly module: WasmModule;
  readonly memory: WasmMemory;
  readonly jobs: readonly string[];
  readonly control: Int32Array;
}

/** Waking a thread takes about as long as this many looks, so it keeps looking before it sleeps. */
const LOOKS_BEFORE_SLEEP = 30_000;

export function waitWhile(control: Int32Array, word: Control, value: number, most?: number): void {
  for (let looks = 0; looks < LOOKS_BEFORE_SLEEP; looks++) {
    if (Atomics.load(control, word) !== value) return;
  }
  Atomics.wait(control, word, value, most);
}

export type JobKernel = (chunk: number) => void;

export function takeChunks(jobs: readonly JobKernel[], control: Int32Array): void {
  for (let untaken; (untaken = Atomics.load(control, Control.Untaken)) > 0;) {
    if (Atomics.compareExchange(control, Control.Untaken, untaken, untaken - 1) !== untaken)
      continue;
    jobs[control[Control.Job]](control[Control.Chunks] - untaken);
    if (Atomics.sub(control, Control.Undone, 1) === 1) Atomics.notify(control, Control.Undone);
  }
}

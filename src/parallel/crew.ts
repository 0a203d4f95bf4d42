// The threads of a workshop. The calling thread works alongside them and `run` is synchronous, so
// a batch passes through every operator before anything else can look at the graph.
import { availableParallelism } from 'node:os';
import type { Worker } from 'node:worker_threads';
import { builtFile } from '../built-file.js';
import { StreamError } from '../errors.js';
import type { Crew, Job } from '../graph/kernels/binding.js';
import { MAX_THREADS, Slot } from '../graph/kernels/layout.js';
import { shared } from '../graph/memory/shared-memory.js';
import type { Workshop } from '../graph/memory/workshop.js';
import { Control, type CrewMember, type JobKernel, takeChunks, waitWhile } from './crew-job.js';
import { spareThreads, startWorker } from './start-worker.js';

/** Each thread keeps a tally a vertex, and the serial steps leave little for more to do. */
const MAX_DEFAULT_THREADS = 8;

/** Starting a worker costs about as much as this many chunks, so small runs start none. */
const CHUNKS_BEFORE_STARTING = 256;

const WAIT_MILLISECONDS = 100;
/** A chunk takes milliseconds. Waits are counted, not timed, so a suspended machine is no stall. */
const WAITS_BEFORE_GIVING_UP = 1200;

export interface CrewOptions {
  threads?: number;
  /** For work whose chunks are unusually large. */
  chunksBeforeStarting?: number;
  /** For tests. */
  workerFile?: string;
}

const ending = new Set<Promise<unknown>>();

/** Until a closed crew's threads have ended, they hold on to its memory. */
export const crewsEnded = (): Promise<unknown> => Promise.all(ending);

export function withCrew<T>(
  workshop: Workshop<Job>,
  options: CrewOptions,
  work: (crew: Crew) => T,
): T {
  const crew = new ThreadCrew(workshop, options);
  try {
    return work(crew);
  } finally {
    crew.close();
  }
}

export class ThreadCrew<Name extends string = Job> implements Crew<Name> {
  readonly threads: number;
  private readonly kernels: JobKernel[];
  private readonly workers: Worker[] = [];
  private readonly control = shared(Int32Array, Control.Length);
  private chunksBeforeStarting: number;
  private hasStarted = false;
  private cause: Error | undefined;

  constructor(
    private readonly workshop: Workshop<Name>,
    private readonly options: CrewOptions = {},
  ) {
    this.kernels = workshop.jobs.map((job) => workshop.kernels[job]);
    const wanted = options.threads ?? Math.min(availableParallelism(), MAX_DEFAULT_THREADS);
    this.threads = Math.min(wanted, MAX_THREADS, 1 + spareThreads());
    this.chunksBeforeStarting = options.chunksBeforeStarting ?? CHUNKS_BEFORE_STARTING;
    if (this.chunksBeforeStarting === 0) this.start();
  }

  run(job: Name, chunks: number, meanwhile?: () => void): void {
    this.refuseIfDead();
    const { workshop, control } = this;
    if (this.threads === 1 || chunks < 2) return workshop.run(job, chunks, meanwhile);
    this.chunksBeforeStarting -= chunks;
    if (this.chunksBeforeStarting <= 0 && !this.hasStarted) this.start();
    workshop.board[Slot.Chunks] = control[Control.Chunks] = control[Control.Undone] = chunks;
    control[Control.Job] = workshop.jobs.indexOf(job);
    Atomics.store(control, Control.Untaken, chunks);
    Atomics.notify(control, Control.Untaken);
    try {
      meanwhile?.();
    } finally {
      takeChunks(this.kernels, control);
      this.waitForWorkers();
    }
  }

  close(): void {
    for (const worker of this.workers.splice(0)) {
      worker.off('exit', this.noteDeath);
      const ended = worker.terminate();
      ending.add(ended);
      void ended.then(() => ending.delete(ended));
    }
  }

  private readonly noteDeath = (): void => void Atomics.store(this.control, Control.HasDied, 1);

  private start(): void {
    this.hasStarted = true;
    // The room may have shrunk by now. Chunks go to whoever is there.
    while (this.workers.length < this.threads - 1 && spareThreads() > 0) {
      const thread = this.workers.length + 1;
      const { module, memory, jobs } = this.workshop;
      const workerData: CrewMember = { thread, module, memory, jobs, control: this.control };
      const file = this.options.workerFile ?? builtFile('crew.worker.cjs');
      const worker = startWorker(file, workerData);
      worker.on('error', (error) => (this.cause = error));
      worker.on('exit', this.noteDeath);
      worker.unref();
      this.workers.push(worker);
    }
  }

  private waitForWorkers(): void {
    const { control } = this;
    for (let waits = 0, undone; (undone = Atomics.load(control, Control.Undone)) > 0; waits++) {
      if (waits === WAITS_BEFORE_GIVING_UP) this.noteDeath();
      this.refuseIfDead();
      waitWhile(control, Control.Undone, undone, WAIT_MILLISECONDS);
    }
  }

  private refuseIfDead(): void {
    if (Atomics.load(this.control, Control.HasDied) === 0) return;
    throw new StreamError(
      `a worker thread died${this.cause ? ` (${this.cause.message})` : ''}. ` +
        'The last checkpoint is whole: run the command again, perhaps with --threads 1',
      { cause: this.cause },
    );
  }
}

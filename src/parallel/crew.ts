// The ingest engine's threads. The calling thread works alongside them and `run` is synchronous, so
// a batch passes through every operator before anything else can look at the graph.
import { availableParallelism } from 'node:os';
import type { Worker } from 'node:worker_threads';
import { builtFile } from '../built-file.js';
import { StreamError } from '../errors.js';
import type { Graph } from '../graph/graph.js';
import type { Crew, JobOf, SharedKernel } from '../graph/kernels/index.js';
import { shared } from '../graph/shared-memory.js';
import { CHUNKS_DONE, type CrewJob, type CrewMember, takeChunks } from './crew-job.js';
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

export function withCrew<T>(graph: Graph, options: CrewOptions, work: (crew: Crew) => T): T {
  const crew = new ThreadCrew(graph, options);
  try {
    return work(crew);
  } finally {
    crew.close();
  }
}

export class ThreadCrew implements Crew {
  readonly threads: number;
  private readonly workers: Worker[] = [];
  private readonly died = shared(Int32Array, 1);
  private chunksBeforeStarting: number;
  private hasStarted = false;
  private cause: Error | undefined;

  constructor(
    private readonly graph: Graph,
    private readonly options: CrewOptions = {},
  ) {
    const wanted = options.threads ?? Math.min(availableParallelism(), MAX_DEFAULT_THREADS);
    this.threads = Math.min(wanted, 1 + spareThreads());
    graph.scratch.fitThreads(this.threads);
    this.chunksBeforeStarting = options.chunksBeforeStarting ?? CHUNKS_BEFORE_STARTING;
    if (this.chunksBeforeStarting === 0) this.start();
  }

  run<Name extends SharedKernel>(
    name: Name,
    job: JobOf<Name>,
    chunks: number,
    meanwhile?: () => void,
  ): void {
    this.refuseIfDead();
    const { arena } = this.graph;
    if (this.threads === 1 || chunks < 2) return arena.run(name, job, chunks, meanwhile);
    this.chunksBeforeStarting -= chunks;
    if (this.chunksBeforeStarting <= 0 && !this.hasStarted) this.start();
    const progress = shared(Int32Array, 2);
    const crewJob: CrewJob = { name, isInArena: !!arena.memory, job, chunks, progress };
    for (const worker of this.workers) worker.postMessage(crewJob);
    meanwhile?.();
    takeChunks(arena.kernels, crewJob, 0);
    this.waitForWorkers(crewJob);
  }

  close(): void {
    for (const worker of this.workers.splice(0)) {
      worker.off('exit', this.noteDeath);
      void worker.terminate();
    }
  }

  private readonly noteDeath = (): void => void Atomics.store(this.died, 0, 1);

  private start(): void {
    this.hasStarted = true;
    // The room may have shrunk by now. Chunks go to whoever is there.
    while (this.workers.length < this.threads - 1 && spareThreads() > 0) {
      const thread = this.workers.length + 1;
      const { memory } = this.graph.arena;
      const workspace = this.graph.scratch.workspaces[thread];
      const workerData: CrewMember = { thread, memory, workspace, died: this.died };
      const file = this.options.workerFile ?? builtFile('workers/crew.js');
      const worker = startWorker(file, workerData);
      worker.on('error', (error) => (this.cause = error));
      worker.on('exit', this.noteDeath);
      worker.unref();
      this.workers.push(worker);
    }
  }

  private waitForWorkers({ chunks, progress }: CrewJob): void {
    for (let waits = 0, done; (done = Atomics.load(progress, CHUNKS_DONE)) < chunks; waits++) {
      if (waits === WAITS_BEFORE_GIVING_UP) Atomics.store(this.died, 0, 1);
      this.refuseIfDead();
      Atomics.wait(progress, CHUNKS_DONE, done, WAIT_MILLISECONDS);
    }
  }

  private refuseIfDead(): void {
    if (Atomics.load(this.died, 0) === 0) return;
    throw new StreamError(
      `a worker thread died${this.cause ? ` (${this.cause.message})` : ''}. ` +
        'The last checkpoint is whole: run the command again, perhaps with --threads 1',
      { cause: this.cause },
    );
  }
}

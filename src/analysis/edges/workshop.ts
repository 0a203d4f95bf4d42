// The memory, the kernels and the threads with which one graph's edges are counted and peeled.
import type { JobKernels } from '../../graph/kernels/binding.js';
import { type CrewOptions, ThreadCrew } from '../../parallel/crew.js';
import { lazyModule } from '../../wasm/module.js';
import { AnalysisWorkshop } from '../workshop.js';
import { EdgeSlot } from './layout.js';
import base64 from './wasm.generated.js';

const JOBS = ['countTriangles', 'queueWeakEdges', 'findTriangles', 'sweepLists'] as const;
type Job = (typeof JOBS)[number];

/** assembly/ documents each. */
interface Kernels extends JobKernels<Job> {
  measureLists(first: number, end: number): void;
  layOutLists(): void;
  fillLists(first: number, end: number): void;
  beginWaiting(edgeCount: number): void;
  planRound(side: number, first: number, most: number): number;
  fellTriangles(side: number, first: number, count: number): void;
}

const edgeModule = lazyModule(base64);

export class EdgeWorkshop extends AnalysisWorkshop<Job, Kernels> {
  readonly crew: ThreadCrew<Job>;

  constructor(arrayBytes: number, options: CrewOptions) {
    super(edgeModule, JOBS, arrayBytes);
    this.crew = new ThreadCrew(this, options);
  }

  /** Shares the things from `first` to `end` among the threads, about `perChunk` at a time. */
  share(job: Job, first: number, end: number, perChunk: number, meanwhile?: () => void): void {
    this.board[EdgeSlot.First] = first;
    this.board[EdgeSlot.End] = end;
    this.crew.run(job, Math.ceil((end - first) / perChunk), meanwhile);
  }
}

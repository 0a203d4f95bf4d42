// What a kernel is, and what the threads that run one share.

/** Work that comes as numbered tasks. `Data` and `Piece` must survive `postMessage`. */
export interface Kernel<Data, Piece> {
  /** NAME, where `NAME.worker.ts` calls `serveTasks` with this kernel. */
  readonly worker: string;
  /**
   * A promise that every task yields (`undefined` will do) or ends within some milliseconds. The
   * calling thread then works as one of the threads, and short jobs start no worker at all.
   */
  readonly pausesOften?: boolean;
  /**
   * Called once on each thread, to set up its scratch memory. A thread runs one task at a time, in
   * rising order. A task gives any number of pieces, which must not be views of the scratch memory.
   * What is given to `atEnd` runs when the thread has no more use for the scratch memory.
   */
  open(
    data: Data,
    atEnd: (release: () => void) => void,
  ): (task: number) => Iterable<Piece | undefined>;
}

export interface Job<Data> {
  readonly data: Data;
  readonly taskCount: number;
  /** The pieces that one thread may have waiting for the consumer. */
  readonly lookAhead: number;
  /** Slot 0 is the next task to claim. Slot 1 + t counts the waiting pieces of thread t. */
  readonly counters: Int32Array;
}

/** A piece of a task's result or, with no piece, the task's end. */
export interface Delivery<Piece> {
  readonly thread: number;
  readonly task: number;
  readonly piece?: Piece;
}

export const waitingSlot = (thread: number): number => 1 + thread;

/** One thread's share: claims tasks until none is left. `undefined` is a kernel's pause. */
export function* work<Data, Piece>(
  kernel: Kernel<Data, Piece>,
  { data, taskCount, counters }: Job<Data>,
  thread: number,
): Generator<Delivery<Piece> | undefined, void> {
  let release = (): void => {};
  const run = kernel.open(data, (action) => (release = action));
  try {
    for (let task; (task = Atomics.add(counters, 0, 1)) < taskCount;) {
      for (const piece of run(task)) {
        if (piece !== undefined) Atomics.add(counters, waitingSlot(thread), 1);
        yield piece === undefined ? undefined : { thread, task, piece };
      }
      yield { thread, task };
    }
  } finally {
    release();
  }
}

import { constants } from 'node:os';

/** The reason of an abort that a signal caused. */
export class Interrupted extends Error {
  readonly exitCode: number;

  constructor(signal: 'SIGINT' | 'SIGTERM') {
    super(`interrupted by ${signal}`);
    this.exitCode = 128 + constants.signals[signal];
  }
}

/**
 * Turns the first SIGINT or SIGTERM into an abort, for commands that have something to finish.
 * A second one ends the program at once. Other commands just die of the signal.
 */
export function abortOnInterrupt(): AbortSignal {
  const controller = new AbortController();
  for (const name of ['SIGINT', 'SIGTERM'] as const) {
    process.on(name, () => {
      const reason = new Interrupted(name);
      if (controller.signal.aborted) process.exit(reason.exitCode);
      controller.abort(reason);
    });
  }
  return controller.signal;
}

const STALLED_MILLISECONDS = 2000;

/**
 * Gives a function to await writes with, one at a time. After an interrupt, a reader that has stalled
 * need not keep us from stopping: `onStall` is called for as long as one write goes on.
 */
export function unlessStalled(
  interrupt: AbortSignal,
  onStall: () => void,
): (write: Promise<void> | undefined) => Promise<void> {
  let current: Promise<void> | undefined;
  function watch(): void {
    const seen = current;
    setTimeout(() => {
      if (seen && seen === current) onStall();
      watch();
    }, STALLED_MILLISECONDS).unref();
  }
  if (interrupt.aborted) watch();
  interrupt.addEventListener('abort', watch);
  return async (write) => {
    await (current = write);
    current = undefined;
  };
}

import { StreamError } from '../errors.js';
import type { Clique } from '../analysis/cliques/maximal.js';
import type { CliqueCount } from '../analysis/cliques/sums.js';

/** An analysis ran out of its `timeout`. It is an error so that part cannot pass for the whole. */
export class TimeoutError extends StreamError {
  /** The best clique so far of `largestClique`, or the lower bounds of `countMaximalCliques`. */
  partial: Clique | CliqueCount[] | undefined;
}

/** A longer delay overflows, and `setTimeout` then fires at once. */
const MAX_DELAY = 2 ** 31 - 1;

/** @internal Runs from the call. Its timer does not keep a program running. */
export class Deadline {
  private readonly at: number;

  constructor(private readonly timeout: number) {
    this.at = performance.now() + timeout;
  }

  /** A signal that aborts at the deadline or with `outer`, until it is released. */
  watch(outer: AbortSignal | undefined): { signal: AbortSignal; release(): void } {
    const controller = new AbortController();
    const follow = (): void => controller.abort(outer!.reason);
    let timer: NodeJS.Timeout | undefined;
    const look = (): void => {
      const left = this.at - performance.now();
      if (left > 0) timer = setTimeout(look, Math.min(left, MAX_DELAY)).unref();
      else controller.abort(new TimeoutError(`stopped by the timeout of ${this.timeout} ms`));
    };
    if (outer?.aborted) follow();
    outer?.addEventListener('abort', follow);
    look();
    return {
      signal: controller.signal,
      release(): void {
        clearTimeout(timer);
        outer?.removeEventListener('abort', follow);
      },
    };
  }
}

/** @internal Hands what was found to the error of a timeout. */
export const keeping =
  (found: () => TimeoutError['partial']) =>
  (error: unknown): never => {
    if (error instanceof TimeoutError) error.partial = found();
    throw error;
  };

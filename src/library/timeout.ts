import { after } from '../after.js';
import { StreamError } from '../errors.js';
import type { Clique } from '../analysis/cliques/maximal.js';
import type { CliqueCount } from '../analysis/cliques/sums.js';

/** An analysis ran out of its `timeout`. It is an error so that part cannot pass for the whole. */
export class TimeoutError extends StreamError {
  /** The best clique so far of `largestClique`, or the lower bounds of `countMaximalCliques`. */
  partial: Clique | CliqueCount[] | undefined;
}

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
    const expire = (): void =>
      controller.abort(new TimeoutError(`stopped by the timeout of ${this.timeout} ms`));
    if (outer?.aborted) follow();
    outer?.addEventListener('abort', follow);
    const left = this.at - performance.now();
    if (left <= 0) expire();
    const cancel = left > 0 ? after(left, expire) : undefined;
    return {
      signal: controller.signal,
      release(): void {
        cancel?.();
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

// Work that yields now and then, so that its caller can attend to other things.
import { setImmediate } from 'node:timers/promises';

export type Steps<Result> = Generator<undefined, Result>;

/** List entries to a step: some milliseconds' worth. */
export const ENTRIES_PER_STEP = 1 << 19;

/** How long the event loop, and so signals and messages, are kept waiting. */
const TURN_MILLISECONDS = 10;

export function finish<Result>(steps: Steps<Result>): Result {
  for (;;) {
    const step = steps.next();
    if (step.done) return step.value;
  }
}

/** Like `finish`, but the event loop has its turns, and the signal can stop it. */
export async function takeSteps<Result>(
  steps: Steps<Result>,
  signal?: AbortSignal,
): Promise<Result> {
  for (let turnEnd = performance.now() + TURN_MILLISECONDS; ;) {
    signal?.throwIfAborted();
    const step = steps.next();
    if (step.done) return step.value;
    if (performance.now() < turnEnd) continue;
    await setImmediate();
    turnEnd = performance.now() + TURN_MILLISECONDS;
  }
}

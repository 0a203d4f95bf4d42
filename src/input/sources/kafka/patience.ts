// How long an outage is waited out, and what is said of it.
import { setTimeout as sleep } from 'node:timers/promises';
import type { ReadContext } from '../../context.js';
import { Refusal } from '../../faults.js';
import { Outage } from './faults.js';

/** Until a first fetch has worked, a fault is more likely a mistake. A new topic needs this long. */
const AT_START_MILLISECONDS = 3000;
const WITHOUT_FOLLOW_MILLISECONDS = 300_000;
const REMINDER_MILLISECONDS = 60_000;
const [FIRST_PAUSE, LONGEST_PAUSE] = [50, 1000];

export class Patience {
  hasWorked = false;
  private since: number | undefined;
  private saidAt = -Infinity;

  constructor(
    private readonly name: string,
    private readonly context: ReadContext,
  ) {}

  noteSuccess(): void {
    if (this.hasWorked && this.since !== undefined)
      this.context.notice(`${this.name}: reading again`);
    this.hasWorked = true;
    this.since = undefined;
    this.saidAt = -Infinity;
  }

  /** Returns when it is time to try again, or throws. */
  async waitOut(error: unknown): Promise<void> {
    if (!(error instanceof Outage)) throw error;
    const { context, hasWorked } = this;
    const now = performance.now();
    const waited = now - (this.since ??= now);
    if (!hasWorked && waited >= AT_START_MILLISECONDS) {
      throw new Refusal([error.message, error.advice].filter(Boolean).join('; '));
    }
    if (!context.settings.follow && waited >= WITHOUT_FOLLOW_MILLISECONDS) {
      throw new Refusal(`${error.message}, for five minutes now. Run the command again to go on`);
    }
    if (hasWorked && now - this.saidAt >= REMINDER_MILLISECONDS) {
      context.notice(`${this.name}: ${error.message}; waiting`);
      this.saidAt = now;
    }
    const pause = Math.min(LONGEST_PAUSE, FIRST_PAUSE + waited / 4);
    await sleep(pause, undefined, { signal: context.signal }).catch(() => {});
  }
}

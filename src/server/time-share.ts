// Keeps questions to a share of the ingest thread's time, for as long as the ingest has use for it.
import { performance } from 'node:perf_hooks';
import { setTimeout as sleep } from 'node:timers/promises';

/** So much may be spent at once, after a rest. */
const BURST_MS = 100;

/** A thread that idles for most of this long has time to spare. */
const PROBE_MS = 4;

export class TimeShare {
  private credit = BURST_MS;
  private creditedAt = performance.now();
  private last: Promise<unknown> = Promise.resolve();

  /** `share` is from 0 to 1. */
  constructor(private readonly share: number) {}

  /** One at a time, in order. Work whose client has left is not begun. */
  run<T>(work: () => Promise<T>, left: AbortSignal): Promise<T> {
    const begun = this.last.then(async () => {
      while (this.isInDebt() && !left.aborted) await this.rest();
      left.throwIfAborted();
      const start = performance.now();
      const result = work();
      result.catch(() => {});
      // It is charged until it lets the event loop turn. From there it takes turns with the ingest.
      await new Promise((resolve) => process.nextTick(resolve));
      this.credit -= performance.now() - start;
      return { result };
    });
    this.last = begun.catch(() => {});
    return begun.then(({ result }) => result);
  }

  private isInDebt(): boolean {
    const now = performance.now();
    this.credit = Math.min(BURST_MS, this.credit + this.share * (now - this.creditedAt));
    this.creditedAt = now;
    return this.credit < 0;
  }

  private async rest(): Promise<void> {
    const before = performance.eventLoopUtilization();
    await sleep(PROBE_MS);
    if (performance.eventLoopUtilization(before).utilization < 1 / 2) this.credit = BURST_MS;
  }
}

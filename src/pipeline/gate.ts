// Back-pressure. RxJS has no channel from a consumer to its source, but subscribing runs upstream
// synchronously, so an operator can collect the gates of those it is being subscribed for.

export class Gate {
  /** The stream is ending, and nobody waits here any more. */
  isOpenForGood = false;
  /** Each is told when the consumer has finished all that it was given, before anyone is woken. */
  readonly onIdle = new Set<() => void>();
  private pending = 0;
  private readonly waiters: (() => void)[] = [];

  get isHeld(): boolean {
    return this.pending > 0 && !this.isOpenForGood;
  }

  get isIdle(): boolean {
    return this.pending === 0;
  }

  hold(): void {
    this.pending++;
  }

  release(): void {
    if (--this.pending > 0) return;
    for (const listener of this.onIdle) listener();
    this.wake();
  }

  openForGood(): void {
    this.isOpenForGood = true;
    this.wake();
  }

  async opened(): Promise<void> {
    if (this.isHeld) await new Promise<void>((resolve) => this.waiters.push(resolve));
  }

  private wake(): void {
    for (const resolve of this.waiters.splice(0)) resolve();
  }
}

const subscribing: Gate[] = [];

export function subscribeBehind<T>(gate: Gate, subscribe: () => T): T {
  subscribing.push(gate);
  try {
    return subscribe();
  } finally {
    subscribing.pop();
  }
}

/** To be called while being subscribed. The nearest comes first. */
export const gatesDownstream = (): Gate[] => subscribing.toReversed();

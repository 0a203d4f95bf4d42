// Back-pressure. RxJS has no channel from a consumer to its source, but subscribing runs upstream
// synchronously, so a source can collect the gates of the consumers it is being subscribed for.

export class Gate {
  private pending = 0;
  private readonly waiters: (() => void)[] = [];

  hold(): void {
    this.pending++;
  }

  release(): void {
    if (--this.pending === 0) this.wake();
  }

  /** Resolves when nothing holds the gate. */
  async opened(): Promise<void> {
    if (this.pending > 0) await new Promise<void>((resolve) => this.waiters.push(resolve));
  }

  openForGood(): void {
    this.pending = -Infinity;
    this.wake();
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

/** For a source to call while it is being subscribed. */
export const gatesDownstream = (): Gate[] => [...subscribing];

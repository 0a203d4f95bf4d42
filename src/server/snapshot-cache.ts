// Snapshots cost time in proportion to the graph, so queries share them.
import { setTimeout as sleep } from 'node:timers/promises';
import type { Snapshot } from '../graph/snapshot.js';
import { discard, sweep } from './garbage.js';

/** A query waits this long for the next snapshot to be due before it settles for the last one. */
const PATIENCE_MS = 1000;

export interface SnapshotTaker {
  /** Changes whenever the graph does. */
  version(): string;
  take(): Snapshot | Promise<Snapshot>;
  /** The share of all time that may go to taking snapshots, from 0 to 1. */
  timeShare(): number;
}

export class SnapshotCache {
  private held: { version: string; snapshot: Snapshot } | undefined;
  private pending: Promise<Snapshot> | undefined;
  private takenAt = 0;
  private cost = 0;

  constructor(private readonly taker: SnapshotTaker) {}

  async get(): Promise<Snapshot> {
    // One that is under way may have begun before the change that the caller has seen.
    if (this.pending) await this.pending;
    if (this.held?.version === this.taker.version()) return this.held.snapshot;
    const rest = this.cost * (1 / this.taker.timeShare() - 1);
    const wait = this.takenAt + rest - performance.now();
    if (this.held && wait > PATIENCE_MS) return this.held.snapshot;
    return (this.pending ??= this.renew(wait).finally(() => (this.pending = undefined)));
  }

  /** Forgets the held snapshot, which is of a graph that is gone. */
  clear(): void {
    if (this.held) discard(this.held.snapshot);
    this.held = undefined;
  }

  private async renew(wait: number): Promise<Snapshot> {
    if (this.held && wait > 0) await sleep(wait);
    const start = performance.now();
    this.clear();
    sweep();
    const version = this.taker.version();
    const snapshot = await this.taker.take();
    this.held = { version, snapshot };
    this.takenAt = performance.now();
    this.cost = this.takenAt - start;
    return snapshot;
  }
}

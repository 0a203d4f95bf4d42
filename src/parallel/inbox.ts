import type { Delivery } from './kernel.js';

/** Deliveries that wait for the consumer: given out in task order, or else as they came. */
export class Inbox<Piece> {
  /** A thread claims tasks in rising order, so each thread's queue is sorted by task. */
  private readonly queues: Delivery<Piece>[][] = [];
  /** Tasks whose end has been given out. */
  finished = 0;

  constructor(private readonly ordered: boolean) {}

  put(delivery: Delivery<Piece>): void {
    (this.queues[this.ordered ? delivery.thread : 0] ??= []).push(delivery);
  }

  take(): Delivery<Piece> | undefined {
    const delivery = this.ordered
      ? this.queues.find((queue) => queue?.[0]?.task === this.finished)?.shift()
      : this.queues[0]?.shift();
    if (delivery && delivery.piece === undefined) this.finished++;
    return delivery;
  }
}

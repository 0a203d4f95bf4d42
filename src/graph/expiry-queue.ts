import { grown, shared } from './shared-memory.js';
import { TimeHeap } from './time-heap.js';

const MIN_MOVE = 1024;

/** Values by time, earliest first. Most come in order and wait in a plain line; the rest in a heap. */
export class ExpiryQueue {
  private times = shared(Float64Array, 16);
  private values = shared(Int32Array, 16);
  private head = 0;
  private tail = 0;
  private readonly outOfOrder = new TimeHeap();

  get earliest(): number {
    return Math.min(this.firstInLine, this.outOfOrder.earliest);
  }

  /** The values at the front of the line, which are likely to be popped next. */
  upcoming(count: number): Int32Array {
    return this.values.subarray(this.head, Math.min(this.tail, this.head + count));
  }

  push(time: number, value: number): void {
    if (this.tail > this.head && time < this.times[this.tail - 1]) {
      return this.outOfOrder.push(time, value);
    }
    // Moving the line up once half of it has left keeps its memory in proportion to its length.
    if (this.head > MIN_MOVE && 2 * this.head > this.tail) {
      this.times.copyWithin(0, this.head, this.tail);
      this.values.copyWithin(0, this.head, this.tail);
      this.tail -= this.head;
      this.head = 0;
    }
    if (this.tail === this.values.length) {
      this.times = grown(this.times, this.tail + 1);
      this.values = grown(this.values, this.tail + 1);
    }
    this.times[this.tail] = time;
    this.values[this.tail++] = value;
  }

  pop(): number {
    const isFromLine = this.firstInLine <= this.outOfOrder.earliest;
    return isFromLine ? this.values[this.head++] : this.outOfOrder.pop();
  }

  private get firstInLine(): number {
    return this.head < this.tail ? this.times[this.head] : Infinity;
  }
}

import { grown, shared } from './shared-memory.js';

/** Values by time, earliest first: a heap with four children a node, which share a cache line. */
export class TimeHeap {
  private times = shared(Float64Array, 16);
  private values = shared(Int32Array, 16);
  private size = 0;

  get earliest(): number {
    return this.size === 0 ? Infinity : this.times[0];
  }

  push(time: number, value: number): void {
    if (this.size === this.values.length) {
      this.times = grown(this.times, this.size + 1);
      this.values = grown(this.values, this.size + 1);
    }
    const { times, values } = this;
    let at = this.size++;
    for (let parent = (at - 1) >> 2; at > 0 && times[parent] > time; parent = (at - 1) >> 2) {
      times[at] = times[parent];
      values[at] = values[parent];
      at = parent;
    }
    times[at] = time;
    values[at] = value;
  }

  pop(): number {
    const { times, values } = this;
    const popped = values[0];
    const size = --this.size;
    const time = times[size];
    let at = 0;
    for (let first = 1; first < size; first = 4 * at + 1) {
      let least = first;
      for (let child = first + 1; child < first + 4 && child < size; child++) {
        if (times[child] < times[least]) least = child;
      }
      if (times[least] >= time) break;
      times[at] = times[least];
      values[at] = values[least];
      at = least;
    }
    times[at] = time;
    values[at] = values[size];
    return popped;
  }
}

import { grown, shared } from './shared-memory.js';

/** A growing list of 32-bit integers, off the JavaScript heap. */
export class IntList {
  items = shared(Int32Array, 16);
  length = 0;

  push(value: number): void {
    if (this.length === this.items.length) this.items = grown(this.items, this.length + 1);
    this.items[this.length++] = value;
  }

  pop(): number {
    return this.items[--this.length];
  }

  /** Empties the list. The view it returns is good until the next push. */
  drain(): Int32Array {
    const view = this.items.subarray(0, this.length);
    this.length = 0;
    return view;
  }
}

import type { Arena } from './arena.js';
import { IntList } from './int-list.js';

/** The vertices that changed since the last checkpoint. */
export class ChangeSet {
  flags: Uint8Array;
  private readonly listed = new IntList();
  private isListComplete = true;

  constructor(private readonly arena: Arena) {
    this.flags = arena.take(Uint8Array, 0);
  }

  fit(vertexSlots: number): void {
    this.flags = this.arena.grown(this.flags, vertexSlots);
  }

  add(vertex: number): void {
    if (this.flags[vertex] !== 0) return;
    this.flags[vertex] = 1;
    if (this.isListComplete) this.listed.push(vertex);
  }

  /** Says that flags are being set directly, so that only a scan can find them all. */
  stopListing(): void {
    this.isListComplete = false;
    this.listed.length = 0;
  }

  /** Makes it exactly the vertices that pass a test. */
  setAll(vertexSlots: number, test: (vertex: number) => boolean): void {
    this.stopListing();
    for (let vertex = 0; vertex < vertexSlots; vertex++) this.flags[vertex] = test(vertex) ? 1 : 0;
  }

  /** Visits the changed vertices, at most `run` at a time, and forgets them. */
  drain(vertexSlots: number, run: number, visit: (vertices: Int32Array) => void): void {
    const { flags } = this;
    if (this.isListComplete) {
      const listed = this.listed.drain();
      for (let i = 0; i < listed.length; i++) flags[listed[i]] = 0;
      for (let i = 0; i < listed.length; i += run) visit(listed.subarray(i, i + run));
      return;
    }
    const found = new Int32Array(run);
    for (let start = 0; start < vertexSlots; start += run) {
      let size = 0;
      for (let v = start, end = Math.min(vertexSlots, start + run); v < end; v++) {
        const isChanged = flags[v];
        found[size] = v;
        size += isChanged;
      }
      visit(found.subarray(0, size));
    }
    flags.fill(0, 0, vertexSlots);
    this.isListComplete = true;
  }
}

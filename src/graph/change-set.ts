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

  /** Visits the changed vertices and forgets them. */
  drain(vertexSlots: number, visit: (vertex: number) => void): void {
    const { flags } = this;
    if (this.isListComplete) {
      for (const vertex of this.listed.drain()) {
        flags[vertex] = 0;
        visit(vertex);
      }
      return;
    }
    for (let vertex = 0; vertex < vertexSlots; vertex++) {
      if (flags[vertex] === 0) continue;
      flags[vertex] = 0;
      visit(vertex);
    }
    this.isListComplete = true;
  }
}

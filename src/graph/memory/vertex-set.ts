import type { Slot } from '../kernels/layout.js';
import type { Arena } from './arena.js';
import { Region } from './region.js';

/** A bit for each vertex, which the kernels can read. Its slot is 0 until it is fitted. */
export class VertexSet {
  private readonly words: Region<Int32Array>;
  private wordCount = 0;

  constructor(arena: Arena, slot: Slot) {
    this.words = new Region(arena, Int32Array, slot);
  }

  fit(vertexSlots: number): void {
    this.wordCount = (vertexSlots >> 5) + 1;
    this.words.extend(this.wordCount);
  }

  add(vertex: number): void {
    this.words.items[vertex >> 5] |= 1 << vertex;
  }

  clear(): void {
    this.words.items.fill(0, 0, this.wordCount);
  }
}

import { grown, shared } from './shared-memory.js';

/** A bit for each vertex. */
export class VertexSet {
  words: Int32Array;

  constructor(vertexSlots = 0) {
    this.words = shared(Int32Array, Math.ceil(vertexSlots / 32));
  }

  fit(vertexSlots: number): void {
    this.words = grown(this.words, Math.ceil(vertexSlots / 32));
  }

  add(vertex: number): void {
    this.words[vertex >> 5] |= 1 << vertex;
  }

  has(vertex: number): boolean {
    return (this.words[vertex >> 5] & (1 << vertex)) !== 0;
  }
}

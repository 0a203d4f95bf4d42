// Shared room that the reading thread lends to its chunks' `ends`, for a pipeline that keeps no chunk.
// New arrays would be freed only by full collections, which come late and slow the engine.
// Room is used again only once it has been given back, and chunks are given back in their order.

/** The ring's first word says where the last array that was given back ends. */
const GIVEN_BACK = 0;
/** Pairs that are aligned are copied twice as fast. */
const START = 2;

export class EndsRing {
  private readonly words: Int32Array;
  private next = START;

  constructor(bytes: number) {
    this.words = new Int32Array(new SharedArrayBuffer(8 * Math.ceil(bytes / 8)));
    this.words[GIVEN_BACK] = START;
  }

  holds({ buffer }: ArrayBufferView): boolean {
    return buffer === this.words.buffer;
  }

  /** A copy in the ring, or where that has no room, an ordinary one. */
  copy(ends: Int32Array): Int32Array {
    const start = ends.length > 0 ? this.roomFor(ends.length) : undefined;
    if (start === undefined) return ends.slice();
    this.words.set(ends, start);
    this.next = start + ends.length;
    return this.words.subarray(start, this.next);
  }

  /** It never quite catches up with what is lent, so that a full ring cannot look empty. */
  private roomFor(length: number): number | undefined {
    const { words, next } = this;
    const lentFrom = Atomics.load(words, GIVEN_BACK);
    if (next < lentFrom) return next + length < lentFrom ? next : undefined;
    if (next + length <= words.length) return next;
    return START + length < lentFrom ? START : undefined;
  }
}

/** On any thread. Neither this array nor an earlier one of its ring may be read after. */
export function giveBack({ buffer, byteOffset, length }: Int32Array): void {
  Atomics.store(new Int32Array(buffer, 0, START), GIVEN_BACK, byteOffset / 4 + length);
}

// Turns edges in any order into sorted lists, where the degrees are known beforehand. Putting each
// end straight into its list would miss the cache every time. So the lists of 2^k vertices in a row
// are filled as one pile, whose entries have the owner's low k bits above the neighbour. Sorting a
// pile then leaves each of its lists in place.
import type { Crew } from '../kernels/binding.js';
import { IDS_PER_CHUNK, QUAD, Slot } from '../kernels/layout.js';
import type { Arena } from '../memory/arena.js';
import { claimMemory } from '../memory/budget.js';
import { Region } from '../memory/region.js';

/** A pile of about so many entries is sorted within the cache. */
const PILE_ENTRIES = 2 ** 13;

export class Piles {
  readonly verticesPerPile: number;
  /** For each pile, the next place to fill and the one past the last: upwards, and downwards. */
  private readonly cursors: readonly [Int32Array, Int32Array];

  /** Of the vertices by rank. `Slot.Ranks` must hold until the last edge is added. */
  constructor(
    private readonly arena: Arena,
    offsets: Int32Array,
  ) {
    const vertexCount = offsets.length - 1;
    const entries = offsets[vertexCount];
    const freeBits = Math.clz32(vertexCount) - 1;
    const wantedBits = Math.floor(Math.log2((PILE_ENTRIES * vertexCount) / (entries + 1)));
    const bits = (arena.board[Slot.PileBits] = Math.max(Math.min(freeBits, wantedBits), 0));
    this.verticesPerPile = 2 ** bits;
    const count = Math.ceil(vertexCount / this.verticesPerPile);
    const array = (slot: Slot, length: number): Int32Array =>
      new Region(arena, Int32Array, slot).extend(length).subarray(0, length);
    // Not `extend`, since the threads are quicker to touch its pages.
    claimMemory(4 * entries);
    new Region(arena, Int32Array, Slot.Piles).fit(entries, 0);
    array(Slot.PileOffsets, offsets.length).set(offsets);
    const [up, down] = (this.cursors = [
      array(Slot.UpwardCursors, 2 * count),
      array(Slot.DownwardCursors, 2 * count),
    ]);
    for (let pile = 0; pile < count; pile++) {
      const start = offsets[pile << bits];
      const end = offsets[Math.min((pile + 1) << bits, vertexCount)];
      up.set([start, end], 2 * pile);
      down.set([end - 1, start - 1], 2 * pile);
    }
  }

  /** The first `count` pairs, which it overwrites. */
  add(crew: Crew, pairs: Region<Int32Array>, count: number, meanwhile: () => void): void {
    // They are renumbered a vector at a time.
    const edges = pairs.fit(2 * count + QUAD, 2 * count).fill(0, 2 * count, 2 * count + QUAD);
    this.arena.setRun(edges, count);
    crew.run('rankEnds', Math.ceil(count / IDS_PER_CHUNK), meanwhile);
    crew.run('pileEnds', 2);
  }

  /** Whether the edges so far fill every pile exactly. */
  get areFull(): boolean {
    const [up, down] = this.cursors;
    return this.areSound && up.every((place, i) => i % 2 === 1 || place === down[i] + 1);
  }

  /** False once a pile has overflowed, or a sorted list has not had its degree. */
  get areSound(): boolean {
    return this.arena.board[Slot.PilesDisagree] === 0;
  }
}

// Thins out lists before they are tallied, where a cell for every vertex would miss the cache at
// every step. Vertices share the bytes of a small table, which only raises their sums, so one whose
// byte does not fill up cannot be caught.

/** The lists `entries[froms[k] .. tos[k])`, for each k under `count`. None has a vertex twice. */
export interface Stretches {
  readonly entries: Int32Array;
  readonly count: number;
  readonly froms: Int32Array;
  readonly tos: Int32Array;
}

const FULL = 255;

/** The table has about 2^this bytes for each entry, and stays within the cache. */
const SPARSENESS_BITS = 4;
const MOST_BITS = 19;

/** More entries would leave too few bytes empty. */
export const MOST_SCREENED = 1 << 16;

export class Screen implements Stretches {
  count = 0;
  readonly entries = new Int32Array(MOST_SCREENED);
  readonly froms: Int32Array;
  readonly tos: Int32Array;
  private readonly bytes = new Uint8ClampedArray(1 << MOST_BITS);

  constructor(mostLists: number) {
    this.froms = new Int32Array(mostLists);
    this.tos = new Int32Array(mostLists);
  }

  /** Becomes the stretches, less most of the vertices that `Tally.run` would not catch. */
  thin(given: Stretches, volume: number, units: Int32Array, bar: number, leastLists: number): void {
    const { entries, count, froms, tos } = given;
    const mask = (1 << Math.min(32 - Math.clz32(volume) + SPARSENESS_BITS, MOST_BITS)) - 1;
    const perUnit = FULL / Math.max(bar, 1);
    this.bytes.fill(0, 0, mask + 1);
    let room = 0;
    for (let k = 0; k < count; k++) {
      const share = Math.min(Math.floor(units[k] * perUnit) + 1, FULL + 1 - leastLists) | 0;
      room |= this.add(mask, entries, froms[k], tos[k], share);
    }
    this.count = room < 0 ? count : 0;
    for (let k = 0, kept = 0; k < this.count; k++) {
      this.froms[k] = kept;
      this.tos[k] = kept = this.keepFull(mask, entries, froms[k], tos[k], kept);
    }
  }

  /** The result is negative if a byte filled up. */
  private add(mask: number, list: Int32Array, start: number, end: number, share: number): number {
    const { bytes } = this;
    let room = 0;
    for (let i = start; i < end; i++) {
      const slot = list[i] & mask;
      const sum = bytes[slot] + share;
      bytes[slot] = sum;
      room |= FULL - 1 - sum;
    }
    return room;
  }

  private keepFull(
    mask: number,
    list: Int32Array,
    start: number,
    end: number,
    kept: number,
  ): number {
    const { bytes, entries } = this;
    for (let i = start; i < end; i++) if (bytes[list[i] & mask] === FULL) entries[kept++] = list[i];
    return kept;
  }
}

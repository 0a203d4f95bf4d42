import type { Crew } from '../kernels/binding.js';
import { MAX_DIGIT_BITS, RANK_BITS, Slot, SortField } from '../kernels/layout.js';
import type { Arena } from '../memory/arena.js';
import { Region } from '../memory/region.js';

/** Fewer pairs are sorted sooner than another thread could join in. */
const MIN_PAIRS_PER_CHUNK = 2 ** 14;

const GROUP_BITS = 11;

type Arrays = readonly [pairs: Region<Int32Array>, spare: Region<Int32Array>];

/** A stable radix sort of pairs of integers, which go to and fro between two arrays. */
export class PairSorter {
  private readonly histograms: Region<Int32Array>;

  constructor(private readonly arena: Arena) {
    this.histograms = new Region(arena, Int32Array, Slot.Histograms);
  }

  /** Sorts the first `count` of `pairs` by a field, whose values are below `keyLimit`. */
  sort(
    crew: Crew,
    arrays: Arrays,
    count: number,
    field: SortField,
    keyLimit = 2 ** RANK_BITS,
  ): void {
    this.sortByBits(crew, arrays, count, field, 0, 32 - Math.clz32(keyLimit - 1));
  }

  /** Only brings together the pairs whose keys are near each other, which takes one pass. */
  group(crew: Crew, arrays: Arrays, count: number, field: SortField, keyLimit: number): void {
    const keyBits = 32 - Math.clz32(keyLimit - 1);
    const bits = Math.min(keyBits, GROUP_BITS);
    this.sortByBits(crew, arrays, count, field, keyBits - bits, bits);
  }

  private sortByBits(
    crew: Crew,
    [pairs, spare]: Arrays,
    count: number,
    field: SortField,
    lowestBit: number,
    keyBits: number,
  ): void {
    if (count < 2) return;
    const { arena } = this;
    const mostBits = Math.max(RANK_BITS, Math.min(MAX_DIGIT_BITS, 31 - Math.clz32(count)));
    const passes = Math.ceil(keyBits / mostBits);
    const digitBits = Math.ceil(keyBits / passes);
    const chunks = Math.min(crew.threads, Math.ceil(count / MIN_PAIRS_PER_CHUNK));
    this.histograms.fit(chunks << MAX_DIGIT_BITS, 0);
    arena.board[Slot.SortField] = field;
    arena.board[Slot.DigitMask] = (1 << digitBits) - 1;
    for (let pass = 0; pass < passes; pass++) {
      arena.board[Slot.DigitShift] = lowestBit + pass * digitBits;
      arena.point(Slot.SortedTo, spare.fit(2 * count, 0));
      arena.setRun(pairs.items.subarray(0, 2 * count));
      crew.run('countDigits', chunks);
      crew.run('scatterPairs', chunks);
      pairs.swap(spare);
    }
  }
}

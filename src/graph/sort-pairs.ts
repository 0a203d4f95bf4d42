import type { Kernels } from './kernels/index.js';
import { MAX_DIGIT_BITS, unflagged } from './kernels/prepare-edges.js';

const INSERTION_SORT_BELOW = 48;

/**
 * Stable sort of `count` pairs by one `field`, whose values are below `keyLimit`. Returns whichever
 * of the two arrays holds the result.
 */
export function sortPairs(
  { distributePairs }: Pick<Kernels, 'distributePairs'>,
  pairs: Int32Array,
  spare: Int32Array,
  count: number,
  field: 0 | 1,
  keyLimit: number,
): Int32Array {
  if (count < INSERTION_SORT_BELOW) return insertionSort(pairs, count, field);
  const keyBits = 32 - Math.clz32(keyLimit - 1);
  const passes = Math.ceil(keyBits / Math.min(MAX_DIGIT_BITS, 32 - Math.clz32(count)));
  const digitBits = Math.ceil(keyBits / passes);
  for (let pass = 0; pass < passes; pass++) {
    distributePairs(pairs, spare, count, field, pass * digitBits, (1 << digitBits) - 1);
    [pairs, spare] = [spare, pairs];
  }
  return pairs;
}

function insertionSort(pairs: Int32Array, count: number, field: number): Int32Array {
  for (let i = 2; i < 2 * count; i += 2) {
    const first = pairs[i];
    const second = pairs[i + 1];
    const key = unflagged(pairs[i + field]);
    let at = i;
    for (; at > 0 && unflagged(pairs[at - 2 + field]) > key; at -= 2) {
      pairs[at] = pairs[at - 2];
      pairs[at + 1] = pairs[at - 1];
    }
    pairs[at] = first;
    pairs[at + 1] = second;
  }
  return pairs;
}

/** More buckets than this scatter writes over more lines than the caches hold. */
const MAX_DIGIT_BITS = 12;
const INSERTION_SORT_BELOW = 48;

const buckets = new Int32Array(2 ** MAX_DIGIT_BITS);

/** A value and its complement sort together: a complement only carries a flag. */
export const unflagged = (value: number): number => value ^ (value >> 31);

/**
 * Stable sort of `count` pairs by one `field`, whose values are below `keyLimit`. Returns whichever
 * of the two arrays holds the result.
 */
export function sortPairs(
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
    distribute(pairs, spare, count, field, pass * digitBits, (1 << digitBits) - 1);
    [pairs, spare] = [spare, pairs];
  }
  return pairs;
}

function distribute(
  from: Int32Array,
  to: Int32Array,
  count: number,
  field: number,
  shift: number,
  mask: number,
): void {
  for (let digit = 0; digit <= mask; digit++) buckets[digit] = 0;
  for (let i = field; i < 2 * count; i += 2) buckets[(unflagged(from[i]) >> shift) & mask] += 2;
  for (let digit = 0, start = 0; digit <= mask; digit++) {
    const size = buckets[digit];
    buckets[digit] = start;
    start += size;
  }
  for (let i = 0; i < 2 * count; i += 2) {
    const digit = (unflagged(from[i + field]) >> shift) & mask;
    const at = buckets[digit];
    buckets[digit] = at + 2;
    to[at] = from[i];
    to[at + 1] = from[i + 1];
  }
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

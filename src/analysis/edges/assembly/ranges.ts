import { chunkStart, get, intAt } from '../../../graph/kernels/assembly/board';
import { EdgeSlot } from '../layout';

/** The first thing of this chunk, which is also the end of the one before. */
export function firstOf(chunk: u32): u32 {
  return get(EdgeSlot.First) + chunkStart(chunk, get(EdgeSlot.End) - get(EdgeSlot.First));
}

/** The last place in an ascending list that holds `value` or less, or else 0. */
export function placeOf(value: u32, list: usize, length: u32): u32 {
  let place: u32 = 0;
  for (; length > 1; length -= length >> 1) {
    const half = length >> 1;
    place += half & -u32(intAt(list, place + half) <= value);
  }
  return place;
}

// Ranks things by a figure that is a small whole number, such as a core or a truss number.
import { shared } from '../graph/memory/shared-memory.js';

/**
 * The `top` indexes of `values` (or of those `among` them) by falling value, ties in the order
 * given. It is a counting sort, whose time is linear whatever `top` is.
 */
export function highestFirst(
  values: Int32Array | Uint16Array,
  among: Int32Array | undefined,
  top = Infinity,
): Int32Array {
  const count = (among ?? values).length;
  let highest = 0;
  for (let i = 0; i < count; i++) highest = Math.max(highest, values[among ? among[i] : i]);
  const places = new Int32Array(highest + 2);
  for (let i = 0; i < count; i++) places[highest - values[among ? among[i] : i] + 1]++;
  for (let i = 1; i < places.length; i++) places[i] += places[i - 1];
  const ranked = shared(Int32Array, Math.min(count, top));
  for (let i = 0; i < count; i++) {
    const index = among ? among[i] : i;
    const place = places[highest - values[index]]++;
    if (place < ranked.length) ranked[place] = index;
  }
  return ranked;
}

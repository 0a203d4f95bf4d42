// Under --two-sided, each id gets the name of its side ahead of it.
import type { RecordChunk } from './records.js';

const MOST_DIGITS = 10;
const ZERO = 0x30;

/** The chunk with all its ids as text. `declaredEnds` gives the side of each declared vertex. */
export function withSides(
  chunk: RecordChunk,
  sides: readonly string[],
  declaredEnds: readonly number[],
): RecordChunk {
  const prefixes = sides.map((side) => Buffer.from(`${side}:`));
  const ids = chunk.ends.length + declaredEnds.length;
  const longest = Math.max(...prefixes.map(({ length }) => length));
  const text = new Uint8Array(ids * (longest + MOST_DIGITS) + chunk.text.length);
  const textOffsets = new Uint32Array(ids + 1);
  let [count, length] = [0, 0];

  function prefixed(code: number, end: number): number {
    const prefix = prefixes[end];
    for (let i = 0; i < prefix.length; i++) text[length++] = prefix[i];
    if (code < 0) {
      const last = chunk.textOffsets[~code + 1];
      for (let i = chunk.textOffsets[~code]; i < last; i++) text[length++] = chunk.text[i];
    } else {
      for (let rest = code; rest >= 10; rest = (rest / 10) | 0) length++;
      for (let at = length++, rest = code; at === length - 1 || rest > 0; rest = (rest / 10) | 0)
        text[at--] = ZERO + (rest % 10);
    }
    textOffsets[count + 1] = length;
    return ~count++;
  }

  const ends = chunk.ends.map((code, at) => prefixed(code, at & 1));
  const declared = chunk.declared?.map((code, at) => prefixed(code, declaredEnds[at]));
  return {
    ...chunk,
    ends,
    text: text.slice(0, length),
    textOffsets,
    ...(declared && { declared }),
  };
}

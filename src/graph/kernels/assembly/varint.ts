// Unsigned LEB128 numbers of up to 56 bits: seven bits a byte, least first, and the high bit says
// that more follow. Lengths vary at random, so each is read and written as one word, with no branch.

const MORE: u64 = 0x8080808080808080;

/** The bytes of the number that starts a word, or 9 if it does not end there. */
export function widthIn(word: u64): usize {
  return usize(ctz(~word & MORE) >> 3) + 1;
}

export function numberIn(word: u64): u64 {
  const stops = ~word & MORE;
  let bits = word & (stops ^ (stops - 1));
  bits = (bits & 0x007f007f007f007f) | ((bits & 0x7f007f007f007f00) >> 1);
  bits = (bits & 0x00003fff00003fff) | ((bits & 0x3fff00003fff0000) >> 2);
  return (bits & 0x0fffffff) | ((bits >> 32) << 28);
}

/** The word with its first two numbers made one, which has the second above the first. */
export function joined(word: u64): u64 {
  const stops = ~word & MORE;
  return word | (stops & -stops);
}

/** Returns where it ends. It may overwrite seven bytes more. */
export function putNumber(at: usize, value: u64): usize {
  // 37 / 256 is about 1 / 7.
  const more: u64 = ((63 - clz(value | 1)) * 37) >> 8;
  let bits = (value & 0x0fffffff) | ((value >> 28) << 32);
  bits = (bits & 0x00003fff00003fff) | ((bits & 0x0fffc0000fffc000) << 2);
  bits = (bits & 0x007f007f007f007f) | ((bits & 0x3f803f803f803f80) << 1);
  store<u64>(at, bits | ((MORE >> 8) >> (56 - 8 * more)));
  return at + usize(more) + 1;
}

/**
 * The bytes that the scanners look for. An enum is inlined, whereas bundling turns a module's
 * constants into variables, which a hot loop must load and check at each use.
 */
export const enum Byte {
  Tab = 9,
  Lf = 10,
  Cr = 13,
  Space = 32,
  Quote = 34,
  Hash = 35,
  Percent = 37,
  Plus = 43,
  Comma = 44,
  Minus = 45,
  Dot = 46,
  Zero = 48,
  One = 49,
  Colon = 58,
  OpenArray = 91,
  Backslash = 92,
  CloseArray = 93,
  OpenObject = 123,
  CloseObject = 125,
  /** The first of a UTF-8 byte-order mark. */
  Mark = 0xef,
}

/** One byte four times over, to test four bytes in one step. */
export const enum Four {
  Ones = 0x01010101,
  Zeros = 0x30303030,
  TopBits = 0x80808080 | 0,
  /** Added to four digits' values, this sets the top bit of each byte that is above 9. */
  PastNine = 0x76767676,
}

/**
 * The top bit of each byte that is not ASCII, is below `lowest` or is `other`. Both are given four
 * times over. Only the first such bit can be relied on.
 */
export function stopsIn(word: number, lowest: number, other: number): number {
  return ((word - lowest) | word | ((word ^ other) - Four.Ones)) & Four.TopBits;
}

/** Which of four bytes, from 0, is the first with its top bit set. */
export function firstStop(stops: number): number {
  return (24 - Math.clz32(stops & -stops)) >> 3;
}

/** Moves `at` to the first byte that `stopsIn` finds, or to somewhere past `last`. */
export function skipPlain(
  view: DataView,
  at: number,
  last: number,
  lowest: number,
  other: number,
): number {
  for (; at <= last; at += 4) {
    const stops = stopsIn(view.getInt32(at, true), lowest, other);
    if (stops !== 0) return at + firstStop(stops);
  }
  return at;
}

/** Where the next line starts, given where this one's break is. */
export const afterBreak = (bytes: Buffer, at: number): number =>
  at + (bytes[at] === Byte.Cr && at + 1 < bytes.length && bytes[at + 1] === Byte.Lf ? 2 : 1);

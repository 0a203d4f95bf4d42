// Sets of members as bits in memory. Code is compiled once for each width W, so that sets of one
// or two words, which are nearly all, run without loops.
import { MAX_MEMBERS } from '../layout';
import { matrix, rowBytes } from './machine';

// Only the sizes of these types matter.
export type OneWord = u8;
export type TwoWords = u16;
export type ManyWords = u32;

/** Where `Sets.survey` puts the members that are adjacent to all the others. */
export const UNIVERSAL: usize = memory.data((MAX_MEMBERS + 1) / 8, 8);

/** The sum of the degrees that `Sets.survey` last saw. */
export let degreeSum: u32 = 0;

export class Sets {
  @inline static bytes<W>(): usize {
    return sizeof<W>() <= 2 ? sizeof<W>() * 8 : rowBytes;
  }

  @inline static words<W>(): i32 {
    return <i32>(Sets.bytes<W>() >> 3);
  }

  @inline static row<W>(member: i32): usize {
    return matrix + <usize>member * Sets.bytes<W>();
  }

  /** The least member in `word`, which is the word at byte `at` of a set. */
  @inline static least(at: usize, word: u64): i32 {
    return <i32>(at << 3) + <i32>ctz(word);
  }

  @inline static countCommon<W>(a: usize, b: usize): i32 {
    let count = popcnt(load<u64>(a) & load<u64>(b));
    if (sizeof<W>() == 2) count += popcnt(load<u64>(a, 8) & load<u64>(b, 8));
    if (sizeof<W>() > 2) {
      for (let at: usize = 8, end = rowBytes; at < end; at += 8) {
        count += popcnt(load<u64>(a + at) & load<u64>(b + at));
      }
    }
    return <i32>count;
  }

  @inline static count<W>(set: usize): i32 {
    return Sets.countCommon<W>(set, set);
  }

  /** Sets `to` to `a & (b ^ flip)`. */
  @inline static combine<W>(to: usize, a: usize, b: usize, flip: u64): void {
    store<u64>(to, load<u64>(a) & (load<u64>(b) ^ flip));
    if (sizeof<W>() == 2) store<u64>(to, load<u64>(a, 8) & (load<u64>(b, 8) ^ flip), 8);
    if (sizeof<W>() > 2) {
      for (let at: usize = 8, end = rowBytes; at < end; at += 8) {
        store<u64>(to + at, load<u64>(a + at) & (load<u64>(b + at) ^ flip));
      }
    }
  }

  @inline static intersect<W>(to: usize, a: usize, b: usize): void {
    Sets.combine<W>(to, a, b, 0);
  }

  @inline static subtract<W>(to: usize, a: usize, b: usize): void {
    Sets.combine<W>(to, a, b, u64.MAX_VALUE);
  }

  @inline static copy<W>(to: usize, from: usize): void {
    Sets.intersect<W>(to, from, from);
  }

  @inline static wordOf<W>(set: usize, member: i32): usize {
    return sizeof<W>() == 1 ? set : set + ((member >> 6) << 3);
  }

  /** 1 or 0. */
  @inline static has<W>(set: usize, member: i32): i32 {
    return (<i32>(load<u64>(Sets.wordOf<W>(set, member)) >> member)) & 1;
  }

  @inline static add<W>(set: usize, member: i32): void {
    const word = Sets.wordOf<W>(set, member);
    store<u64>(word, load<u64>(word) | ((<u64>1) << member));
  }

  @inline static remove<W>(set: usize, member: i32): void {
    const word = Sets.wordOf<W>(set, member);
    store<u64>(word, load<u64>(word) & ~((<u64>1) << member));
  }

  /** Removes and returns the least member, or -1. */
  @inline static take<W>(set: usize): i32 {
    let at: usize = 0;
    if (sizeof<W>() == 2) at = (<usize>(load<u64>(set) == 0)) << 3;
    if (sizeof<W>() > 2) while (at + 8 < rowBytes && load<u64>(set + at) == 0) at += 8;
    const word = load<u64>(set + at);
    if (word == 0) return -1;
    store<u64>(set + at, word & (word - 1));
    return Sets.least(at, word);
  }

  /** Writes the members as i32s. */
  @inline static list<W>(to: usize, set: usize): void {
    for (let at: usize = 0; at < Sets.bytes<W>(); at += 8) {
      for (let word = load<u64>(set + at); word != 0; word &= word - 1, to += 4) {
        store<i32>(to, Sets.least(at, word));
      }
    }
  }

  /**
   * Takes the degrees within a set of `size` members, filling in UNIVERSAL and `degreeSum`. Returns
   * `degree << 16 | member` for the best connected member that is not universal.
   */
  @inline static survey<W>(set: usize, size: i32): u32 {
    let best: u32 = 0;
    let sum: u32 = 0;
    let at: usize = 0;
    do {
      let universal: u64 = 0;
      for (let word = load<u64>(set + at); word != 0; word &= word - 1) {
        const v = Sets.least(at, word);
        const degree = Sets.countCommon<W>(set, Sets.row<W>(v));
        const isUniversal = <i32>(degree == size - 1);
        universal |= (<u64>isUniversal) << v;
        best = max(best, <u32>(((degree << 16) | v) & (isUniversal - 1)));
        sum += degree;
      }
      store<u64>(UNIVERSAL + at, universal);
      at += 8;
    } while (sizeof<W>() > 1 && at < Sets.bytes<W>());
    degreeSum = sum;
    return best;
  }
}

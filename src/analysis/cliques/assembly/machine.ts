// What the searches share: the matrix that the host fills, and the fuel that makes them pause.
// A search keeps its stack in memory, so it can stop after any step and go on later.
import { MAX_MEMBERS } from '../layout';

declare function tooLarge(): void;

/** An i32 of work left, in about one operation on a word. A search pauses once it is negative. */
export const FUEL: usize = memory.data(4, 4);

/** The set of members that the root's cliques are made from. */
export const CANDIDATES: usize = memory.data((MAX_MEMBERS + 1) / 8, 8);

/** Past all static data. From here on lie the resident lists, the matrix, then a search's stack. */
export const FREE_MEMORY: usize = 1 << 21;

/** Row i is the set of member i's neighbours. */
export let matrix: usize = 0;
export let rowBytes: usize = 8;
export let memberCount: i32 = 0;

/** The members on the way from the root to the current step, as i32s. Entry 0 is the root's. */
export const PATH: usize = memory.data(4 * (MAX_MEMBERS + 2), 4);

/** Addresses stay below 2^31, so the host can treat them as small integers. */
const MAX_MEMORY: usize = 0x7fff0000;
let memoryEnd: usize = 0;

function grow(end: usize): void {
  const pages = <i32>(end >> 16) + 1 - memory.size();
  if (end >= MAX_MEMORY || (pages > 0 && memory.grow(pages) < 0)) tooLarge();
  memoryEnd = (<usize>memory.size()) << 16;
}

export class Machine {
  @inline static reserve(end: usize): void {
    if (end > memoryEnd) grow(end);
  }

  @inline static spend(work: i32): void {
    store<i32>(FUEL, max(-1, load<i32>(FUEL) - work));
  }

  @inline static pause(): void {
    store<i32>(FUEL, -1);
  }

  @inline static mustPause(): bool {
    return load<i32>(FUEL) < 0;
  }

  @inline static matrixEnd(): usize {
    return matrix + <usize>memberCount * rowBytes;
  }

  static placeMatrix(after: usize): void {
    matrix = (after + 63) & ~63;
    Machine.shapeMatrix(0, 8);
  }

  static shapeMatrix(members: i32, bytes: usize): void {
    memberCount = members;
    rowBytes = bytes;
    Machine.reserve(Machine.matrixEnd());
  }
}

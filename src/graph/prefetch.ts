// The engine's cost is cache misses. JavaScript has no prefetch instruction, so hot loops first load
// a block's data in a tight loop, where independent loads overlap their misses, and then use it.

/** Edges or ids a block: enough misses to overlap, few enough lines to stay in the L1 and L2. */
export const BLOCK = 128;

/** 32-bit slots in a cache line. */
export const LINE = 16;

const sink = new Int32Array(1);

/** Takes what a loading loop read, so that the compiler keeps the loop. */
export function keep(loaded: number): void {
  sink[0] = loaded;
}

// Addressing, and loading cache lines ahead of their use.

/** Edges a block: enough misses to overlap, few enough lines to stay in the cache. */
export const BLOCK: u32 = 128;

/** Past this many lines of one list, the processor's own prefetcher has caught on. */
const MAX_LINES_AHEAD: usize = 12;

/** A thread's workspace starts with room for a block's line addresses. */
export const LINES_BYTES: usize = 4 * 2 * BLOCK * (MAX_LINES_AHEAD + 1);

export function intAt(array: usize, index: u32): u32 {
  return load<u32>(array + (index << 2));
}

export function headerOf(headers: usize, vertex: u32): usize {
  return headers + (vertex << 3);
}

export function unflagged(value: i32): u32 {
  return value ^ (value >> 31);
}

export function markWordOf(marks: usize, vertex: u32): usize {
  return marks + ((vertex >> 5) << 2);
}

/** Notes the lines of `length` slots at `list`, and returns the new end of the notes. */
export function noteLines(notes: usize, list: usize, length: u32): usize {
  const count = ((list & 63) + (length << 2) + 63) >> 6;
  const lines = i32x4.add(i32x4.splat(i32(list & ~63)), i32x4(0, 64, 128, 192));
  v128.store(notes, lines);
  if (count <= 4) return notes + (count << 2);
  v128.store(notes, i32x4.add(lines, i32x4.splat(256)), 16);
  v128.store(notes, i32x4.add(lines, i32x4.splat(512)), 32);
  return notes + (min(count, MAX_LINES_AHEAD) << 2);
}

/** Loads the noted lines. What it read is stored, so that the loads are not optimized away. */
export function loadLines(notes: usize, end: usize): void {
  v128.store(end, i32x4.splat(0));
  let loaded: u32 = 0;
  for (let at = notes; at < end; at += 16) {
    loaded ^=
      load<u32>(load<u32>(at)) ^
      load<u32>(load<u32>(at, 4)) ^
      load<u32>(load<u32>(at, 8)) ^
      load<u32>(load<u32>(at, 12));
  }
  store<u32>(end, loaded);
}

import {
  BLOCK,
  LINES_BYTES,
  headerOf,
  loadLines,
  markWordOf,
  noteLines,
  unflagged,
} from './memory';

export function findKnownEdges(
  headers: usize,
  edges: usize,
  known: usize,
  from: u32,
  to: u32,
  marks: usize,
  workspace: usize,
): void {
  const blockHeaders = workspace + LINES_BYTES;
  const end = edges + (to << 3);
  let group = edges + (from << 3);
  let result = known + from;

  for (let block = group; block < end; block += 8 * BLOCK) {
    const bytes = min<usize>(end - block, 8 * BLOCK);
    for (let i: usize = 0; i < bytes; i += 8) {
      const v = unflagged(load<i32>(block + i, 4));
      store<u64>(blockHeaders + i, load<u64>(headerOf(headers, v)));
    }
    let notes = workspace;
    for (let i: usize = 0; i < bytes; i += 8, notes += 4) {
      store<u32>(notes, u32(markWordOf(marks, unflagged(load<i32>(block + i, 4)))));
    }
    for (let at = blockHeaders; at < blockHeaders + bytes; at += 8) {
      notes = noteLines(notes, load<u32>(at) << 2, load<u32>(at, 4));
    }
    loadLines(workspace, notes);

    for (let i: usize = 0; i < bytes; i += 8) {
      const u = load<i32>(block + i);
      if (u != load<i32>(group)) {
        unmarkOtherEnds(marks, group, block + i);
        group = block + i;
      }
      const v = unflagged(load<i32>(block + i, 4));
      const word = load<u32>(markWordOf(marks, v));
      store<u32>(markWordOf(marks, v), word | (1 << v));
      const header = blockHeaders + i;
      const isKnown = (word >> v) & 1 || holds(load<u32>(header) << 2, load<u32>(header, 4), u);
      store<u8>(result++, isKnown);
    }
  }
  unmarkOtherEnds(marks, group, end);
}

function unmarkOtherEnds(marks: usize, from: usize, to: usize): void {
  for (let at = from; at < to; at += 8) {
    store<u32>(markWordOf(marks, unflagged(load<i32>(at, 4))), 0);
  }
}

/** Blocks are whole multiples of four slots, so the last load stays inside the list's own. */
function holds(list: usize, length: u32, wanted: i32): u32 {
  const four = i32x4.splat(wanted);
  let at = list;
  let left = length;
  for (; left > 4; left -= 4, at += 16) {
    if (v128.any_true(i32x4.eq(v128.load(at), four))) return 1;
  }
  return u32((i32x4.bitmask(i32x4.eq(v128.load(at), four)) & ((1 << left) - 1)) != 0);
}

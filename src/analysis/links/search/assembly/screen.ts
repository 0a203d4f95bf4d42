// Finds out, in little memory, which vertices may reach a bar. Few do, and a cell for every vertex
// would miss the cache at every step. Vertices share the screen's bytes, which only raises their
// sums, so one whose byte does not fill up cannot be caught.
import { workspaceEnd } from '../../../../graph/kernels/assembly/board';

export const FULL: u32 = 255;

/** The screen has about 2^this bytes for each entry, and stays within the cache. */
const SPARSENESS_BITS: u32 = 4;
const MOST_BITS: u32 = 17;

/** The lowest bit of each 16, and the factor that brings those four to the top. */
const LANES: u64 = 0x0001000100010001;
const GATHER_LANES: u64 = 0x1000200040008000;

let byteMask: u32 = 0;

/** It ends the workspace. */
function screenStart(): usize {
  return workspaceEnd() - (1 << MOST_BITS);
}

export function beginScreen(volume: u32): void {
  byteMask = (1 << min<u32>(32 - clz(volume | 3) + SPARSENESS_BITS, MOST_BITS)) - 1;
  const zeros = i32x4.splat(0);
  for (let at = screenStart(), end = at + byteMask; at < end; at += 64) {
    v128.store(at, zeros);
    v128.store(at, zeros, 16);
    v128.store(at, zeros, 32);
    v128.store(at, zeros, 48);
  }
}

/** Returns the sum, plus one: so above FULL if the byte is full. */
function pour(byte: usize, share: u32): u32 {
  const sum = u32(load<u8>(byte)) + share;
  store<u8>(byte, sum | -(sum >> 8));
  return sum + 1;
}

/** Adds a share of the bar to each entry's byte. Returns whether any is full. */
export function pourAll(at: usize, end: usize, share: u32): bool {
  const screen = screenStart();
  const mask = byteMask;
  let sums: u32 = 0;
  for (; at + 16 <= end; at += 16) {
    const low = load<u64>(at);
    const high = load<u64>(at, 8);
    sums |= pour(screen + (u32(low) & mask), share) | pour(screen + (u32(low >> 32) & mask), share);
    sums |=
      pour(screen + (u32(high) & mask), share) | pour(screen + (u32(high >> 32) & mask), share);
  }
  for (; at < end; at += 4) sums |= pour(screen + (load<u32>(at) & mask), share);
  return sums > FULL;
}

export function fill(vertex: u32): void {
  store<u8>(screenStart() + (vertex & byteMask), FULL);
}

/** A bit for each of the next 16 entries, up to `end`, whose byte would be full with this share. */
export function wouldFill(at: usize, end: usize, share: u32): u32 {
  const screen = screenStart();
  const mask = byteMask;
  const shares = LANES * (share + 1);
  const count = min<u32>(u32((end - at) >> 2), 16);
  let found: u32 = 0;
  for (let i: u32 = 0; i < count; i += 4, at += 16) {
    // Four sums side by side, each of which carries into its ninth bit if it fills.
    const low =
      u64(load<u8>(screen + (load<u32>(at) & mask))) |
      (u64(load<u8>(screen + (load<u32>(at, 4) & mask))) << 16);
    const high =
      u64(load<u8>(screen + (load<u32>(at, 8) & mask))) |
      (u64(load<u8>(screen + (load<u32>(at, 12) & mask))) << 16);
    const carries = (((low | (high << 32)) + shares) >> 8) & LANES;
    found |= u32((carries * GATHER_LANES) >> 60) << i;
  }
  return found & ((1 << count) - 1);
}

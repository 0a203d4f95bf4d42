import { intAt, loadLines, unflagged } from './memory';

/** Edges whose classes are loaded together. */
const ORIENTED_AT_ONCE: usize = 256;

export function orientEdges(classes: usize, edges: usize, count: u32, workspace: usize): u32 {
  let kept = edges;
  const end = edges + (count << 3);
  for (let block = edges; block < end; block += 8 * ORIENTED_AT_ONCE) {
    const bytes = min<usize>(end - block, 8 * ORIENTED_AT_ONCE);
    for (let i: usize = 0; i < bytes; i += 16) {
      const ends = v128.load(block + i);
      const vertices = v128.xor(ends, i32x4.shr_s(ends, 31));
      v128.store(workspace + i, i32x4.add(vertices, i32x4.splat(i32(classes))));
    }
    loadLines(workspace, workspace + bytes);

    for (let at = block; at < block + bytes; at += 8) {
      const u = load<i32>(at);
      const flag = load<i32>(at, 4) >> 31;
      const v = load<i32>(at, 4) ^ flag;
      if (u == v) continue;
      const lead = 2 * (i32(load<u8>(classes + u)) - i32(load<u8>(classes + v))) + ((v - u) >> 31);
      const swap = (u ^ v) & (lead >> 31);
      store<i32>(kept, u ^ swap);
      store<i32>(kept, v ^ swap ^ flag, 4);
      kept += 8;
    }
  }
  return u32(kept - edges) >> 3;
}

function bucketOf(buckets: usize, key: usize, shift: u32, mask: u32): usize {
  return buckets + (((unflagged(load<i32>(key)) >> shift) & mask) << 2);
}

/** Returns what the bucket held, and moves it on by one pair. */
function advance(bucket: usize): usize {
  const place = load<u32>(bucket);
  store<u32>(bucket, place + 8);
  return place;
}

export function distributePairs(
  from: usize,
  to: usize,
  count: u32,
  field: u32,
  shift: u32,
  mask: u32,
  buckets: usize,
): void {
  const end = from + (count << 3);
  const key = field << 2;
  for (let digit: u32 = 0; digit <= mask; digit++) store<u32>(buckets + (digit << 2), 0);
  let at = from;
  for (; at + 32 <= end; at += 32) {
    const a = bucketOf(buckets, at + key, shift, mask);
    const b = bucketOf(buckets, at + key + 8, shift, mask);
    const c = bucketOf(buckets, at + key + 16, shift, mask);
    const d = bucketOf(buckets, at + key + 24, shift, mask);
    advance(a);
    advance(b);
    advance(c);
    advance(d);
  }
  for (; at < end; at += 8) advance(bucketOf(buckets, at + key, shift, mask));

  for (let digit: u32 = 0, place = to; digit <= mask; digit++) {
    const bytes = intAt(buckets, digit);
    store<u32>(buckets + (digit << 2), u32(place));
    place += bytes;
  }

  for (at = from; at + 32 <= end; at += 32) {
    const a = bucketOf(buckets, at + key, shift, mask);
    const b = bucketOf(buckets, at + key + 8, shift, mask);
    const c = bucketOf(buckets, at + key + 16, shift, mask);
    const d = bucketOf(buckets, at + key + 24, shift, mask);
    const first = v128.load(at);
    const second = v128.load(at, 16);
    const placeA = advance(a);
    const placeB = advance(b);
    const placeC = advance(c);
    const placeD = advance(d);
    v128.store64_lane(placeA, first, 0);
    v128.store64_lane(placeB, first, 1);
    v128.store64_lane(placeC, second, 0);
    v128.store64_lane(placeD, second, 1);
  }
  for (; at < end; at += 8) {
    store<u64>(advance(bucketOf(buckets, at + key, shift, mask)), load<u64>(at));
  }
}

export function keepUnknown(edges: usize, known: usize, count: u32): u32 {
  let kept = edges;
  for (let i: u32 = 0; i < count; i++) {
    const isKnown = u32(load<u8>(known + i));
    store<u64>(kept, load<u64>(edges + (i << 3)));
    kept += (isKnown ^ 1) << 3;
  }
  return u32(kept - edges) >> 3;
}

// `to - from` is rounded up to a multiple of four: the arrays have room, and it holds zeros.
import { intAt } from './memory';

// As in vertex-sums.ts.
const SPLIT: f64 = 1073741824;

export function sweepCounts(
  headers: usize,
  tallies: usize,
  threads: u32,
  sign: i32,
  triangles: usize,
  degrees: usize,
  changed: usize,
  from: u32,
  to: u32,
  sums: usize,
): void {
  const zero = i32x4.splat(0);
  for (let v = from; v < to; v += 4) {
    let found = zero;
    for (let thread: u32 = 0; thread < threads; thread++) {
      found = i32x4.add(found, v128.load(intAt(tallies, thread) + (v << 2)));
    }
    const header = headers + (v << 3);
    const degree = v128.shuffle<i32>(v128.load(header), v128.load(header, 16), 1, 3, 5, 7);
    const isSame = i32x4.eq(v128.or(found, v128.xor(degree, v128.load(degrees + (v << 2)))), zero);
    v128.store(degrees + (v << 2), degree);
    const sameBytes = i8x16.narrow_i16x8_s(i16x8.narrow_i32x4_s(isSame, isSame), zero);
    const flags = ~i32x4.extract_lane(sameBytes, 0) & 0x01010101;
    store<u32>(changed + v, load<u32>(changed + v) | flags);
    const gained = i32x4.mul(found, i32x4.splat(sign));
    addTwo(triangles + (v << 3), gained);
    addTwo(triangles + (v << 3) + 16, upperHalf(gained));
  }
  for (let thread: u32 = 0; thread < threads; thread++) {
    const tally = intAt(tallies, thread);
    for (let v = from; v < to; v += 4) v128.store(tally + (v << 2), zero);
  }
  sumRange(degrees, triangles, from, to, sums);
}

function upperHalf(four: v128): v128 {
  return v128.shuffle<i64>(four, four, 1, 1);
}

function addTwo(counts: usize, gained: v128): void {
  v128.store(counts, f64x2.add(v128.load(counts), f64x2.convert_low_i32x4_s(gained)));
}

function total(two: v128): f64 {
  return f64x2.extract_lane(two, 0) + f64x2.extract_lane(two, 1);
}

/** Every sum is of integers below 2^53, so its order makes no difference. */
function sumRange(degrees: usize, triangles: usize, from: u32, to: u32, sums: usize): void {
  const one = f64x2.splat(1);
  const split = f64x2.splat(SPLIT);
  const unsplit = f64x2.splat(1 / SPLIT);
  let corners = f64x2.splat(0);
  let wedgesHigh = corners;
  let wedgesLow = corners;
  let clusteringHigh = corners;
  let clusteringLow = corners;
  let maxDegree = i32x4.splat(0);
  for (let v = from; v < to; v += 2) {
    const twoDegrees = v128.load64_zero(degrees + (v << 2));
    const degree = f64x2.convert_low_i32x4_s(twoDegrees);
    const count = v128.load(triangles + (v << 3));
    const wedges = f64x2.mul(f64x2.mul(degree, f64x2.sub(degree, one)), f64x2.splat(0.5));
    const manyWedges = f64x2.floor(f64x2.mul(wedges, unsplit));
    wedgesHigh = f64x2.add(wedgesHigh, manyWedges);
    wedgesLow = f64x2.add(wedgesLow, f64x2.sub(wedges, f64x2.mul(manyWedges, split)));
    const scaled = f64x2.mul(f64x2.div(count, f64x2.pmax(wedges, one)), split);
    const high = f64x2.floor(scaled);
    clusteringHigh = f64x2.add(clusteringHigh, high);
    clusteringLow = f64x2.add(
      clusteringLow,
      f64x2.floor(f64x2.mul(f64x2.sub(scaled, high), split)),
    );
    corners = f64x2.add(corners, count);
    maxDegree = i32x4.max_s(maxDegree, twoDegrees);
  }
  store<f64>(sums, total(corners));
  store<f64>(sums, total(wedgesHigh), 8);
  store<f64>(sums, total(wedgesLow), 16);
  store<f64>(sums, total(clusteringHigh), 24);
  store<f64>(sums, total(clusteringLow), 32);
  store<f64>(sums, max(i32x4.extract_lane(maxDegree, 0), i32x4.extract_lane(maxDegree, 1)), 40);
}

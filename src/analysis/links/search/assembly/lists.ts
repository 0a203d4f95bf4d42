// Finds the lists that a vertex's neighbours lead to, and the stretches of them to walk.
import { arrayAt, get, intAt, setInt } from '../../../../graph/kernels/assembly/board';
import { threadArrayAt, wordOf, workspace } from '../../../../graph/kernels/assembly/board';
import { BLOCK, firstNote, loadNoted } from '../../../../graph/kernels/assembly/prefetch';
import { note, noteWords } from '../../../../graph/kernels/assembly/prefetch';
import { Header, OwnSlot, TierTable, WalkSlot } from '../layout';

export function own(slot: u32): usize {
  return threadArrayAt(workspace, slot);
}

function headerOf(vertex: u32): usize {
  return arrayAt(WalkSlot.Headers) + usize(vertex) * 4 * Header.Words;
}

function addToTier(tier: u32, count: u32, volume: u32, weight: f64): void {
  const word = wordOf(workspace, tier);
  const double = workspace + 8 * tier;
  store<u32>(word, load<u32>(word, TierTable.CountFrom) + count, TierTable.CountFrom);
  store<u32>(word, load<u32>(word, TierTable.VolumeFrom) + volume, TierTable.VolumeFrom);
  store<f64>(double, load<f64>(double, TierTable.WeightFrom) + weight, TierTable.WeightFrom);
}

function sumTiers(size: u32): void {
  for (let tier: u32 = 0; tier <= intAt(workspace, OwnSlot.HighestTier); tier++) {
    store<u32>(wordOf(workspace, tier), 0, TierTable.CountFrom);
    store<u32>(wordOf(workspace, tier), 0, TierTable.VolumeFrom);
    store<f64>(workspace + 8 * tier, 0, TierTable.WeightFrom);
  }
  const lengths = own(OwnSlot.Lengths);
  const weights = own(OwnSlot.Weights);
  let allLengths: u32 = 1;
  let heaviest: u32 = 0;
  for (let i: u32 = 0; i < size; i++) {
    const length = intAt(lengths, i);
    allLengths |= length;
    // Positive floats are in the order of their bits.
    heaviest = max(heaviest, intAt(weights, i));
    addToTier(31 - clz(length), 1, length, load<f32>(wordOf(weights, i)));
  }
  setInt(workspace, OwnSlot.Heaviest, heaviest);
  setInt(workspace, OwnSlot.HighestTier, 31 - clz(allLengths));
  for (let tier: u32 = 31 - clz(allLengths); tier > 0; tier--) {
    addToTier(
      tier - 1,
      load<u32>(wordOf(workspace, tier), TierTable.CountFrom),
      load<u32>(wordOf(workspace, tier), TierTable.VolumeFrom),
      load<f64>(workspace + 8 * tier, TierTable.WeightFrom),
    );
  }
}

/** Keeps those of the neighbours in Via whose lists lead to anyone else. Returns how many. */
export function loadLists(degree: u32): u32 {
  const via = own(OwnSlot.Via);
  let size: u32 = 0;
  for (let block: u32 = 0; block < degree; block += BLOCK) {
    const end = min<u32>(block + BLOCK, degree);
    let notes = firstNote();
    for (let i = block; i < end; i++) notes = note(notes, headerOf(intAt(via, i)));
    loadNoted(notes);
    for (let i = block; i < end; i++) {
      const neighbor = intAt(via, i);
      const header = v128.load(headerOf(neighbor));
      setInt(via, size, neighbor);
      v128.store32_lane(wordOf(own(OwnSlot.Starts), size), header, u8(Header.Start));
      v128.store32_lane(wordOf(own(OwnSlot.Lengths), size), header, u8(Header.Length));
      v128.store32_lane(wordOf(own(OwnSlot.Degrees), size), header, u8(Header.Degree));
      v128.store32_lane(wordOf(own(OwnSlot.Weights), size), header, u8(Header.Weight));
      size += u32(i32x4.extract_lane(header, u8(Header.Length)) > 1);
    }
  }
  sumTiers(size);
  return size;
}

/** How many of a list's entries are below the vertex. */
function countBelow(list: usize, length: u32, vertex: u32): u32 {
  let first: u32 = 0;
  for (; length > 16; length -= length >> 1) {
    const half = length >> 1;
    first += half & -u32(intAt(list, first + half) < vertex);
  }
  const at = wordOf(list, first);
  const bound = i32x4.splat(vertex);
  // The next line of a short list may not be in the cache.
  const far = usize(length > 8) << 5;
  const low = i16x8.narrow_i32x4_s(
    i32x4.lt_s(v128.load(at), bound),
    i32x4.lt_s(v128.load(at, 16), bound),
  );
  const high = i16x8.narrow_i32x4_s(
    i32x4.lt_s(v128.load(at + far), bound),
    i32x4.lt_s(v128.load(at + far, 16), bound),
  );
  return first + popcnt(i8x16.bitmask(i8x16.narrow_i16x8_s(low, high)) & ((1 << length) - 1));
}

/** Also skips lists of the tier just below, for as long as they weigh no more than `spare` in all. */
function selectUnder(size: u32, tier: u32, spare: f64): u32 {
  const selected = own(OwnSlot.Selected);
  const lengths = own(OwnSlot.Lengths);
  const weights = own(OwnSlot.Weights);
  let offered: f64 = 0;
  let skipped: f64 = 0;
  let count: u32 = 0;
  for (let i: u32 = 0; i < size; i++) {
    // Masks in place of branches, which could not be predicted.
    const level = intAt(lengths, i) >> (tier - 1);
    const weight = intAt(weights, i) & -u32(level == 1);
    offered += reinterpret<f32>(weight);
    const isSpared = u32(level == 1) & u32(offered < spare);
    skipped += reinterpret<f32>(weight & -isSpared);
    setInt(selected, count, i);
    count += u32(level <= 1) & ~isSpared;
  }
  store<f32>(wordOf(workspace, OwnSlot.AlsoSkipped), f32(skipped));
  return count;
}

/** Selects the partners from `first` to `end` on the lists under `tier`. Returns how many lists. */
export function selectStretch(size: u32, first: u32, end: u32, tier: u32, spare: f64): u32 {
  const entries = arrayAt(WalkSlot.Entries);
  const selected = own(OwnSlot.Selected);
  const starts = own(OwnSlot.Starts);
  const lengths = own(OwnSlot.Lengths);
  const isToTheEnd = end == get(WalkSlot.VertexCount);
  const count = selectUnder(size, tier, spare);
  for (let block: u32 = 0; block < count; block += BLOCK) {
    const blockEnd = min<u32>(block + BLOCK, count);
    let notes = firstNote();
    for (let k = block; k < blockEnd; k++) {
      const i = intAt(selected, k);
      notes = noteWords(notes, wordOf(entries, intAt(starts, i)), intAt(lengths, i));
    }
    loadNoted(notes);
    for (let k = block; k < blockEnd; k++) {
      const start = intAt(starts, intAt(selected, k));
      const length = intAt(lengths, intAt(selected, k));
      const list = wordOf(entries, start);
      setInt(own(OwnSlot.Froms), k, start + (first == 0 ? 0 : countBelow(list, length, first)));
      setInt(own(OwnSlot.Tos), k, start + (isToTheEnd ? length : countBelow(list, length, end)));
    }
  }
  return count;
}

/** The first place from `place` to `end` whose partner has a short degree in this range, or else `end`. */
export function nextOfDegree(place: u32, end: u32, least: u32, most: u32): u32 {
  const entries = arrayAt(WalkSlot.Entries);
  const degrees = arrayAt(WalkSlot.ShortDegrees);
  while (place < end && u32(load<u8>(degrees + intAt(entries, place))) - least > most - least)
    place++;
  return place;
}

/** Leaves in Units the degrees of the neighbours whose lists have this partner. Returns how many. */
export function findOnLists(size: u32, partner: u32): u32 {
  const entries = arrayAt(WalkSlot.Entries);
  const starts = own(OwnSlot.Starts);
  const lengths = own(OwnSlot.Lengths);
  let count: u32 = 0;
  for (let i: u32 = 0; i < size; i++) {
    const list = wordOf(entries, intAt(starts, i));
    const place = countBelow(list, intAt(lengths, i) - 1, partner);
    if (intAt(list, place) == partner)
      setInt(own(OwnSlot.Units), count++, intAt(own(OwnSlot.Degrees), i));
  }
  return count;
}

import { type Topology, degreeOf } from '../../../graph/snapshot.js';
import { lowerBound } from '../../lists.js';
import type { Weights } from '../weights.js';
import type { Stretches } from './screen.js';

/** A list of length 2^k to 2^(k+1) - 1 is in tier k. No list is in this one. */
export const TOP_TIER = 30;

/** A shorter list is walked in less time than it takes to find out whether it need be. */
export const LONG_LIST = 2048;

/**
 * For each neighbour of one vertex, the list of partners that it leads to. Lists are skipped by
 * whole tiers of length, which needs no sorting.
 */
export class TwoHopLists implements Stretches {
  /** Of the vertex. Neighbours that lead only back to it count here, but have no list. */
  degree = 0;
  size = 0;
  /** Each list's neighbour, that one's degree, and where the list is in `partners.neighbors`. */
  readonly via: Int32Array;
  readonly degrees: Int32Array;
  readonly starts: Int32Array;
  readonly lengths: Int32Array;

  /** The lists that `selectStretch` chose, and where the stretch starts and ends in each. */
  count = 0;
  readonly entries: Int32Array;
  readonly selected: Int32Array;
  readonly froms: Int32Array;
  readonly tos: Int32Array;
  /** Keeps loads alive whose only purpose is to fill the cache. */
  protected preloaded = 0;

  highestTier = 0;
  /** For each tier, the number, total length and rough weight of the lists in it or above. */
  readonly countFrom = new Int32Array(TOP_TIER + 1);
  readonly volumeFrom = new Int32Array(TOP_TIER + 1);
  readonly weightFrom = new Float64Array(TOP_TIER + 1);

  constructor(
    private readonly graph: Topology,
    readonly partners: Topology,
    private readonly weights: Weights | undefined,
    maxDegree: number,
  ) {
    this.entries = partners.neighbors;
    const array = (): Int32Array => new Int32Array(maxDegree);
    [this.via, this.degrees, this.starts, this.lengths] = [array(), array(), array(), array()];
    [this.selected, this.froms, this.tos] = [array(), array(), array()];
  }

  load(u: number): void {
    this.gather(u);
    const { degrees, lengths, size, weights, countFrom, volumeFrom, weightFrom } = this;
    for (let tier = 0; tier <= this.highestTier; tier++) {
      countFrom[tier] = volumeFrom[tier] = weightFrom[tier] = 0;
    }
    let allLengths = 1;
    for (let i = 0; i < size; i++) {
      const length = lengths[i];
      const tier = 31 - Math.clz32(length);
      allLengths |= length;
      if (weights) weightFrom[tier] += weights.roughly(degrees[i]);
      countFrom[tier]++;
      volumeFrom[tier] += length;
    }
    this.highestTier = 31 - Math.clz32(allLengths);
    for (let tier = this.highestTier - 1; tier >= 0; tier--) {
      countFrom[tier] += countFrom[tier + 1];
      volumeFrom[tier] += volumeFrom[tier + 1];
      weightFrom[tier] += weightFrom[tier + 1];
    }
  }

  /** The first loop only loads, so that its cache misses overlap. */
  private gather(u: number): void {
    const { graph, via, degrees, starts, lengths } = this;
    const { offsets, neighbors } = graph;
    const listOffsets = this.partners.offsets;
    const first = offsets[u];
    const end = offsets[u + 1];
    let loaded = 0;
    for (let at = first; at < end; at++)
      loaded |= listOffsets[neighbors[at]] | offsets[neighbors[at] + 1];
    let size = 0;
    for (let at = first; at < end; at++) {
      const w = neighbors[at];
      const start = listOffsets[w];
      const length = listOffsets[w + 1] - start;
      if (length < 2) continue;
      degrees[size] = degreeOf(graph, w);
      via[size] = w;
      starts[size] = start;
      lengths[size++] = length;
    }
    this.size = size;
    this.degree = end - first;
    this.preloaded = loaded;
  }

  /** The position in a list of the first partner that is `vertex` or later. */
  private positionOf(list: number, vertex: number): number {
    const start = this.starts[list];
    const end = start + this.lengths[list];
    if (vertex === 0) return start;
    if (vertex === this.partners.vertexCount) return end;
    return lowerBound(this.partners.neighbors, start, end, vertex);
  }

  /** Selects the partners in `[first, end)` on the lists under `tier`, and has them in the cache. */
  selectStretch(first: number, end: number, tier: number): void {
    const { selected, starts, lengths, froms, tos, size } = this;
    const { neighbors } = this.partners;
    let count = 0;
    for (let i = 0; i < size; i++) {
      selected[count] = i;
      count += (lengths[i] - (1 << tier)) >>> 31;
    }
    let loaded = 0;
    for (let k = 0; k < count; k++) {
      const start = starts[selected[k]];
      const length = lengths[selected[k]];
      loaded |= neighbors[start] | neighbors[start + (length >> 1)] | neighbors[start + length - 1];
    }
    for (let k = 0; k < count; k++) {
      froms[k] = this.positionOf(selected[k], first);
      tos[k] = this.positionOf(selected[k], end);
    }
    this.count = count;
    this.preloaded = loaded;
  }

  /** Selects the starts of the shortest lists, about `wanted` entries in all. */
  selectShortest(wanted: number): void {
    const { selected, starts, lengths, froms, tos, size } = this;
    this.count = 0;
    for (let tier = 1; tier <= this.highestTier && wanted > 0; tier++) {
      for (let i = 0; i < size && wanted > 0; i++) {
        if (lengths[i] >> tier !== 1) continue;
        selected[this.count] = i;
        froms[this.count] = starts[i];
        tos[this.count++] = starts[i] + Math.min(lengths[i], wanted + 1);
        // The vertex itself is on every list.
        wanted -= lengths[i] - 1;
      }
    }
  }

  /** The vertex by which some long list under `tier` has had `stretch` entries from `first` on. */
  endOfStretch(first: number, stretch: number, tier: number): number {
    const { starts, lengths, size } = this;
    const least = Math.max(LONG_LIST, 2 * stretch);
    let end = this.partners.vertexCount;
    if (least >= 2 ** Math.min(tier, this.highestTier + 1)) return end;
    for (let i = 0; i < size; i++) {
      if (lengths[i] < least || lengths[i] >= 1 << tier) continue;
      const from = this.positionOf(i, first);
      const isLong = from + 2 * stretch < starts[i] + lengths[i];
      if (isLong) end = Math.min(end, this.partners.neighbors[from + stretch]);
    }
    return end;
  }

  /** About how many entries all the lists have in `[first, end)`: the short ones count whole. */
  volumeBetween(first: number, end: number): number {
    const { lengths, size } = this;
    let volume = 0;
    for (let i = 0; i < size; i++) {
      const isShort = lengths[i] < LONG_LIST;
      volume += isShort ? lengths[i] : this.positionOf(i, end) - this.positionOf(i, first);
    }
    return volume;
  }

  /** The weight of the lists in `tier` or above, to the last bit as a partner on them all gets. */
  exactWeightFrom(tier: number): number {
    const isAbove = (_: number, i: number): boolean => this.lengths[i] >= 1 << tier;
    const degrees = this.degrees.subarray(0, this.size).filter(isAbove);
    return this.weights!.sum(degrees, 0, degrees.length);
  }
}

import { type Topology, degreeOf } from '../../graph/snapshot.js';
import { lowerBound } from '../lists.js';
import type { PairScorer } from './pair-scorer.js';

/** A list of length 2^k to 2^(k+1) - 1 is in tier k. No list is in this one. */
export const TOP_TIER = 30;

/** A list this long is walked in stretches, in the hope that the first ones let us skip the rest. */
export const STRETCHED_LENGTH = 512;

/**
 * The neighbours of one vertex that lead anywhere, in id order, each with the list of partners that
 * it leads to. Lists are skipped by whole tiers of length, which needs no sorting.
 */
export class Routes {
  /** Of the vertex. Neighbours that lead only back to it count here, but are no routes. */
  degree = 0;
  size = 0;
  readonly via: Int32Array;
  /** Where each list is in `partners.neighbors`. */
  readonly starts: Int32Array;
  readonly lengths: Int32Array;
  /** For a weighted score, each route's place in `scorer.weights`. */
  readonly weightSlots: Int32Array;

  /** The routes that `selectStretch` chose, and where the stretch ends in each one's list. */
  selectedCount = 0;
  readonly selected: Int32Array;
  readonly ends: Int32Array;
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
    private readonly scorer: PairScorer,
    maxDegree: number,
  ) {
    this.via = new Int32Array(maxDegree);
    this.starts = new Int32Array(maxDegree);
    this.lengths = new Int32Array(maxDegree);
    this.selected = new Int32Array(maxDegree);
    this.ends = new Int32Array(maxDegree);
    this.weightSlots = new Int32Array(maxDegree);
  }

  load(u: number): void {
    this.gather(u);
    const { via, lengths, weightSlots, size, scorer, countFrom, volumeFrom, weightFrom } = this;
    for (let tier = 0; tier <= this.highestTier; tier++) {
      countFrom[tier] = volumeFrom[tier] = weightFrom[tier] = 0;
    }
    if (scorer.isWeighted)
      for (let i = 0; i < size; i++) weightSlots[i] = scorer.weightSlot(via[i]);

    let allLengths = 1;
    for (let i = 0; i < size; i++) {
      const tier = 31 - Math.clz32(lengths[i]);
      allLengths |= lengths[i];
      countFrom[tier]++;
      volumeFrom[tier] += lengths[i];
      if (scorer.isWeighted) weightFrom[tier] += scorer.weights[weightSlots[i]];
    }
    this.highestTier = 31 - Math.clz32(allLengths);
    for (let tier = this.highestTier - 1; tier >= 0; tier--) {
      countFrom[tier] += countFrom[tier + 1];
      volumeFrom[tier] += volumeFrom[tier + 1];
      weightFrom[tier] += weightFrom[tier + 1];
    }
  }

  /** No branch here waits for a load, so the loads overlap their cache misses. */
  private gather(u: number): void {
    const { offsets, neighbors } = this.graph;
    const listOffsets = this.partners.offsets;
    const { via, starts, lengths } = this;
    const first = offsets[u];
    const degree = offsets[u + 1] - first;
    for (let i = 0; i < degree; i++) {
      const w = neighbors[first + i];
      starts[i] = listOffsets[w];
      lengths[i] = listOffsets[w + 1] - listOffsets[w];
    }
    let size = 0;
    for (let i = 0; i < degree; i++) {
      const length = lengths[i];
      via[size] = neighbors[first + i];
      starts[size] = starts[i];
      lengths[size] = length;
      size += (1 - length) >>> 31;
    }
    this.size = size;
    this.degree = degree;
  }

  /** The position in a route's list of the first partner that is `vertex` or later. */
  positionOf(route: number, vertex: number): number {
    const start = this.starts[route];
    const end = start + this.lengths[route];
    if (vertex === 0) return start;
    if (vertex === this.partners.vertexCount) return end;
    return lowerBound(this.partners.neighbors, start, end, vertex);
  }

  /** Selects the lists under `tier`, up to the vertex `end`, and has them in the cache. */
  selectStretch(end: number, tier: number): void {
    const { selected, starts, lengths, ends, size } = this;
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
      loaded |= neighbors[start + (length >> 1)] | neighbors[start + length - 1];
    }
    for (let k = 0; k < count; k++) ends[selected[k]] = this.positionOf(selected[k], end);
    this.selectedCount = count;
    this.preloaded = loaded;
  }

  /** The vertex by which some long list under `tier` has had `stretch` entries from `first` on. */
  endOfStretch(first: number, stretch: number, tier: number): number {
    const { starts, lengths, size } = this;
    const least = Math.max(STRETCHED_LENGTH, 2 * stretch);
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

  /** How many entries all the lists have in `[first, end)`. */
  volumeBetween(first: number, end: number): number {
    let volume = 0;
    for (let i = 0; i < this.size; i++)
      volume += this.positionOf(i, end) - this.positionOf(i, first);
    return volume;
  }

  /** The weight of the lists in `tier` or above, to the last bit as a partner on them all gets. */
  exactWeightFrom(tier: number): number {
    const { weights } = this.scorer;
    let high = 0;
    let low = 0;
    for (let i = 0; i < this.size; i++) {
      if (this.lengths[i] < 1 << tier) continue;
      high += weights[this.weightSlots[i]];
      low += weights[this.weightSlots[i] + 1];
    }
    return high + low;
  }

  /** The least or the greatest degree among the partners on a route's list. */
  extremeDegree(route: number, extreme: typeof Math.min): number {
    const { neighbors } = this.partners;
    const start = this.starts[route];
    let degree = degreeOf(this.graph, neighbors[start]);
    for (let i = start + 1; i < start + this.lengths[route]; i++) {
      degree = extreme(degree, degreeOf(this.graph, neighbors[i]));
    }
    return degree;
  }
}

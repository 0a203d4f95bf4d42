import { type Topology, degreeOf } from '../../../graph/snapshot.js';
import { lowerBound } from '../../lists.js';
import { Header, MOST_SHORT_DEGREE, OwnSlot, TOP_TIER, TierTable } from './layout.js';
import type { Walker } from './partner-lists.js';

/** A shorter list is walked in less time than it takes to find out whether it need be. */
export const LONG_LIST = 2048;

/**
 * For each neighbour of one vertex, the list of partners that it leads to. Lists are skipped by
 * whole tiers of length, which needs no sorting.
 */
export class TwoHopLists {
  /** Of the vertex. Neighbours that lead only back to it count here, but have no list. */
  degree = 0;
  size = 0;
  /** Each list's neighbour, its `Header.Degree` and weight, and where the list is in `entries`. */
  readonly entries: Int32Array;
  readonly via: Int32Array;
  readonly degrees: Int32Array;
  readonly weights: Float32Array;
  readonly starts: Int32Array;
  readonly lengths: Int32Array;

  /** The lists that were last selected, and where the stretch starts and ends in each. */
  count = 0;
  readonly selected: Int32Array;
  readonly froms: Int32Array;
  readonly tos: Int32Array;
  readonly found: Int32Array;

  highestTier = 0;
  /** For each tier, the number, total length and rough weight of the lists in it or above. */
  readonly countFrom: Int32Array;
  readonly volumeFrom: Int32Array;
  readonly weightFrom: Float64Array;
  private readonly floats: Float32Array;

  constructor(
    private readonly graph: Topology,
    private readonly walker: Walker,
  ) {
    const { arrays } = walker;
    this.entries = walker.entries;
    this.via = arrays[OwnSlot.Via];
    this.degrees = arrays[OwnSlot.Degrees];
    this.starts = arrays[OwnSlot.Starts];
    this.lengths = arrays[OwnSlot.Lengths];
    this.selected = arrays[OwnSlot.Selected];
    this.froms = arrays[OwnSlot.Froms];
    this.found = arrays[OwnSlot.Units];
    this.tos = arrays[OwnSlot.Tos];
    const { buffer, byteOffset } = walker.workspace;
    const { byteOffset: firstWeight, length } = arrays[OwnSlot.Weights];
    this.weights = new Float32Array(buffer, firstWeight, length);
    this.floats = new Float32Array(buffer, byteOffset, walker.workspace.length);
    this.countFrom = new Int32Array(buffer, byteOffset + TierTable.CountFrom, TOP_TIER + 1);
    this.volumeFrom = new Int32Array(buffer, byteOffset + TierTable.VolumeFrom, TOP_TIER + 1);
    this.weightFrom = new Float64Array(buffer, byteOffset + TierTable.WeightFrom, TOP_TIER + 1);
  }

  load(u: number): void {
    const { via, walker } = this;
    const { offsets, neighbors } = this.graph;
    const first = offsets[u];
    const degree = (this.degree = offsets[u + 1] - first);
    for (let i = 0; i < degree; i++) via[i] = neighbors[first + i];
    this.size = walker.kernels.loadLists(degree);
    this.highestTier = walker.workspace[OwnSlot.HighestTier];
  }

  /** The position in a list of the first partner that is `vertex` or later. */
  private positionOf(list: number, vertex: number): number {
    const start = this.starts[list];
    return lowerBound(this.entries, start, start + this.lengths[list], vertex);
  }

  get heaviest(): number {
    return this.floats[OwnSlot.Heaviest];
  }

  /**
   * Selects the partners in `[first, end)` on the lists under `tier`, less some of the longest of
   * those that together weigh under `spare`. Returns the weight of all that it skips.
   */
  selectStretch(first: number, end: number, tier: number, spare: number): number {
    this.count = this.walker.kernels.selectStretch(this.size, first, end, tier, spare);
    return this.weightFrom[tier] + this.floats[OwnSlot.AlsoSkipped];
  }

  /** The first place in `entries` before `end` whose degree may be in the range, or else `end`. */
  nextOfDegree(place: number, end: number, least: number, most: number): number {
    const { kernels } = this.walker;
    return kernels.nextOfDegree(
      place,
      end,
      Math.min(least, MOST_SHORT_DEGREE),
      Math.min(most, MOST_SHORT_DEGREE),
    );
  }

  /** For a score that goes by degree. */
  degreeOfPartner(v: number): number {
    const short = this.walker.shortDegrees[v];
    return short < MOST_SHORT_DEGREE ? short : degreeOf(this.graph, v);
  }

  /** Threads that race to do this write the same number. */
  keepDegree(list: number, degree: number): number {
    this.walker.headers[Header.Words * this.via[list] + Header.Degree] = degree;
    return (this.degrees[list] = degree);
  }

  /** Leaves in `found` the degrees of the neighbours that lead to `v`. Returns how many they are. */
  findOnLists(v: number): number {
    return this.walker.kernels.findOnLists(this.size, v);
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
    let end = this.graph.vertexCount;
    if (least >= 1 << Math.min(tier, this.highestTier + 1)) return end;
    for (let i = 0; i < size; i++) {
      if (lengths[i] < least || lengths[i] >= 1 << tier) continue;
      const from = this.positionOf(i, first);
      const isLong = from + 2 * stretch < starts[i] + lengths[i];
      if (isLong) end = Math.min(end, this.entries[from + stretch]);
    }
    return end;
  }

  /** About how many entries all the lists have in `[first, end)`: the short ones count whole. */
  volumeBetween(first: number, end: number): number {
    const { lengths, size } = this;
    if (1 << this.highestTier < LONG_LIST) return this.volumeFrom[0];
    let volume = 0;
    for (let i = 0; i < size; i++) {
      const isShort = lengths[i] < LONG_LIST;
      volume += isShort ? lengths[i] : this.positionOf(i, end) - this.positionOf(i, first);
    }
    return volume;
  }

  /** Of the neighbours whose lists are in `tier` or above. */
  degreesFrom(tier: number): Int32Array {
    return this.degrees.subarray(0, this.size).filter((_, i) => this.lengths[i] >= 1 << tier);
  }
}

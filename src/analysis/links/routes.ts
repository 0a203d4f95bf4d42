import type { Topology } from '../../graph/snapshot.js';
import { degreeOf } from './lists.js';
import type { PairScorer } from './pair-scorer.js';
import { commonNeededToRank, scoreOf } from './scores.js';
import type { Query } from './search.js';

/** Only in lists this long does it pay to look for the member with the most favourable degree. */
const PROFILED_LENGTH = 256;

/**
 * The neighbours of one vertex `u` that lead anywhere, each with the length of the list of
 * partners it leads to, and what a partner can score through the longer of those lists alone.
 */
export class Routes {
  size = 0;
  /** The neighbours, ascending. */
  readonly via: Int32Array;
  readonly lengths: Int32Array;
  /** For a weighted score, each route's place in `scorer.weights`. */
  readonly weightSlots: Int32Array;
  /** The greatest of the lengths. */
  longest = 0;

  /** The number and the weight of the routes that `boundThrough` last took. */
  longCount = 0;
  longWeight = 0;

  private degree = 0;
  private readonly commonNeeded: number;
  /** For each long list met so far, the least degree in it for Jaccard, and else the greatest. */
  private readonly bestDegrees: Int32Array;

  constructor(
    private readonly query: Query,
    private readonly partners: Topology,
    private readonly scorer: PairScorer,
  ) {
    this.via = new Int32Array(query.maxDegree);
    this.lengths = new Int32Array(query.maxDegree);
    this.weightSlots = new Int32Array(query.maxDegree);
    this.bestDegrees = new Int32Array(query.graph.vertexCount);
    this.commonNeeded = commonNeededToRank(query);
  }

  load(u: number): void {
    const { offsets, neighbors } = this.query.graph;
    const { via, lengths, weightSlots, partners, scorer } = this;
    let size = 0;
    let longest = 0;
    for (let i = offsets[u]; i < offsets[u + 1]; i++) {
      const w = neighbors[i];
      const length = degreeOf(partners, w);
      if (length < 2) continue; // It leads back to u only.
      via[size] = w;
      lengths[size] = length;
      if (scorer.isWeighted) weightSlots[size] = scorer.weightSlot(w);
      longest = Math.max(longest, length);
      size++;
    }
    this.size = size;
    this.longest = longest;
    this.degree = offsets[u + 1] - offsets[u];
  }

  /** The total length of the lists shorter than `limit`. */
  volumeBelow(limit: number): number {
    const { lengths, size } = this;
    let volume = 0;
    for (let i = 0; i < size; i++) volume += lengths[i] & ((lengths[i] - limit) >> 31);
    return volume;
  }

  /**
   * The most that a partner can score if it is only on lists of `length` or more, or -1 if such a
   * partner cannot be ranked. One that is on all those lists scores this to the last bit.
   */
  boundThrough(length: number): number {
    const { lengths, weightSlots, size } = this;
    const { weights, isWeighted } = this.scorer;
    let count = 0;
    let high = 0;
    let low = 0;
    for (let i = 0; i < size; i++) {
      if (lengths[i] < length) continue;
      count++;
      if (!isWeighted) continue;
      high += weights[weightSlots[i]];
      low += weights[weightSlots[i] + 1];
    }
    this.longCount = count;
    this.longWeight = high + low;
    if (count < this.commonNeeded) return -1;
    const partnerDegree = Math.max(count, this.bestPartnerDegree(length));
    return scoreOf(this.query.score, count, high + low, this.degree, partnerDegree);
  }

  private bestPartnerDegree(length: number): number {
    const { score, maxDegree } = this.query;
    if (score !== 'jaccard' && score !== 'preferential-attachment') return 0;
    const wantsLeast = score === 'jaccard';
    let best = wantsLeast ? maxDegree : 0;
    for (let i = 0; i < this.size; i++) {
      if (this.lengths[i] < length) continue;
      if (this.lengths[i] < PROFILED_LENGTH) return wantsLeast ? 0 : maxDegree;
      const degree = (this.bestDegrees[this.via[i]] ||= this.profile(this.via[i], wantsLeast));
      best = wantsLeast ? Math.min(best, degree) : Math.max(best, degree);
    }
    return best;
  }

  private profile(w: number, wantsLeast: boolean): number {
    const { offsets, neighbors } = this.partners;
    let least = this.query.maxDegree;
    let most = 0;
    for (let i = offsets[w]; i < offsets[w + 1]; i++) {
      const degree = degreeOf(this.query.graph, neighbors[i]);
      least = Math.min(least, degree);
      most = Math.max(most, degree);
    }
    return wantsLeast ? least : most;
  }
}

// What a vertex's partners can score at most, and so which of its lists need not be walked.
import { degreeOf } from '../../../graph/snapshot.js';
import { commonNeededToRank, isWeighted, scoreOf } from '../scores.js';
import { type Query, ROUNDING_ROOM } from './query.js';
import { TOP_TIER, type TwoHopLists } from './two-hop-lists.js';

/** Shorter lists are always walked: they fit in a cache line. */
const LOWEST_SKIPPED_TIER = 3;

/** Only in lists this long does it pay to look for the member with the most favourable degree. */
const PROFILED_TIER = 8;

/**
 * The more the skipped lists could add, the more partners stay in doubt. So they should make up
 * only this share of the score that is needed, if that makes the walk at most so many times longer.
 */
const SKIPPED_SHARE = 0.5;
const WALK_GROWTH = 8;

/** Skipping less than this share of the walk is not worth the doubt. */
const LEAST_SAVING = 0.5;

export class Bounds {
  /** A pair is wanted if it scores at least `floor` and more than `cutoff`. */
  floor = 0;
  cutoff = -1;
  readonly commonNeeded: number;
  private readonly isWeighted: boolean;
  /** For each list that `bestDegreeOn` has looked through, by its neighbour. */
  private readonly bestDegrees: Int32Array;

  constructor(
    private readonly query: Query,
    private readonly lists: TwoHopLists,
  ) {
    this.commonNeeded = commonNeededToRank(query);
    this.isWeighted = isWeighted(query.score);
    this.bestDegrees = new Int32Array(query.graph.vertexCount);
  }

  get least(): number {
    return Math.max(this.floor, this.cutoff);
  }

  isWanted(score: number): boolean {
    return score > this.cutoff && score >= this.floor;
  }

  /** The fewest common neighbours that a wanted partner has. */
  leastCommon(): number {
    const { score } = this.query;
    if (score !== 'common-neighbors' && score !== 'jaccard') return this.commonNeeded;
    const common = score === 'jaccard' ? this.least * this.lists.degree : this.least;
    return Math.max(Math.ceil(common / ROUNDING_ROOM), this.commonNeeded);
  }

  /** The tier from which to skip lists: 0 for all of them, `TOP_TIER` for none. */
  chooseTier(): number {
    const { highestTier, volumeFrom, countFrom, size } = this.lists;
    if (this.canSkipFrom(0)) return 0;
    let tier = highestTier + 1;
    while (tier > LOWEST_SKIPPED_TIER && this.canSkipFrom(tier - 1)) tier--;

    const mostSaved = volumeFrom[tier];
    const affordable = WALK_GROWTH * (volumeFrom[0] - mostSaved + size);
    while (
      countFrom[tier] > 0 &&
      this.roughBound(tier) > SKIPPED_SHARE * this.least &&
      volumeFrom[0] - volumeFrom[tier + 1] <= affordable
    ) {
      tier++;
    }
    return volumeFrom[tier] > LEAST_SAVING * volumeFrom[0] ? tier : TOP_TIER;
  }

  /** The degree on a list that suits the score best: the least for Jaccard, else the greatest. */
  bestDegreeOn(list: number): number {
    return (this.bestDegrees[this.lists.via[list]] ||= this.findBestDegree(list));
  }

  private findBestDegree(list: number): number {
    const { starts, lengths, partners } = this.lists;
    let best = 0;
    for (let i = starts[list]; i < starts[list] + lengths[list]; i++) {
      best = this.betterDegree(best, degreeOf(this.query.graph, partners.neighbors[i]));
    }
    return best;
  }

  private betterDegree(best: number, degree: number): number {
    return this.query.score === 'jaccard'
      ? Math.min(best || degree, degree)
      : Math.max(best, degree);
  }

  /** About the most that a partner can score if it is only on lists of `tier` or above. */
  private roughBound(tier: number): number {
    const { score, maxDegree } = this.query;
    const { countFrom, weightFrom, degree } = this.lists;
    const partnerDegree = score === 'jaccard' ? countFrom[tier] : maxDegree;
    return scoreOf(score, countFrom[tier], weightFrom[tier], degree, partnerDegree);
  }

  private canSkipFrom(tier: number): boolean {
    const { lists } = this;
    const count = lists.countFrom[tier];
    if (count < this.commonNeeded) return true;
    const rough = this.roughBound(tier);
    if (this.isWeighted) {
      if (!this.isWanted(rough * ROUNDING_ROOM)) return true;
      // Perhaps a tie, and ties come in millions: worth settling exactly.
      return !this.isWanted(rough / ROUNDING_ROOM) && !this.isWanted(lists.exactWeightFrom(tier));
    }
    if (!this.isWanted(rough)) return true;
    const { score } = this.query;
    if (this.least <= 0 || score === 'common-neighbors') return false;
    if (count > lists.countFrom[PROFILED_TIER]) return false;
    let best = 0;
    for (let i = 0; i < lists.size; i++) {
      if (lists.lengths[i] >= 1 << tier) best = this.betterDegree(best, this.bestDegreeOn(i));
    }
    return !this.isWanted(scoreOf(score, count, 0, lists.degree, Math.max(count, best)));
  }
}

// Decides which of a vertex's lists need not be walked.
import { type Routes, STRETCHED_LENGTH, TOP_TIER } from './routes.js';
import { commonNeededToRank, isWeighted, scoreOf } from './scores.js';
import { type Query, ROUNDING_ROOM } from './search.js';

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

/** Among short lists, skipping less than this share of the walk is not worth the doubt. */
const LEAST_SAVING = 0.5;

export class Skipping {
  /** A pair is wanted if it scores at least `floor` and more than `cutoff`. */
  floor = 0;
  cutoff = -1;
  private readonly commonNeeded: number;
  private readonly isWeighted: boolean;
  /** For each long list met so far, the degree in it that suits the score best. */
  private readonly bestDegrees: Int32Array;

  constructor(
    private readonly query: Query,
    private readonly routes: Routes,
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

  /** The tier from which to skip lists: 0 for all of them, `TOP_TIER` for none. */
  chooseTier(): number {
    const { highestTier, volumeFrom, countFrom, size } = this.routes;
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
    const hasLongList = 1 << highestTier >= STRETCHED_LENGTH;
    return volumeFrom[tier] > (hasLongList ? 0 : LEAST_SAVING * volumeFrom[0]) ? tier : TOP_TIER;
  }

  /** About the most that a partner can score if it is only on lists of `tier` or above. */
  private roughBound(tier: number): number {
    const { score, maxDegree } = this.query;
    const { countFrom, weightFrom, degree } = this.routes;
    const partnerDegree = score === 'jaccard' ? countFrom[tier] : maxDegree;
    return scoreOf(score, countFrom[tier], weightFrom[tier], degree, partnerDegree);
  }

  private canSkipFrom(tier: number): boolean {
    const { routes } = this;
    const count = routes.countFrom[tier];
    if (count < this.commonNeeded) return true;
    const rough = this.roughBound(tier);
    if (this.isWeighted) {
      if (!this.isWanted(rough * ROUNDING_ROOM)) return true;
      // Perhaps a tie, and ties come in millions: worth settling exactly.
      return !this.isWanted(rough / ROUNDING_ROOM) && !this.isWanted(routes.exactWeightFrom(tier));
    }
    if (!this.isWanted(rough)) return true;
    const { score } = this.query;
    if (score === 'common-neighbors' || count > routes.countFrom[PROFILED_TIER]) return false;
    const partnerDegree = Math.max(count, this.bestDegreeFrom(tier));
    return !this.isWanted(scoreOf(score, count, 0, routes.degree, partnerDegree));
  }

  private bestDegreeFrom(tier: number): number {
    const { routes, bestDegrees } = this;
    const better = this.query.score === 'jaccard' ? Math.min : Math.max;
    let best = 0;
    for (let i = 0; i < routes.size; i++) {
      if (routes.lengths[i] < 1 << tier) continue;
      const degree = (bestDegrees[routes.via[i]] ||= routes.extremeDegree(i, better));
      best = better(best || degree, degree);
    }
    return best;
  }
}

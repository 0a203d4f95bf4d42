// What a vertex's partners can score at most, and so which of its lists need not be walked.
import { commonNeededToRank, scoreOf } from '../scores.js';
import type { Weights } from '../weights.js';
import { TOP_TIER } from './layout.js';
import { type Query, ROUNDING_ROOM } from './query.js';
import { LONG_LIST, type TwoHopLists } from './two-hop-lists.js';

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

/** Weighted lists may make up more, as long as a partner on the heaviest still needs another. */
const MOST_SKIPPED_SHARE = 0.75;
const DOUBT_MARGIN = 1.05;

/** Skipping less than this share of the walk is not worth the doubt. */
const LEAST_SAVING = 0.5;

export class Bounds {
  /** A pair is wanted if it scores at least `floor` and more than `cutoff`. */
  floor = 0;
  cutoff = -1;
  readonly commonNeeded: number;

  constructor(
    private readonly query: Query,
    private readonly lists: TwoHopLists,
    private readonly weights: Weights | undefined,
  ) {
    this.commonNeeded = commonNeededToRank(query);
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
    const { highestTier, volumeFrom, countFrom, weightFrom, size } = this.lists;
    if (this.canSkipFrom(0)) return 0;
    let tier = highestTier + 1;
    while (tier > LOWEST_SKIPPED_TIER && this.canSkipFrom(tier - 1)) tier--;

    const affordable = WALK_GROWTH * (volumeFrom[0] - volumeFrom[tier] + size);
    while (
      countFrom[tier] > 0 &&
      this.roughBound(tier) > this.bearableFrom(tier) &&
      volumeFrom[0] - volumeFrom[tier + 1] <= affordable
    ) {
      tier++;
    }
    const spare = this.spareWeight(tier);
    const sparedShare =
      spare > 0 ? Math.min(spare / (weightFrom[tier - 1] - weightFrom[tier]), 1) : 0;
    const saved = volumeFrom[tier] + sparedShare * (volumeFrom[tier - 1] - volumeFrom[tier]);
    return saved > LEAST_SAVING * volumeFrom[0] ? tier : TOP_TIER;
  }

  /** Long lists are worth more doubt: with them skipped, the first stretch may end the search. */
  private bearableFrom(tier: number): number {
    const harmless = 1 << tier < LONG_LIST ? this.harmlessWeight() : 0;
    return Math.min(SKIPPED_SHARE * this.least, harmless || Infinity);
  }

  /** The weight of further lists, in the tier just below, that can be skipped too. */
  spareWeight(tier: number): number {
    if (tier === TOP_TIER || this.commonNeeded > 1) return 0;
    return (
      Math.min(MOST_SKIPPED_SHARE * this.least, this.harmlessWeight()) - this.lists.weightFrom[tier]
    );
  }

  /** What can be skipped without putting all on the heaviest list in doubt. 0 if nothing can. */
  private harmlessWeight(): number {
    return this.weights ? Math.max(this.least - DOUBT_MARGIN * this.lists.heaviest, 0) : 0;
  }

  /** The first place before `end` whose partner may score `least` through that list alone. */
  nextSingle(place: number, end: number, least: number): number {
    const { lists } = this;
    if (this.query.score !== 'jaccard')
      return lists.nextOfDegree(place, end, Math.floor(least / lists.degree), Infinity);
    const most = least > 0 ? Math.floor(ROUNDING_ROOM / least) + 1 - lists.degree : Infinity;
    return lists.nextOfDegree(place, end, 0, Math.max(most, 0));
  }

  /** The degree on a list that suits the score best: the least for Jaccard, else the greatest. */
  bestDegreeOn(list: number): number {
    return this.lists.degrees[list] || this.lists.keepDegree(list, this.findBestDegree(list));
  }

  private findBestDegree(list: number): number {
    const { starts, lengths, entries } = this.lists;
    let best = 0;
    for (let i = starts[list]; i < starts[list] + lengths[list]; i++) {
      best = this.betterDegree(best, this.lists.degreeOfPartner(entries[i]));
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
    if (this.weights) {
      if (!this.isWanted(rough * ROUNDING_ROOM)) return true;
      // Perhaps a tie, and ties come in millions: worth settling exactly.
      if (this.isWanted(rough / ROUNDING_ROOM)) return false;
      const degrees = lists.degreesFrom(tier);
      return !this.isWanted(this.weights.sum(degrees, 0, degrees.length));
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

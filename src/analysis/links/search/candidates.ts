// The partners that a walk has left in doubt, and the cheapest way to their exact scores.
import { degreeOf } from '../../../graph/snapshot.js';
import { areAdjacent } from '../../lists.js';
import { BestPairs } from '../best-pairs.js';
import { PairList } from '../pair-list.js';
import type { PairScorer } from '../pair-scorer.js';
import type { Bounds } from './bounds.js';
import { ExactSums } from './exact-sums.js';
import { TOP_TIER } from './layout.js';
import type { Query } from './query.js';
import type { Tally } from './tally.js';
import type { TwoHopLists } from './two-hop-lists.js';

/** Intersecting two lists costs about this many steps of a tally, for each entry of the shorter. */
export const INTERSECTION_COST = 8;

/** Looking for a partner on one list costs about this many steps of adding up exact weights. */
const LOOKUP_COST = 3;

/** In more lists than this, it takes longer to look for a partner than to scan its own list. */
const MOST_SEARCHED_LISTS = 64;

/** A ceiling that no heap accepts. */
const SETTLED = -2;

export class Candidates {
  /** Each has the most that it can score. */
  readonly pairs = new PairList();
  private readonly promising: BestPairs;
  private readonly exactSums: ExactSums | undefined;

  constructor(
    private readonly query: Query,
    private readonly scorer: PairScorer,
    private readonly lists: TwoHopLists,
    private readonly bounds: Bounds,
    private readonly tally: Tally,
  ) {
    this.promising = new BestPairs(query.top);
    this.exactSums = scorer.weights && new ExactSums(lists, tally, scorer.weights);
  }

  isPartner(u: number, v: number): boolean {
    return v !== u && !areAdjacent(this.query.graph, u, v);
  }

  /** Whether it would cost more to score them than to walk the skipped lists too. */
  areTooMany(first: number, end: number): boolean {
    const { lists } = this;
    const { ends, size } = this.pairs;
    let room = size === 0 ? 0 : lists.volumeBetween(first, end) / INTERSECTION_COST;
    for (let i = 0; i < size && room >= 0; i++) {
      room -= Math.min(lists.degree, degreeOf(this.query.graph, ends[2 * i + 1]));
    }
    return room < 0;
  }

  /** With nothing skipped and no weights, the ceilings are the scores. */
  offerCeilings(u: number, best: BestPairs): void {
    const { ends, scores, size } = this.pairs;
    for (let i = 0; i < size; i++) {
      const v = ends[2 * i + 1];
      if (best.accepts(u, v, scores[i]) && this.isPartner(u, v)) best.offer(u, v, scores[i]);
    }
  }

  /** They must be of the stretch `[first, end)`. Returns about how many steps it took. */
  offerScores(u: number, first: number, end: number, best: BestPairs): number {
    const { lists, pairs, exactSums } = this;
    if (pairs.size === 0) return 0;
    let steps = this.offerMostPromising(u, best);
    pairs.keep((v, ceiling) => best.accepts(u, v, ceiling));
    if (exactSums && pairs.size > 0) {
      const volume = lists.volumeBetween(first, end);
      if (LOOKUP_COST * pairs.size * lists.size > volume) {
        lists.selectStretch(first, end, TOP_TIER, 0);
        this.offerTogether(u, exactSums, best);
        return steps + volume;
      }
    }
    for (let i = 0; i < pairs.size; i++) {
      const v = pairs.ends[2 * i + 1];
      if (best.accepts(u, v, pairs.scores[i]) && this.isPartner(u, v))
        steps += this.offerOne(u, v, best);
    }
    return steps;
  }

  /** Any partner, in doubt or not. Returns about how many steps it took. */
  offerOne(u: number, v: number, best: BestPairs): number {
    const { lists, scorer } = this;
    const { weights } = scorer;
    // Lists that were all just walked are in the cache, and the partner's is not.
    if (weights && lists.count === lists.size && lists.size <= MOST_SEARCHED_LISTS) {
      const common = lists.findOnLists(v);
      this.offer(u, v, weights.sum(lists.found, 0, common), common, best);
    } else {
      this.offer(u, v, scorer.score(u, v), scorer.common, best);
    }
    return lists.degree;
  }

  private offer(u: number, v: number, score: number, common: number, best: BestPairs): void {
    if (score >= this.bounds.floor && common >= this.bounds.commonNeeded) best.offer(u, v, score);
  }

  /** The highest ceilings go first, as their scores rule out most of the others. */
  private offerMostPromising(u: number, best: BestPairs): number {
    const { ends, scores: ceilings, size } = this.pairs;
    const { promising } = this;
    promising.clear();
    for (let i = 0; i < size; i++) {
      const v = ends[2 * i + 1];
      if (!promising.accepts(v, i, ceilings[i])) continue;
      if (this.isPartner(u, v)) promising.offer(v, i, ceilings[i]);
      else ceilings[i] = SETTLED;
    }
    let steps = 0;
    promising.forEach((v, i) => {
      steps += this.offerOne(u, v, best);
      ceilings[i] = SETTLED;
    });
    return steps;
  }

  private offerTogether(u: number, sums: ExactSums, best: BestPairs): void {
    const { pairs } = this;
    this.tally.number(pairs);
    sums.run(pairs.size);
    for (let i = 0; i < pairs.size; i++) {
      const v = pairs.ends[2 * i + 1];
      const score = sums.scoreOf(i);
      if (best.accepts(u, v, score) && this.isPartner(u, v))
        this.offer(u, v, score, sums.commonOf(i), best);
    }
  }
}

// Finds a vertex's best partners by walking its neighbours' lists into a tally. Long lists that
// cannot by themselves lift a partner into the result are skipped, and the rest are walked in
// stretches of ids, in the hope that the first ones let us skip more.
//
// Invariant: when a stretch begins, every pair in the heap comes before its pairs in (u, v) order.
// A pair that can at best tie with the heap's worst has therefore lost, which is what keeps a
// million equal scores from being visited.
import { BestPairs } from '../best-pairs.js';
import { PairScorer } from '../pair-scorer.js';
import { goesByDegree, scoreOf } from '../scores.js';
import { Bounds } from './bounds.js';
import { Candidates, INTERSECTION_COST } from './candidates.js';
import { TOP_TIER } from './layout.js';
import { type PartnerLists, newWalker } from './partner-lists.js';
import { type PartnerSearch, type Query, ROUNDING_ROOM } from './query.js';
import { MOST_UNITS, Tally } from './tally.js';
import { LONG_LIST, TwoHopLists } from './two-hop-lists.js';

/** Stretches start at a few places' worth, and grow so fast that there are only a handful. */
const FIRST_STRETCH = 32;
const STRETCH_GROWTH = 8;

/** A probe takes more partners than it needs, since some turn out to be neighbours. */
const PROBES_PER_PLACE = 2;
const SPARE_PROBES = 4;

/** Lists with fewer entries for each of those are walked sooner than probed. */
const ENTRIES_PER_PROBE = 80;

/** Among so many times more partners than places, it pays to find a floor before any ceiling. */
const CROWD = 4;

/** The average list's weight in a tally's units. Finer ones would use up its range sooner. */
const UNITS_PER_LIST = 1024;

export interface Scope {
  readonly partners: PartnerLists;
  /** Takes only partners after `u`, so that each pair is met once. */
  readonly onlyLater: boolean;
  /** With `onlyLater`, pairs that score less are not wanted. */
  readonly floor: number;
}

export class TwoHopSearch implements PartnerSearch {
  steps = 0;
  private readonly scorer: PairScorer;
  private readonly lists: TwoHopLists;
  private readonly bounds: Bounds;
  private readonly tally: Tally;
  private readonly candidates: Candidates;
  private readonly promising: BestPairs;

  constructor(
    private readonly query: Query,
    private readonly scope: Scope,
  ) {
    const { graph } = query;
    const walker = newWalker(query, scope.partners);
    this.scorer = new PairScorer(graph, query);
    this.lists = new TwoHopLists(graph, walker);
    this.bounds = new Bounds(query, this.lists, this.scorer.weights);
    this.tally = new Tally(walker);
    this.candidates = new Candidates(query, this.scorer, this.lists, this.bounds, this.tally);
    this.promising = new BestPairs(query.top);
  }

  search(u: number, best: BestPairs): void {
    const { lists, bounds, candidates } = this;
    const { onlyLater, floor } = this.scope;
    lists.load(u);
    this.steps += 1 + lists.degree;
    bounds.floor = onlyLater ? floor : 0;
    bounds.cutoff = best.cutoff;
    if (!onlyLater) this.probe(u);

    let first = onlyLater ? u + 1 : 0;
    for (let stretch = FIRST_STRETCH + lists.size; first < this.query.graph.vertexCount;) {
      bounds.cutoff = best.cutoff;
      let tier = bounds.chooseTier();
      if (tier === 0) return;
      const end = lists.endOfStretch(first, stretch, tier);
      this.walk(u, first, end, tier);
      if (tier < TOP_TIER && candidates.areTooMany(first, end)) {
        this.walk(u, first, end, (tier = TOP_TIER));
      }
      if (tier === TOP_TIER && !this.scorer.weights) candidates.offerCeilings(u, best);
      else this.steps += candidates.offerScores(u, first, end, best);
      if (tier === TOP_TIER && bounds.leastCommon() === 1) this.offerSingles(u, best);
      first = end;
      stretch *= STRETCH_GROWTH;
    }
  }

  /**
   * Sets a floor that the last of `u`'s best partners is sure to reach, from a few partners on its
   * shortest lists. Those tend to be good, so that hubs can be skipped from the start.
   */
  private probe(u: number): void {
    const { lists, bounds, tally, candidates, promising } = this;
    const wanted = PROBES_PER_PLACE * this.query.top + SPARE_PROBES;
    if (lists.volumeFrom[0] < ENTRIES_PER_PROBE * wanted) return;
    lists.selectShortest(wanted);
    const scale = this.scaleOfWeights();
    this.steps += tally.run(lists.count, scale, 1, 1);
    this.raiseFloor(u, scale);

    // Their whole scores give a higher floor, which is worth it if a long list is still to be walked.
    const long = Math.max(LONG_LIST, INTERSECTION_COST * wanted * lists.size);
    if (1 << lists.highestTier < long || 1 << bounds.chooseTier() <= long) return;
    promising.clear();
    for (let i = 0; i < tally.size; i++) {
      const v = tally.caught[i];
      if (candidates.isPartner(u, v)) this.steps += candidates.offerOne(u, v, promising);
    }
    bounds.floor = Math.max(promising.cutoff, bounds.floor);
  }

  /** To what `top` of the partners in a weighted tally have at least. Each list's units were rounded up. */
  private raiseFloor(u: number, scale: number): void {
    const { bounds, tally, promising } = this;
    if (scale === 0 || bounds.commonNeeded > 1) return;
    promising.clear();
    for (let i = 0; i < tally.size; i++) {
      const v = tally.caught[i];
      if (tally.sums[i] > promising.cutoff && this.candidates.isPartner(u, v))
        promising.offer(u, v, tally.sums[i]);
    }
    const least = (promising.cutoff - this.lists.count) / scale / ROUNDING_ROOM;
    bounds.floor = Math.max(bounds.floor, least);
  }

  /** Units for a weight of 1. With 0, the tally counts common neighbours instead. */
  private scaleOfWeights(): number {
    const { size, weightFrom } = this.lists;
    return this.scorer.weights ? Math.min(UNITS_PER_LIST * size, MOST_UNITS) / weightFrom[0] : 0;
  }

  /**
   * Walks the lists under `tier`, and catches the partners that would be wanted if they were also
   * on all the others. If none is skipped, those on a single list are left to `offerSingles`.
   */
  private walk(u: number, first: number, end: number, tier: number): void {
    const { lists, bounds, tally } = this;
    const candidates = this.candidates.pairs;
    const { countFrom } = lists;
    const { weights } = this.scorer;
    const leastLists = tier === TOP_TIER ? 2 : 1;
    const commonBar = bounds.leastCommon() - countFrom[tier];
    const scale = this.scaleOfWeights();
    const skipped = lists.selectStretch(first, end, tier, bounds.spareWeight(tier));
    const lacking = bounds.least / ROUNDING_ROOM - skipped * ROUNDING_ROOM;
    this.steps += tally.run(lists.count, scale, weights ? lacking * scale : commonBar, leastLists);

    if (tally.size > CROWD * this.query.top) this.raiseFloor(u, scale);
    candidates.size = 0;
    for (let i = 0; i < tally.size; i++) {
      const v = tally.caught[i];
      const ceiling = weights
        ? (tally.sums[i] / scale + skipped) * ROUNDING_ROOM
        : this.scoreByCount(v, tally.sums[i] + countFrom[tier]);
      if (bounds.isWanted(ceiling)) candidates.push(u, v, ceiling);
    }
    if (!weights || commonBar <= 2 || candidates.size === 0) return;
    // Weights tell little of how many common neighbours there are, so those are counted too.
    this.steps += tally.run(lists.count, 0, commonBar, leastLists);
    candidates.keep((v) => tally.isCaught(v));
  }

  /** The score of `v` if it has as many of `common` common neighbours as it can. */
  private scoreByCount(v: number, common: number): number {
    const { score } = this.query;
    if (score === 'common-neighbors') return common;
    const partnerDegree = this.lists.degreeOfPartner(v);
    return scoreOf(score, Math.min(common, partnerDegree), 0, this.lists.degree, partnerDegree);
  }

  /**
   * Offers those that the walk did not catch, as partners through one list. If one is on more, it
   * scores too little even so. A list is left as soon as the best score on it would lose.
   */
  private offerSingles(u: number, best: BestPairs): void {
    const { lists, bounds, tally } = this;
    const { weights } = this.scorer;
    const byDegree = goesByDegree(this.query.score);
    for (let i = 0; i < lists.size; i++) {
      if (weights && lists.weights[i] * ROUNDING_ROOM < best.cutoff) continue;
      let ceiling = weights ? weights.sum(lists.degrees, i, i + 1) : 1;
      if (byDegree) ceiling = scoreOf(this.query.score, 1, 0, lists.degree, bounds.bestDegreeOn(i));
      if (ceiling < bounds.floor || ceiling < best.cutoff) continue;
      for (let at = lists.froms[i], end = lists.tos[i]; at < end; at++) {
        if (byDegree) at = bounds.nextSingle(at, end, Math.max(bounds.floor, best.cutoff));
        if (at === end) break;
        const v = lists.entries[at];
        if (!best.accepts(u, v, ceiling)) break;
        const score = byDegree ? this.scoreByCount(v, 1) : ceiling;
        if (score < bounds.floor || !best.accepts(u, v, score) || tally.isCaught(v)) continue;
        if (this.candidates.isPartner(u, v)) best.offer(u, v, score);
      }
    }
  }
}

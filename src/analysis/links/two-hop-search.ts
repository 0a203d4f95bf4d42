// Finds a vertex's best partners by walking its neighbours' lists, leaving out the long lists that
// cannot by themselves lift a partner into the result.
//
// Invariant: every pair already in the heap comes before the pairs being looked at, in (u, v)
// order. A pair that can at best tie with the heap's worst has therefore lost, which is what keeps
// a million equal scores from being visited.
import { type Topology, degreeOf } from '../../graph/snapshot.js';
import { BestPairs } from './best-pairs.js';
import { areAdjacent } from '../lists.js';
import { PairScorer } from './pair-scorer.js';
import { Routes, STRETCHED_LENGTH, TOP_TIER } from './routes.js';
import { commonNeededToRank, scoreOf } from './scores.js';
import { type PartnerSearch, type Query, ROUNDING_ROOM } from './search.js';
import { Sifter } from './sifter.js';
import { Skipping } from './skipping.js';
import { Tally } from './tally.js';

/** Stretches start at a few places' worth, and grow so fast that there are only a handful. */
const FIRST_STRETCH = 32;
const STRETCH_GROWTH = 8;

/** A probe takes more partners than it needs, since some turn out to be neighbours. */
const PROBES_PER_PLACE = 2;
const SPARE_PROBES = 4;

/** Intersecting two lists costs about this many steps of a tally, for each entry of the shorter. */
const INTERSECTION_COST = 2;

/** Measuring a list's part in a stretch costs about this many, so less is not worth saving. */
const MEASURING_COST = 32;

export interface Scope {
  /** Each vertex's list of the neighbours that may be partners. It must include every `u`. */
  readonly partners: Topology;
  /** Takes only partners after `u`, so that each pair is met once. */
  readonly onlyLater: boolean;
  /** With `onlyLater`, pairs that score less are not wanted. */
  readonly floor: number;
}

export class TwoHopSearch implements PartnerSearch {
  steps = 0;
  private readonly scorer: PairScorer;
  private readonly routes: Routes;
  private readonly skipping: Skipping;
  private readonly sifter: Sifter;
  private readonly tally: Tally;
  private readonly commonNeeded: number;

  constructor(
    private readonly query: Query,
    private readonly scope: Scope,
  ) {
    const { graph, maxDegree } = query;
    this.scorer = new PairScorer(graph, query);
    this.routes = new Routes(graph, scope.partners, this.scorer, maxDegree);
    this.skipping = new Skipping(query, this.routes);
    this.sifter = new Sifter(query, this.routes, this.skipping, this.scorer);
    this.tally = new Tally(graph.vertexCount, this.scorer.isWeighted);
    this.commonNeeded = commonNeededToRank(query);
  }

  search(u: number, best: BestPairs): void {
    const { routes, skipping } = this;
    const { onlyLater, floor } = this.scope;
    routes.load(u);
    this.steps += 1 + routes.degree;
    skipping.floor = onlyLater ? floor : this.probe(u);

    let first = onlyLater ? u + 1 : 0;
    for (let stretch = FIRST_STRETCH + routes.size; first < this.query.graph.vertexCount;) {
      skipping.cutoff = best.cutoff;
      const tier = skipping.chooseTier();
      if (tier === 0) return;
      const end = routes.endOfStretch(first, stretch, tier);
      // A vertex's own cutoff is too easily reached for sifting to pay, unless it skips something.
      const sifts = tier < TOP_TIER || (onlyLater && skipping.least > 0);
      if (!sifts || !this.searchBySieve(u, first, end, tier, best)) {
        this.searchByTally(u, first, end, best);
      }
      first = end;
      stretch *= STRETCH_GROWTH;
    }
  }

  /**
   * A score that the last of `u`'s best partners is sure to reach, from a few partners on its
   * shortest lists. Those tend to be good, so that hubs can be skipped from the start.
   */
  private probe(u: number): number {
    const { routes, tally } = this;
    const { graph, top } = this.query;
    const wanted = PROBES_PER_PLACE * top + SPARE_PROBES;
    const cost = INTERSECTION_COST * wanted * routes.size;
    if (1 << routes.highestTier < Math.max(STRETCHED_LENGTH, cost)) return 0;
    for (let tier = 1; tier <= routes.highestTier && tally.size < wanted; tier++) {
      for (let i = 0; i < routes.size && tally.size < wanted; i++) {
        if (routes.lengths[i] >> tier !== 1) continue;
        const end = routes.starts[i] + Math.min(routes.lengths[i], wanted - tally.size);
        tally.count(routes.partners.neighbors, routes.starts[i], end);
      }
    }

    const probed = new BestPairs(top);
    for (let slot = 1; slot <= tally.size; slot++) {
      const v = tally.vertexAt[slot];
      if (v !== u && !areAdjacent(graph, u, v)) this.offerExactly(u, v, 0, probed);
    }
    this.steps += tally.size * routes.size;
    tally.clear();
    return Math.max(probed.cutoff, 0);
  }

  private offerExactly(u: number, v: number, floor: number, best: BestPairs): void {
    const score = this.scorer.score(u, v);
    if (score >= floor && this.scorer.common >= this.commonNeeded) best.offer(u, v, score);
  }

  /** Scores every partner in `[first, end)`. */
  private searchByTally(u: number, first: number, end: number, best: BestPairs): void {
    const { routes, tally } = this;
    const { weights, isWeighted } = this.scorer;
    const { neighbors } = routes.partners;
    routes.selectStretch(end, TOP_TIER);
    for (let i = 0; i < routes.size; i++) {
      const from = routes.positionOf(i, first);
      const to = routes.ends[i];
      const slot = routes.weightSlots[i];
      if (isWeighted) tally.weigh(neighbors, from, to, weights[slot], weights[slot + 1]);
      else tally.count(neighbors, from, to);
      this.steps += to - from;
    }
    this.offerTallied(u, best);
    tally.clear();
  }

  private offerTallied(u: number, best: BestPairs): void {
    const { tally, commonNeeded } = this;
    const { floor } = this.skipping;
    const { graph } = this.query;
    const { isWeighted } = this.scorer;
    for (let slot = 1; slot <= tally.size; slot++) {
      const common = tally.counts[slot];
      if (common < commonNeeded) continue;
      const v = tally.vertexAt[slot];
      const score = isWeighted ? tally.weightAt(slot) : this.scoreByCount(v, common, best.cutoff);
      if (score < floor || !best.accepts(u, v, score)) continue;
      if (v !== u && !areAdjacent(graph, u, v)) best.offer(u, v, score);
    }
  }

  /** The score of `v` with at most `common` common neighbours, or anything less than `least`. */
  private scoreByCount(v: number, common: number, least: number): number {
    const { graph, score } = this.query;
    const { degree } = this.routes;
    // The partner's degree is a cache miss away, so it is read only when it can matter.
    if (score === 'common-neighbors') return common;
    if (score === 'jaccard' && common * ROUNDING_ROOM < least * degree) return -1;
    const partnerDegree = degreeOf(graph, v);
    return scoreOf(score, Math.min(common, partnerDegree), 0, degree, partnerDegree);
  }

  /**
   * Walks the lists under `tier`, and scores by intersection the partners that the others could
   * lift high enough. Gives up, having offered nothing, if a tally of all lists would cost less.
   */
  private searchBySieve(
    u: number,
    first: number,
    end: number,
    tier: number,
    best: BestPairs,
  ): boolean {
    const { routes, skipping } = this;
    const { sieve } = this.sifter;
    const { graph } = this.query;
    const { isWeighted } = this.scorer;
    this.steps += this.sifter.sift(first, end, tier);

    let doubtful = 0;
    let cost = 0;
    for (let i = 0; i < sieve.size; i++) {
      const v = sieve.caught[i];
      const most = sieve.sumOf(v) + routes.countFrom[tier];
      const bound = isWeighted ? Infinity : this.scoreByCount(v, most, skipping.least);
      if (!skipping.isWanted(bound) || v === u || areAdjacent(graph, u, v)) continue;
      if (!isWeighted && tier === TOP_TIER) {
        best.offer(u, v, bound); // Nothing was skipped or rounded, so it is the score.
        continue;
      }
      sieve.caught[doubtful++] = v;
      cost += INTERSECTION_COST * Math.min(routes.degree, degreeOf(graph, v));
    }
    const isCostly = cost > MEASURING_COST * routes.size;
    if (isCostly && cost > routes.volumeBetween(first, end)) return false;

    for (let i = 0; i < doubtful; i++) this.offerExactly(u, sieve.caught[i], skipping.floor, best);
    this.steps += cost;
    return true;
  }
}

// Finds a vertex's best partners by walking its neighbours' lists, leaving out the long lists that
// cannot by themselves lift a partner into the result.
//
// Invariant: every pair already in the heap comes before the pairs being looked at, in (u, v)
// order. A pair that can at best tie with the heap's worst has therefore lost, which is what keeps
// a million equal scores from being visited.
import type { Topology } from '../../graph/snapshot.js';
import { BestPairs } from './best-pairs.js';
import { areAdjacent, degreeOf, lowerBound } from './lists.js';
import { PairScorer } from './pair-scorer.js';
import { Routes } from './routes.js';
import { commonNeededToRank, scoreOf } from './scores.js';
import type { PartnerSearch, Query } from './search.js';
import { Tally } from './tally.js';

/** A length that no list has: skipping from here on skips nothing. */
const SKIP_NOTHING = 2 ** 30;

/** Shorter lists are always walked: they fit in a cache line. */
const LEAST_SKIPPED_LOG2 = 3;

/** A list this long is walked in stretches, in the hope that the first ones let us skip the rest. */
const STRETCHED_LENGTH = 512;
const FIRST_STRETCH = 32;
const STRETCH_GROWTH = 8;

/** A probe takes more partners than it needs, since some turn out to be neighbours. */
const PROBES_PER_PLACE = 2;
const SPARE_PROBES = 4;

/** Intersecting two lists costs about this many steps of a walk, for each entry of the shorter. */
const INTERSECTION_COST = 4;

/** Covers the rounding of a bound that is not summed in the same order as the score. */
const ROUNDING_ROOM = 1 + 2 ** -40;

export interface Scope {
  /** Each vertex's list of the neighbours that may be partners. It must include every `u`. */
  readonly partners: Topology;
  /** With `onlyLater`, pairs that score less are not wanted. */
  readonly floor: number;
  /** Takes only partners after `u`, so that each pair is met once. */
  readonly onlyLater: boolean;
}

export class TwoHopSearch implements PartnerSearch {
  steps = 0;
  /** The least score that is wanted for the vertex at hand. */
  private floor = 0;
  private readonly scorer: PairScorer;
  private readonly routes: Routes;
  private readonly tally: Tally;
  private readonly commonNeeded: number;
  /** Partners whose scores a skipped list may have raised enough. */
  private readonly doubtful: Int32Array;

  constructor(
    private readonly query: Query,
    private readonly scope: Scope,
  ) {
    this.scorer = new PairScorer(query.graph, query);
    this.routes = new Routes(query, scope.partners, this.scorer);
    this.tally = new Tally(query.graph.vertexCount, this.scorer.isWeighted);
    this.doubtful = new Int32Array(query.graph.vertexCount);
    this.commonNeeded = commonNeededToRank(query);
  }

  search(u: number, best: BestPairs): void {
    const { routes } = this;
    const { graph, score } = this.query;
    this.steps++;
    if (score === 'jaccard' && best.cutoff === 1) return;
    routes.load(u);
    this.steps += degreeOf(graph, u);
    this.floor = this.scope.onlyLater ? this.scope.floor : this.probe(u);

    let first = this.scope.onlyLater ? u + 1 : 0;
    for (let stretch = FIRST_STRETCH + routes.size; first < graph.vertexCount;) {
      if (!this.canEnter(routes.boundThrough(0), best)) return;
      const skipped = this.chooseSkippedLength(best);
      const end = this.endOfStretch(first, stretch, skipped);
      if (skipped === SKIP_NOTHING || !this.searchSkipping(u, first, end, skipped, best)) {
        this.searchFully(u, first, end, best);
      }
      first = end;
      stretch *= STRETCH_GROWTH;
    }
  }

  private canEnter(score: number, best: BestPairs): boolean {
    return score > best.cutoff && score >= this.floor;
  }

  /**
   * A score that the last of `u`'s best partners is sure to reach, from a few partners on its
   * shortest lists. Those tend to be good, so that hubs can be skipped from the start.
   */
  private probe(u: number): number {
    const { routes, tally, scorer } = this;
    const { graph, top } = this.query;
    const { offsets, neighbors } = this.scope.partners;
    const wanted = PROBES_PER_PLACE * top + SPARE_PROBES;
    if (routes.longest < Math.max(STRETCHED_LENGTH, INTERSECTION_COST * wanted * routes.size))
      return 0;
    for (let least = 2; tally.size < wanted && least <= routes.longest; least *= 2) {
      for (let i = 0; i < routes.size && tally.size < wanted; i++) {
        if (routes.lengths[i] < least || routes.lengths[i] >= 2 * least) continue;
        const from = offsets[routes.via[i]];
        tally.count(neighbors, from, from + Math.min(routes.lengths[i], wanted - tally.size));
      }
    }

    const probed = new BestPairs(top);
    for (let slot = 1; slot <= tally.size; slot++) {
      const v = tally.vertexAt[slot];
      if (v === u || areAdjacent(graph, u, v)) continue;
      const score = scorer.score(u, v);
      if (scorer.common >= this.commonNeeded) probed.offer(u, v, score);
    }
    this.steps += tally.size * routes.size;
    tally.clear();
    return Math.max(probed.cutoff, 0);
  }

  /** The length from which lists are skipped: a power of two, for a search of few steps. */
  private chooseSkippedLength(best: BestPairs): number {
    const { routes } = this;
    let high = 31 - Math.clz32(routes.longest);
    let low = LEAST_SKIPPED_LOG2;
    if (high < low || this.canEnter(routes.boundThrough(1 << high), best)) return SKIP_NOTHING;
    const most = 1 << high;
    while (low < high) {
      const middle = (low + high) >> 1;
      if (this.canEnter(routes.boundThrough(1 << middle), best)) low = middle + 1;
      else high = middle;
    }

    // Skipping less leaves fewer partners in doubt, which is worth a walk of twice the length.
    let length = 1 << low;
    const affordable = 2 * routes.volumeBelow(length);
    while (length < most && routes.volumeBelow(2 * length) <= affordable) length *= 2;
    return length;
  }

  /** The vertex by which some long list that is not skipped has had about `stretch` entries. */
  private endOfStretch(first: number, stretch: number, skipped: number): number {
    const { offsets, neighbors, vertexCount } = this.scope.partners;
    const { via, lengths, size } = this.routes;
    let end = vertexCount;
    for (let i = 0; i < size; i++) {
      if (lengths[i] < Math.max(STRETCHED_LENGTH, 2 * stretch) || lengths[i] >= skipped) continue;
      const to = offsets[via[i] + 1];
      const from = lowerBound(neighbors, to - lengths[i], to, first);
      if (from + 2 * stretch < to) end = Math.min(end, neighbors[from + stretch]);
    }
    return end;
  }

  /** How many entries in `[first, end)` the skipped lists have. */
  private skippedVolume(first: number, end: number, skipped: number): number {
    const { offsets, neighbors } = this.scope.partners;
    const { via, lengths, size } = this.routes;
    let volume = 0;
    for (let i = 0; i < size; i++) {
      if (lengths[i] < skipped) continue;
      const to = offsets[via[i] + 1];
      const from = lowerBound(neighbors, to - lengths[i], to, first);
      volume += lowerBound(neighbors, from, to, end) - from;
    }
    return volume;
  }

  /** Tallies the partners in `[first, end)` over the lists shorter than `skipped`. */
  private walk(first: number, end: number, skipped: number): void {
    const { offsets, neighbors, vertexCount } = this.scope.partners;
    const { via, lengths, weightSlots, size } = this.routes;
    const { weights, isWeighted } = this.scorer;
    for (let i = 0; i < size; i++) {
      if (lengths[i] >= skipped) continue;
      let from = offsets[via[i]];
      let to = from + lengths[i];
      if (first > 0) from = lowerBound(neighbors, from, to, first);
      if (end < vertexCount) to = lowerBound(neighbors, from, to, end);
      this.steps += to - from;
      const slot = weightSlots[i];
      if (isWeighted) this.tally.weigh(neighbors, from, to, weights[slot], weights[slot + 1]);
      else this.tally.count(neighbors, from, to);
    }
  }

  private searchFully(u: number, first: number, end: number, best: BestPairs): void {
    this.walk(first, end, SKIP_NOTHING);
    const { graph } = this.query;
    const { vertexAt, size } = this.tally;
    const degree = degreeOf(graph, u);
    const { floor } = this;
    for (let slot = 1; slot <= size; slot++) {
      const score = this.scoreAt(slot, degree, 0, 0, Math.max(floor, best.cutoff));
      const v = vertexAt[slot];
      if (score < floor || !best.accepts(u, v, score)) continue;
      if (v !== u && !areAdjacent(graph, u, v)) best.offer(u, v, score);
    }
    this.tally.clear();
  }

  /** Gives up, having offered nothing, if walking the skipped lists would be the cheaper way. */
  private searchSkipping(
    u: number,
    first: number,
    end: number,
    skipped: number,
    best: BestPairs,
  ): boolean {
    const { routes, doubtful, scorer } = this;
    const { graph } = this.query;
    const { vertexAt } = this.tally;
    const degree = degreeOf(graph, u);
    const least = Math.max(this.floor, best.cutoff);
    routes.boundThrough(skipped);
    this.walk(first, end, skipped);

    let count = 0;
    let cost = 0;
    for (let slot = 1; slot <= this.tally.size; slot++) {
      const bound = this.scoreAt(slot, degree, routes.longCount, routes.longWeight, least);
      const v = vertexAt[slot];
      if (!this.canEnter(bound, best) || v === u) continue;
      doubtful[count++] = v;
      cost += INTERSECTION_COST * Math.min(degree, degreeOf(graph, v));
    }
    const walked = this.tally.size;
    this.tally.clear();
    if (cost > walked && cost > walked + this.skippedVolume(first, end, skipped)) return false;

    for (let i = 0; i < count; i++) {
      const v = doubtful[i];
      if (areAdjacent(graph, u, v)) continue;
      const score = scorer.score(u, v);
      if (score >= least && scorer.common >= this.commonNeeded) best.offer(u, v, score);
    }
    this.steps += cost;
    return true;
  }

  /**
   * The score of a tallied partner if it also had `extra` common neighbours of `extraWeight`.
   * It is -1 for a partner that cannot be ranked, and may be for one that scores under `least`.
   */
  private scoreAt(
    slot: number,
    degree: number,
    extra: number,
    extraWeight: number,
    least: number,
  ): number {
    const { tally, query } = this;
    const common = tally.counts[slot] + extra;
    if (common < this.commonNeeded) return -1;
    if (this.scorer.isWeighted) {
      const weight = tally.weightAt(slot);
      return extra === 0 ? weight : (weight + extraWeight) * ROUNDING_ROOM;
    }
    // The partner's degree is a cache miss away, so it is read only when it can matter.
    if (query.score === 'common-neighbors' && common < least) return -1;
    if (query.score === 'jaccard' && common * ROUNDING_ROOM < least * degree) return -1;
    const partnerDegree = degreeOf(query.graph, tally.vertexAt[slot]);
    return scoreOf(query.score, Math.min(common, partnerDegree), 0, degree, partnerDegree);
  }
}

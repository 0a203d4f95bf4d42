// Finds a vertex's best partners by walking its neighbours' lists into a tally. Long lists that
// cannot by themselves lift a partner into the result are skipped, and the rest are walked in
// stretches of ids, in the hope that the first ones let us skip more.
//
// Invariant: when a stretch begins, every pair in the heap comes before its pairs in (u, v) order.
// A pair that can at best tie with the heap's worst has therefore lost, which is what keeps a
// million equal scores from being visited.
import { type Topology, degreeOf } from '../../../graph/snapshot.js';
import { areAdjacent } from '../../lists.js';
import { BestPairs } from '../best-pairs.js';
import { PairScorer } from '../pair-scorer.js';
import { scoreOf } from '../scores.js';
import { Bounds } from './bounds.js';
import { type PartnerSearch, type Query, ROUNDING_ROOM } from './query.js';
import { MOST_UNITS, Tally } from './tally.js';
import { LONG_LIST, TOP_TIER, TwoHopLists } from './two-hop-lists.js';

/** Stretches start at a few places' worth, and grow so fast that there are only a handful. */
const FIRST_STRETCH = 32;
const STRETCH_GROWTH = 8;

/** A probe takes more partners than it needs, since some turn out to be neighbours. */
const PROBES_PER_PLACE = 2;
const SPARE_PROBES = 4;

/** Intersecting two lists costs about this many steps of a tally, for each entry of the shorter. */
const INTERSECTION_COST = 8;

/** The average list's weight in a tally's units. Finer ones would use up its range sooner. */
const UNITS_PER_LIST = 1024;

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
  private readonly lists: TwoHopLists;
  private readonly bounds: Bounds;
  private readonly tally: Tally;
  /** Counts common neighbours, where the tally weighs them and several are needed. */
  private readonly counter: Tally | undefined;
  /** The tally's units for a weight of 1. With 0, it counts common neighbours instead. */
  private scale = 0;
  private readonly units: Int32Array;
  /** The most that each partner in the tally's catch can score, or -1 if it is of no interest. */
  private readonly ceilings: Float64Array;
  private readonly promising: BestPairs;

  constructor(
    private readonly query: Query,
    private readonly scope: Scope,
  ) {
    const { graph, maxDegree } = query;
    this.scorer = new PairScorer(graph, query);
    this.lists = new TwoHopLists(graph, scope.partners, this.scorer.weights, maxDegree);
    this.bounds = new Bounds(query, this.lists);
    this.tally = new Tally(graph.vertexCount, maxDegree);
    const needsCounter = this.scorer.weights && this.bounds.commonNeeded > 2;
    this.counter = needsCounter ? new Tally(graph.vertexCount, maxDegree) : undefined;
    this.units = new Int32Array(maxDegree);
    this.ceilings = new Float64Array(graph.vertexCount);
    this.promising = new BestPairs(query.top);
  }

  search(u: number, best: BestPairs): void {
    const { lists, bounds } = this;
    const { onlyLater, floor } = this.scope;
    lists.load(u);
    this.steps += 1 + lists.degree;
    bounds.floor = onlyLater ? floor : this.probe(u);

    let first = onlyLater ? u + 1 : 0;
    for (let stretch = FIRST_STRETCH + lists.size; first < this.query.graph.vertexCount;) {
      bounds.cutoff = best.cutoff;
      let tier = bounds.chooseTier();
      if (tier === 0) return;
      const end = lists.endOfStretch(first, stretch, tier);
      this.walk(first, end, tier);
      if (tier < TOP_TIER && this.costOfDoubts() > lists.volumeBetween(first, end)) {
        this.walk(first, end, (tier = TOP_TIER));
      }
      if (tier === TOP_TIER && !this.scorer.weights) this.offerCeilings(u, best);
      else this.offerByIntersection(u, best);
      if (tier === TOP_TIER && bounds.leastCommon() === 1) this.offerSingles(u, best);
      first = end;
      stretch *= STRETCH_GROWTH;
    }
  }

  private isPartner(u: number, v: number): boolean {
    return v !== u && !areAdjacent(this.query.graph, u, v);
  }

  /**
   * A score that the last of `u`'s best partners is sure to reach, from a few partners on its
   * shortest lists. Those tend to be good, so that hubs can be skipped from the start.
   */
  private probe(u: number): number {
    const { lists, tally, promising } = this;
    const wanted = PROBES_PER_PLACE * this.query.top + SPARE_PROBES;
    const cost = INTERSECTION_COST * wanted * lists.size;
    if (1 << lists.highestTier < Math.max(LONG_LIST, cost)) return 0;
    lists.selectShortest(wanted);
    this.runTally(tally, 0, 1, 1);
    promising.clear();
    for (let i = 0; i < tally.size; i++) {
      if (this.isPartner(u, tally.caught[i])) this.offerExactly(u, tally.caught[i], 0, promising);
    }
    return Math.max(promising.cutoff, 0);
  }

  /**
   * Walks the lists under `tier`, and catches the partners that would be wanted if they were also
   * on all the others. If none is skipped, those on a single list are left to `offerSingles`.
   */
  private walk(first: number, end: number, tier: number): void {
    const { lists, bounds, tally, counter, ceilings } = this;
    const { size, weightFrom, countFrom } = lists;
    const leastLists = tier === TOP_TIER ? 2 : 1;
    const commonBar = bounds.leastCommon() - countFrom[tier];
    lists.selectStretch(first, end, tier);
    if (this.scorer.weights) {
      this.scale = Math.min(UNITS_PER_LIST * size, MOST_UNITS / 2) / weightFrom[0];
      const lacking = bounds.least / ROUNDING_ROOM - weightFrom[tier];
      this.runTally(tally, this.scale, Math.floor(lacking * this.scale), leastLists);
      if (counter) this.runTally(counter, 0, commonBar, leastLists);
    } else {
      this.runTally(tally, 0, commonBar, leastLists);
    }
    for (let i = 0; i < tally.size; i++) {
      const v = tally.caught[i];
      const ceiling = !counter || counter.isCaught(v) ? this.ceilingOf(v, tier) : -1;
      ceilings[i] = bounds.isWanted(ceiling) ? ceiling : -1;
    }
  }

  /** Weights are rounded up, so a sum is never too low. */
  private runTally(tally: Tally, scale: number, bar: number, leastLists: 1 | 2): void {
    const { lists, units } = this;
    const { count, selected, degrees } = lists;
    for (let k = 0; k < count; k++) {
      units[k] = scale === 0 ? 1 : this.scorer.weights!.roughly(degrees[selected[k]]) * scale + 1;
    }
    tally.run(lists, units, bar, leastLists);
    this.steps += tally.volume;
  }

  /** With nothing skipped and no weights, this is the score, unless that is not wanted anyway. */
  private ceilingOf(v: number, tier: number): number {
    const { graph, score } = this.query;
    const { degree, countFrom, weightFrom } = this.lists;
    const sum = this.tally.sumOf(v);
    if (this.scale > 0) return (sum / this.scale + weightFrom[tier]) * ROUNDING_ROOM;
    const common = sum + countFrom[tier];
    if (score === 'common-neighbors') return common;
    const partnerDegree = degreeOf(graph, v);
    return scoreOf(score, Math.min(common, partnerDegree), 0, degree, partnerDegree);
  }

  /** In steps of a tally. */
  private costOfDoubts(): number {
    const { tally, ceilings } = this;
    let cost = 0;
    for (let i = 0; i < tally.size; i++) {
      if (ceilings[i] < 0) continue;
      cost += Math.min(this.lists.degree, degreeOf(this.query.graph, tally.caught[i]));
    }
    return INTERSECTION_COST * cost;
  }

  private offerCeilings(u: number, best: BestPairs): void {
    const { tally, ceilings } = this;
    for (let i = 0; i < tally.size; i++) {
      const v = tally.caught[i];
      if (ceilings[i] < 0 || !best.accepts(u, v, ceilings[i])) continue;
      if (this.isPartner(u, v)) best.offer(u, v, ceilings[i]);
    }
  }

  /** The highest ceilings go first, as their scores rule out most of the others. */
  private offerByIntersection(u: number, best: BestPairs): void {
    const { tally, ceilings, promising } = this;
    const { floor } = this.bounds;
    promising.clear();
    for (let i = 0; i < tally.size; i++) {
      const v = tally.caught[i];
      if (ceilings[i] < 0 || !promising.accepts(v, i, ceilings[i])) continue;
      if (this.isPartner(u, v)) promising.offer(v, i, ceilings[i]);
      else ceilings[i] = -1;
    }
    promising.forEach((v, i) => {
      this.offerExactly(u, v, floor, best);
      ceilings[i] = -1;
    });
    for (let i = 0; i < tally.size; i++) {
      const v = tally.caught[i];
      if (ceilings[i] < 0 || !best.accepts(u, v, ceilings[i])) continue;
      if (this.isPartner(u, v)) this.offerExactly(u, v, floor, best);
    }
  }

  private offerExactly(u: number, v: number, floor: number, best: BestPairs): void {
    const score = this.scorer.score(u, v);
    this.steps += Math.min(this.lists.degree, degreeOf(this.query.graph, v));
    if (score >= floor && this.scorer.common >= this.bounds.commonNeeded) best.offer(u, v, score);
  }

  /**
   * Offers those that the walk did not catch, as partners through one list. If one is on more, it
   * scores too little even so. A list is left as soon as the best score on it would lose.
   */
  private offerSingles(u: number, best: BestPairs): void {
    const { lists, bounds, tally } = this;
    const { graph, score } = this.query;
    const { weights } = this.scorer;
    const { neighbors } = lists.partners;
    const goesByDegree = !weights && score !== 'common-neighbors';
    for (let i = 0; i < lists.size; i++) {
      const weight = weights ? weights.sum(lists.degrees, i, i + 1) : 0;
      const ceiling = scoreOf(
        score,
        1,
        weight,
        lists.degree,
        goesByDegree ? bounds.bestDegreeOn(i) : 1,
      );
      if (ceiling < bounds.floor) continue;
      for (let at = lists.froms[i], end = lists.tos[i]; at < end; at++) {
        const v = neighbors[at];
        const value = goesByDegree
          ? scoreOf(score, 1, 0, lists.degree, degreeOf(graph, v))
          : ceiling;
        if (value < best.cutoff && ceiling > best.cutoff) continue;
        if (!best.accepts(u, v, ceiling)) break;
        if (value < bounds.floor || tally.isCaught(v) || !best.accepts(u, v, value)) continue;
        if (this.isPartner(u, v)) best.offer(u, v, value);
      }
    }
  }
}

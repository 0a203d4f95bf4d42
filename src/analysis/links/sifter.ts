// Passes a vertex's short lists through a sieve, to find the few partners worth scoring.
import type { PairScorer } from './pair-scorer.js';
import type { Routes } from './routes.js';
import { commonNeededToRank } from './scores.js';
import { type Query, ROUNDING_ROOM } from './search.js';
import { Sieve } from './sieve.js';
import type { Skipping } from './skipping.js';

/** Rounding each weight up to a whole number of units adds under 1/64 of the needed score in all. */
const UNITS_PER_ROUTE = 64;
/** Keeps a pass's sums well inside 32 bits. */
const MOST_UNITS = 2 ** 29;

/** The screen fits in the cache, and takes only walks that leave most of its slots empty. */
const SCREEN_SLOTS = 1 << 14;
const MOST_SCREENED = SCREEN_SLOTS / 4;

export class Sifter {
  readonly sieve: Sieve;
  /** Shows cheaply that most vertices have no partner worth scoring. */
  private readonly screen = new Sieve(SCREEN_SLOTS);
  /** Units for a weight of 1. With 0, common neighbours are counted instead of weighed. */
  private scale = 0;

  constructor(
    private readonly query: Query,
    private readonly routes: Routes,
    private readonly skipping: Skipping,
    private readonly scorer: PairScorer,
  ) {
    this.sieve = new Sieve(query.graph.vertexCount);
  }

  /**
   * Leaves in the sieve every partner in `[first, end)` that would be wanted if it were also on all
   * the lists from `tier` up. Returns the steps taken.
   */
  sift(first: number, end: number, tier: number): number {
    const { routes, sieve } = this;
    const { selected, starts, ends, weightFrom, volumeFrom, size } = routes;
    const bar = this.chooseBar(tier);
    sieve.start(bar, this.scale === 0 ? size : Math.ceil(weightFrom[0] * this.scale) + size);
    routes.selectStretch(end, tier);

    const volume = volumeFrom[0] - volumeFrom[tier];
    if (volume <= MOST_SCREENED && !this.passesScreen(first, bar)) return volume;
    let steps = 0;
    for (let k = 0; k < routes.selectedCount; k++) {
      const i = selected[k];
      steps += sieve.add(routes.partners.neighbors, starts[i], ends[i], first, this.unitsOf(i));
    }
    return steps;
  }

  private passesScreen(first: number, bar: number): boolean {
    const { selected, selectedCount, starts, ends, partners } = this.routes;
    this.screen.start(bar, bar);
    for (let k = 0; k < selectedCount; k++) {
      const i = selected[k];
      if (this.screen.mayCatch(partners.neighbors, starts[i], ends[i], first, this.unitsOf(i)))
        return true;
    }
    return false;
  }

  /** Sets the scale, and gives the units that a wanted partner has from the lists under `tier`. */
  private chooseBar(tier: number): number {
    const { weightFrom, countFrom, size } = this.routes;
    const { least } = this.skipping;
    const lacking = least / ROUNDING_ROOM - weightFrom[tier];
    if (!this.scorer.isWeighted || lacking <= 0) {
      this.scale = 0;
      return Math.max(this.commonFor(least) - countFrom[tier], 1);
    }
    this.scale = Math.min((UNITS_PER_ROUTE * size) / least, MOST_UNITS / weightFrom[0]);
    return Math.max(Math.floor(lacking * this.scale), 1);
  }

  private unitsOf(route: number): number {
    if (this.scale === 0) return 1;
    return (this.scorer.weights[this.routes.weightSlots[route]] * this.scale + 1) | 0;
  }

  /** The fewest common neighbours with which a partner can score `least`. */
  private commonFor(least: number): number {
    const { score } = this.query;
    const needed = commonNeededToRank(this.query);
    if (score !== 'common-neighbors' && score !== 'jaccard') return needed;
    const common = score === 'jaccard' ? least * this.routes.degree : least;
    return Math.max(Math.ceil(common / ROUNDING_ROOM), needed);
  }
}

import { type Topology, degreeOf } from '../../graph/snapshot.js';
import { lowerBound } from '../lists.js';
import { type ScoreOptions, isWeighted, scoreOf } from './scores.js';
import { Weights } from './weights.js';

/** A list this many times longer than the other is searched rather than walked. */
const SEARCH_RATIO = 8;

/** Scores one pair at a time by intersecting its lists. */
export class PairScorer {
  /** How many common neighbours the pair last scored has. */
  common = 0;
  /** Absent if the score has none. */
  readonly weights: Weights | undefined;
  private found = new Int32Array(64);

  constructor(
    private readonly graph: Topology,
    private readonly options: ScoreOptions,
  ) {
    this.weights = isWeighted(options.score) ? new Weights(options) : undefined;
  }

  score(u: number, v: number): number {
    const { graph, weights } = this;
    const degreeU = degreeOf(graph, u);
    const degreeV = degreeOf(graph, v);
    const common = (this.common = degreeU <= degreeV ? this.intersect(u, v) : this.intersect(v, u));
    if (!weights) return scoreOf(this.options.score, common, 0, degreeU, degreeV);
    const { found } = this;
    for (let i = 0; i < common; i++) found[i] = degreeOf(graph, found[i]);
    return weights.sum(found, 0, common);
  }

  /** Leaves the common neighbours in `found`, and returns how many they are. */
  private intersect(short: number, long: number): number {
    const { offsets, neighbors } = this.graph;
    const length = offsets[short + 1] - offsets[short];
    const end = offsets[long + 1];
    const searches = end - offsets[long] > SEARCH_RATIO * length;
    if (length > this.found.length) this.found = new Int32Array(2 * length);
    const { found } = this;
    let common = 0;
    for (let i = offsets[short], j = offsets[long]; i < offsets[short + 1]; i++) {
      const w = neighbors[i];
      if (searches) j = lowerBound(neighbors, j, end, w);
      else while (j < end && neighbors[j] < w) j++;
      if (j === end) break;
      if (neighbors[j] === w) found[common++] = w;
    }
    return common;
  }
}

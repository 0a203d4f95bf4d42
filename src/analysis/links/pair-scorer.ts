import { type Topology, degreeOf } from '../../graph/snapshot.js';
import { lowerBound } from '../lists.js';
import { type ScoreOptions, isWeighted, neighborWeight, scoreOf } from './scores.js';

/** A list this many times longer than the other is searched rather than walked. */
const SEARCH_RATIO = 8;

/**
 * Scores one pair at a time by intersecting its lists. Here and in every search, weights are added
 * in the order of the common neighbours, so a pair's score is the same to the last bit.
 */
export class PairScorer {
  /** How many common neighbours the pair last scored has. */
  common = 0;
  /** The two parts of `neighborWeight` for each degree met so far. See `weightSlot`. */
  readonly weights: Float64Array;
  readonly isWeighted: boolean;

  constructor(
    private readonly graph: Topology,
    private readonly options: ScoreOptions,
  ) {
    this.isWeighted = isWeighted(options.score);
    this.weights = new Float64Array(this.isWeighted ? 2 * graph.vertexCount : 0);
  }

  /** Where the high part of `w`'s weight is in `weights`. The low part follows it. */
  weightSlot(w: number): number {
    const degree = degreeOf(this.graph, w);
    // Vertices of one degree share a slot, except where a degree may exceed the table.
    const slot = 2 * (this.graph.degrees ? w : degree);
    if (this.weights[slot] === 0) this.weights.set(neighborWeight(this.options, degree), slot);
    return slot;
  }

  score(u: number, v: number): number {
    const { offsets, neighbors } = this.graph;
    const degreeU = degreeOf(this.graph, u);
    const degreeV = degreeOf(this.graph, v);
    const short = degreeU <= degreeV ? u : v;
    const long = degreeU <= degreeV ? v : u;
    const searches = Math.max(degreeU, degreeV) > SEARCH_RATIO * Math.min(degreeU, degreeV);
    const end = offsets[long + 1];

    let common = 0;
    let high = 0;
    let low = 0;
    for (let i = offsets[short], j = offsets[long]; i < offsets[short + 1]; i++) {
      const w = neighbors[i];
      if (searches) j = lowerBound(neighbors, j, end, w);
      else while (j < end && neighbors[j] < w) j++;
      if (j === end) break;
      if (neighbors[j] !== w) continue;
      common++;
      if (!this.isWeighted) continue;
      const slot = this.weightSlot(w);
      high += this.weights[slot];
      low += this.weights[slot + 1];
    }
    this.common = common;
    return scoreOf(this.options.score, common, high + low, degreeU, degreeV);
  }
}

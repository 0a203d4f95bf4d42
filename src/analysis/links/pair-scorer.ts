import { type Topology, degreeOf } from '../../graph/snapshot.js';
import { lowerBound } from '../lists.js';
import { type ScoreOptions, isWeighted, scoreOf } from './scores.js';
import { Weights } from './weights.js';

/** A list this many times longer than the other is searched rather than walked. */
const SEARCH_RATIO = 32;

/** Scores one pair at a time by intersecting its lists. */
export class PairScorer {
  /** How many common neighbours the pair last scored has. */
  common = 0;
  /** Absent if the score has none. */
  readonly weights: Weights | undefined;
  private found = new Int32Array(64);
  /** A bit for each neighbour of `marked`, which is kept for that vertex's next pair. */
  private readonly marks: Int32Array;
  private marked = -1;

  constructor(
    private readonly graph: Topology,
    private readonly options: ScoreOptions,
  ) {
    this.weights = isWeighted(options.score) ? new Weights(options) : undefined;
    this.marks = new Int32Array(Math.ceil(graph.vertexCount / 32));
  }

  score(u: number, v: number): number {
    const { graph, weights } = this;
    const degreeU = degreeOf(graph, u);
    const degreeV = degreeOf(graph, v);
    const common = (this.common = this.intersect(u, v));
    if (!weights) return scoreOf(this.options.score, common, 0, degreeU, degreeV);
    const { found } = this;
    for (let i = 0; i < common; i++) found[i] = degreeOf(graph, found[i]);
    return weights.sum(found, 0, common);
  }

  /** Leaves the common neighbours in `found`, and returns how many they are. */
  private intersect(u: number, v: number): number {
    const { offsets } = this.graph;
    const lengthU = offsets[u + 1] - offsets[u];
    const lengthV = offsets[v + 1] - offsets[v];
    const most = Math.min(lengthU, lengthV);
    if (most >= this.found.length) this.found = new Int32Array(2 * most);
    if (lengthV > SEARCH_RATIO * lengthU) return this.search(u, v);
    if (u !== this.marked) {
      if (lengthU > SEARCH_RATIO * lengthV) return this.search(v, u);
      if (this.marked >= 0) this.flipMarks(this.marked);
      this.flipMarks((this.marked = u));
    }
    return this.scan(v);
  }

  private flipMarks(u: number): void {
    const { marks } = this;
    const { offsets, neighbors } = this.graph;
    for (let i = offsets[u], end = offsets[u + 1]; i < end; i++) {
      marks[neighbors[i] >> 5] ^= 1 << neighbors[i];
    }
  }

  private scan(v: number): number {
    const { marks, found } = this;
    const { offsets, neighbors } = this.graph;
    let common = 0;
    for (let i = offsets[v], end = offsets[v + 1]; i < end; i++) {
      const w = neighbors[i];
      // No branch, which could not be predicted.
      found[common] = w;
      common += (marks[w >> 5] >> w) & 1;
    }
    return common;
  }

  private search(short: number, long: number): number {
    const { offsets, neighbors } = this.graph;
    const end = offsets[long + 1];
    let common = 0;
    for (let i = offsets[short], j = offsets[long]; i < offsets[short + 1]; i++) {
      j = lowerBound(neighbors, j, end, neighbors[i]);
      if (j === end) break;
      if (neighbors[j] === neighbors[i]) this.found[common++] = neighbors[i];
    }
    return common;
  }
}

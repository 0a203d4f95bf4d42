// Preferential attachment when no common neighbour is needed. A vertex's partners rank exactly as
// they stand in the order of falling degree and rising id, so the first that loses ends a search.
import { shared } from '../../../graph/memory/shared-memory.js';
import { BestPairs } from '../best-pairs.js';
import { degreeOf } from '../../../graph/snapshot.js';
import { areAdjacent } from '../../lists.js';
import type { ScoredPairs } from '../pair-list.js';
import type { PartnerSearch, Query } from './query.js';

export function isFreeAttachment({ score, minCommon }: Query): boolean {
  return score === 'preferential-attachment' && minCommon === 0;
}

export function orderByFallingDegree({ graph, maxDegree }: Query): Int32Array {
  const next = new Int32Array(maxDegree + 2);
  for (let v = 0; v < graph.vertexCount; v++) next[maxDegree - degreeOf(graph, v) + 1]++;
  for (let i = 1; i < next.length; i++) next[i] += next[i - 1];
  const order = shared(Int32Array, graph.vertexCount);
  for (let v = 0; v < graph.vertexCount; v++) order[next[maxDegree - degreeOf(graph, v)]++] = v;
  return order;
}

export function topByAttachment(query: Query): ScoredPairs {
  const { graph } = query;
  const order = orderByFallingDegree(query);
  const best = new BestPairs(query.top);
  for (let i = 0; i < order.length; i++) {
    const degree = degreeOf(graph, order[i]);
    if (degree * degree < best.cutoff) break;
    for (let j = i + 1; j < order.length; j++) {
      const u = Math.min(order[i], order[j]);
      const v = Math.max(order[i], order[j]);
      const score = degree * degreeOf(graph, order[j]);
      if (!best.accepts(u, v, score)) break;
      if (!areAdjacent(graph, u, v)) best.offer(u, v, score);
    }
  }
  return best.drain();
}

export class AttachmentSearch implements PartnerSearch {
  steps = 0;

  constructor(
    private readonly query: Query,
    private readonly order: Int32Array,
  ) {}

  search(u: number, best: BestPairs): void {
    const { graph } = this.query;
    const degree = degreeOf(graph, u);
    for (let i = 0; i < graph.vertexCount && !best.isFull; i++, this.steps++) {
      // An isolated vertex scores 0 with everyone, which leaves id order.
      const v = degree === 0 ? i : this.order[i];
      if (v !== u && !areAdjacent(graph, u, v)) best.offer(u, v, degree * degreeOf(graph, v));
    }
  }
}

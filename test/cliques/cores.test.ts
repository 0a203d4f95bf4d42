import fc from 'fast-check';
import { expect, test } from 'vitest';
import { degeneracyOrder } from '../../src/analysis/cliques/degeneracy-order.js';
import { findCores } from '../../src/analysis/cores.js';
import { finish } from '../../src/analysis/steps.js';
import { NaiveGraph } from '../support/naive-graph.js';

function naiveCores(graph) {
  const core = new Map();
  const left = new Set(graph.ids());
  for (let k = 0; left.size > 0;) {
    const weak = [...left].find(
      (v) => [...graph.neighbors.get(v)].filter((w) => left.has(w)).length <= k,
    );
    if (weak === undefined) k++;
    else if (left.delete(weak)) core.set(weak, k);
  }
  return graph.ids().map((id) => core.get(id));
}

test('core numbers match naive peeling, and bound the later neighbours', () => {
  const pairs = fc.array(fc.tuple(fc.nat(19), fc.nat(19)), { maxLength: 120, size: 'max' });
  const property = fc.property(pairs, (edges) => {
    const graph = new NaiveGraph(edges);
    const { offsets, neighbors, vertexCount } = graph.structure();
    const { core, order, rank } = finish(degeneracyOrder({ offsets, neighbors, vertexCount }));
    expect([...core]).toEqual(naiveCores(graph));
    expect(findCores({ offsets, neighbors, vertexCount })).toEqual(core);
    expect([...order].map((v) => core[v])).toEqual([...core].sort((a, b) => a - b));
    for (let v = 0; v < vertexCount; v++) {
      expect(order[rank[v]]).toBe(v);
      const later = neighbors.slice(offsets[v], offsets[v + 1]).filter((w) => rank[w] > rank[v]);
      expect(later.length).toBeLessThanOrEqual(core[v]);
    }
  });
  fc.assert(property, { seed: 1, numRuns: 100, examples: [[[]]] });
});

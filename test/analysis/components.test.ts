import fc from 'fast-check';
import { expect, test } from 'vitest';
import { componentsPerVertex, listComponents } from '../../src/analysis/components.js';
import { NaiveGraph } from '../support/naive-graph.js';
import { allRows, smallGraph } from './graphs.js';

function naiveMembership(graph) {
  const least = new Map();
  for (const start of graph.ids()) {
    if (least.has(start)) continue;
    const reached = new Set([start]);
    for (const id of reached) {
      least.set(id, start);
      for (const w of graph.neighbors.get(id)) reached.add(w);
    }
  }
  return graph.ids().map((vertex) => ({ vertex, component: least.get(vertex) }));
}

// Dense blocks with a few bridges, which come late in the lists and so are not among those sampled.
const member = fc.nat(5);
const block = fc.nat(7);
const blocks = fc
  .tuple(
    fc.array(fc.tuple(block, member, member), { maxLength: 150, size: 'max' }),
    fc.array(fc.tuple(block, block), { maxLength: 5 }),
  )
  .map(
    ([inner, bridges]) =>
      new NaiveGraph([
        ...inner.map(([b, u, v]) => [8 * u + b, 8 * v + b]),
        ...bridges.map(([a, b]) => [40 + a, 40 + b]),
      ]),
  );

test('components agree with a breadth-first search', () =>
  fc.assert(
    fc.asyncProperty(fc.oneof(smallGraph, blocks), async (graph) => {
      const membership = naiveMembership(graph);
      expect(await allRows(componentsPerVertex(graph.structure()))).toEqual(membership);

      const components = [...new Set(membership.map((row) => row.component))].map((component) => {
        const members = membership.filter((row) => row.component === component);
        const ends = members.reduce((sum, row) => sum + graph.neighbors.get(row.vertex).size, 0);
        return { component, vertices: members.length, edges: ends / 2 };
      });
      components.sort((a, b) => b.vertices - a.vertices);
      expect(await allRows(listComponents(graph.structure()))).toEqual(components);
    }),
    { seed: 1, numRuns: 300 },
  ));

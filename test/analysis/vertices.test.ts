import fc from 'fast-check';
import { expect, test } from 'vitest';
import { VERTEX_FIGURES, countVertices, listVertices } from '../../src/analysis/vertices.js';
import { UnknownVertexError, UsageError } from '../../src/errors.js';
import { compareIds } from '../../src/graph/ids/id-table.js';
import { NaiveGraph } from '../support/naive-graph.js';
import { allRows, graphAndIds, graphWithHubs } from './graphs.js';

function naiveCores(graph) {
  const cores = new Map();
  const left = new Set(graph.ids());
  const degree = (id) => [...graph.neighbors.get(id)].filter((w) => left.has(w)).length;
  for (let k = 0; left.size > 0;) {
    const weak = [...left].filter((id) => degree(id) <= k);
    if (weak.length === 0) k++;
    for (const id of weak) {
      cores.set(id, k);
      left.delete(id);
    }
  }
  return cores;
}

function naiveSelect(graph, options) {
  const { vertices = graph.ids(), minTriangles = 0, maxTriangles = Infinity, top, ties } = options;
  const cores = (options.core || options.by === 'core') && naiveCores(graph);
  const rows = vertices
    .map((id) => ({ ...graph.row(id), ...(cores && { core: cores.get(id) }) }))
    .filter((row) => row.triangles >= minTriangles && row.triangles <= maxTriangles);
  const by = options.by ?? (top && 'triangles');
  if (by) rows.sort((a, b) => b[by] - a[by] || compareIds(a.vertex, b.vertex));
  return rows.filter((row, i) => !top || i < top || (ties && row[by] === rows[top - 1][by]));
}

const choices = fc
  .record(
    {
      minTriangles: fc.nat(3),
      maxTriangles: fc.integer({ min: 3, max: 12 }),
      by: fc.constantFrom(...VERTEX_FIGURES),
      top: fc.integer({ min: 1, max: 8 }),
      ties: fc.boolean(),
      core: fc.boolean(),
    },
    { requiredKeys: [] },
  )
  .filter(({ top, ties }) => top || !ties);

test('every mix of filters and rankings agrees with the naive twin', () =>
  fc.assert(
    fc.asyncProperty(graphAndIds, choices, fc.boolean(), async ([graph, some], chosen, isAll) => {
      const options = { ...chosen, vertices: isAll ? undefined : some };
      const rows = naiveSelect(graph, options);
      expect(await allRows(listVertices(graph.snapshot(), options))).toEqual(rows);
      expect(countVertices(graph.snapshot(), options)).toBe(rows.length);
    }),
    { seed: 1, numRuns: 300 },
  ));

test('ranking holds when candidates are cut back many times', async () => {
  // Triangles rise with the id, so nearly every vertex is a candidate when it is met.
  const graph = graphWithHubs(200, 300);
  for (let v = 200; v < 4000; v++) {
    for (let back = 1; back <= v / 800; back++) graph.add(String(v), String(v - back));
  }
  const snapshot = graph.snapshot();
  for (const options of [
    { top: 300 },
    { top: 3, by: 'clustering', ties: true },
    { by: 'degree' },
  ]) {
    expect(await allRows(listVertices(snapshot, options))).toEqual(naiveSelect(graph, options));
  }
});

test('a vertex named twice is listed once', () => {
  expect(countVertices(new NaiveGraph([[1, 2]]).snapshot(), { vertices: ['2', '2'] })).toBe(1);
});

test.each([
  [{ vertices: ['01'] }, UnknownVertexError],
  [{ by: 'fame' }, UsageError],
  [{ top: 0 }, UsageError],
  [{ top: 1.5 }, UsageError],
  [{ ties: true }, UsageError],
  [{ minTriangles: 2, maxTriangles: 1 }, UsageError],
])('%j is refused', (options, kind) => {
  expect(() => countVertices(new NaiveGraph([[1, 2]]).snapshot(), options)).toThrow(kind);
});

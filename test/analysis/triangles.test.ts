import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { listTriangles, responsibleTriangles } from '../../src/library/vertices.js';
import { UnknownVertexError, UsageError } from '../../src/errors.js';
import { compareIds } from '../../src/graph/ids/id-table.js';
import { NaiveGraph } from '../support/naive-graph.js';
import { allRows, graphAndIds, graphWithHubs, naiveTriangles, smallGraph } from './graphs.js';

function naiveTouching(graph, vertices) {
  const all = naiveTriangles(graph);
  const sorted = vertices.toSorted(compareIds);
  const ownerOf = (row) => sorted.find((id) => Object.values(row).includes(id));
  return sorted.flatMap((id) => all.filter((row) => ownerOf(row) === id));
}

function naiveResponsible(graph, order, vertices = graph.ids()) {
  const degree = (id) => (order === 'degree' ? graph.neighbors.get(id).size : 0);
  const counts = new Map();
  for (const row of naiveTriangles(graph)) {
    const [least] = Object.values(row).sort((u, v) => degree(u) - degree(v));
    counts.set(least, (counts.get(least) ?? 0) + 1);
  }
  return vertices.map((vertex) => ({ vertex, triangles: counts.get(vertex) ?? 0 }));
}

describe('against the naive twin', () => {
  test('all triangles, sorted', () =>
    fc.assert(
      fc.asyncProperty(smallGraph, async (graph) => {
        expect(await allRows(listTriangles(graph.snapshot()))).toEqual(naiveTriangles(graph));
      }),
      { seed: 1 },
    ));

  test('the triangles of some vertices, each once', () =>
    fc.assert(
      fc.asyncProperty(graphAndIds, async ([graph, vertices]) => {
        const rows = await allRows(listTriangles(graph.snapshot(), { vertices }));
        expect(rows).toEqual(naiveTouching(graph, vertices));
      }),
      { seed: 2 },
    ));

  test.each(['id', 'degree'])('responsible counts in %s order', (order) =>
    fc.assert(
      fc.asyncProperty(graphAndIds, fc.boolean(), async ([graph, some], isAll) => {
        const vertices = isAll ? undefined : some;
        const rows = await allRows(responsibleTriangles(graph.snapshot(), { order, vertices }));
        expect(rows).toEqual(naiveResponsible(graph, order, vertices));
      }),
      { seed: 3 },
    ),
  );
});

describe.each([
  ['hubs that span several tasks', () => graphWithHubs(7000, 9000)],
  ['tasks that fill several pieces', () => graphWithHubs(110, 9000)],
])('%s', (_, make) => {
  const graph = make();
  const snapshot = graph.snapshot();
  const vertices = [String(snapshot.vertexCount >> 1), '3', '0'];
  const same = async (pages, rows) =>
    expect(JSON.stringify(await allRows(pages)) === JSON.stringify(rows)).toBe(true);

  test.each([1, 3])('on %i threads', async (threads) => {
    await same(listTriangles(snapshot, { threads }), naiveTriangles(graph));
    await same(listTriangles(snapshot, { threads, vertices }), naiveTouching(graph, vertices));
    const order = threads === 1 ? 'id' : 'degree';
    await same(responsibleTriangles(snapshot, { threads, order }), naiveResponsible(graph, order));
  });
});

test("a hub's list is not read once per neighbour", async () => {
  // Every leaf before the hub has a second neighbour after it, so it must look in the hub's list.
  const leaves = 2000;
  const graph = new NaiveGraph();
  for (let v = 0; v < leaves; v++) {
    graph.add(String(v), String(leaves));
    graph.add(String(v), String(leaves + 1 + v));
    graph.add(String(leaves), String(leaves + 1 + v));
  }
  const snapshot = graph.snapshot();
  let reads = 0;
  const neighbors = new Proxy(snapshot.neighbors, { get: (list, at) => (reads++, list[at]) });
  const rows = await allRows(listTriangles({ ...snapshot, neighbors }, { threads: 1 }));
  expect(rows).toHaveLength(leaves);
  expect(reads).toBeLessThan(100 * leaves);
});

test('an abort stops the listing with its reason', async () => {
  const controller = new AbortController();
  const pages = listTriangles(graphWithHubs(110, 9000).snapshot(), { signal: controller.signal });
  await pages.next();
  controller.abort(new Error('enough'));
  await expect(allRows(pages)).rejects.toThrow('enough');
});

test('an unknown vertex or order is refused', async () => {
  const graph = new NaiveGraph([[7, 8]]).snapshot();
  const unknown = listTriangles(graph, { vertices: ['007'] });
  await expect(unknown.next()).rejects.toThrow(UnknownVertexError);
  await expect(responsibleTriangles(graph, { order: 'size' }).next()).rejects.toThrow(UsageError);
});

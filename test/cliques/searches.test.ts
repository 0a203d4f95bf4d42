import fc from 'fast-check';
import { afterEach, describe, expect, test, vi } from 'vitest';
import {
  countCliques,
  countCliquesPerVertex,
  countMaximalCliques,
  largestClique,
  maximalCliques,
} from '../../src/analysis/cliques/index.js';
import * as rooted from '../../src/analysis/cliques/rooted.js';
import { UnknownVertexError, UsageError } from '../../src/errors.js';
import {
  allCliques,
  collect,
  countRows,
  perVertexRows,
  randomGraph,
  seededRandom,
  smallGraphs,
  sortedKeys,
  wideGraph,
} from './naive-cliques.js';

const tuning = vi.hoisted(() => ({}));
vi.mock('../../src/analysis/cliques/tuning.js', () => tuning);
const usual = await vi.importActual('../../src/analysis/cliques/tuning.js');
const tune = (changes = {}) => void Object.assign(tuning, usual, changes);
tune();
afterEach(() => tune());

async function compareWithNaive(graph, sizes, vertex) {
  const structure = graph.structure();
  const cliques = allCliques(graph);
  for (const size of sizes) {
    const options = { size, threads: 1 };
    expect(await countCliques(structure, options)).toEqual(countRows(cliques, size));
    expect(await collect(countCliquesPerVertex(structure, options))).toEqual(
      perVertexRows(graph, cliques, size),
    );

    const query = { minSize: size, vertex, threads: 1 };
    const maximal = cliques.filter(
      ({ vertices, isMaximal }) =>
        isMaximal && vertices.length >= (size ?? 3) && (!vertex || vertices.includes(vertex)),
    );
    expect(sortedKeys(await collect(maximalCliques(structure, query)))).toEqual(
      sortedKeys(maximal),
    );
    expect(await countMaximalCliques(structure, query)).toEqual(countRows(maximal, undefined, 1));
  }
  const { size, vertices } = await largestClique(structure, { threads: 1 });
  const largest = cliques.reduce((most, clique) => Math.max(most, clique.vertices.length), 0);
  expect([size, vertices.length]).toEqual([largest, largest]);
  expect(vertices.every((u) => vertices.every((v) => u === v || graph.has(u, v)))).toBe(true);
}

describe('against listing every clique', () => {
  test('small graphs', async () => {
    const size = fc.integer({ min: 1, max: 8 });
    const tunings = fc.record({ RESIDENT_LENGTH: fc.nat(80), DENSE_CANDIDATES: fc.nat(15) });
    const property = fc.asyncProperty(
      smallGraphs,
      size,
      fc.nat(25),
      tunings,
      (graph, size, pick, changes) => {
        tune(changes);
        return compareWithNaive(graph, [undefined, size], graph.ids()[pick]);
      },
    );
    await fc.assert(property, { seed: 4, numRuns: 100 });
  });

  test('a graph with deep searches', () => compareWithNaive(randomGraph(34, 0.7, 1), [5, 7]));

  test.each([
    ['two words', 80, [undefined, 4, 5]],
    ['many words', 150, [undefined, 4]],
  ])('neighbourhoods of %s', (_, side, sizes) => compareWithNaive(wideGraph(side, 1), sizes));
});

test('how matrices are shared changes neither results nor their order', async () => {
  const graph = wideGraph(150, 2).structure();
  const threads = 1;
  const results = async () => [
    JSON.stringify(await collect(maximalCliques(graph, { threads }))),
    await collect(countCliquesPerVertex(graph, { threads })),
    await largestClique(graph, { threads }),
  ];
  const usualResults = await results();
  tune({ RESIDENT_LENGTH: 1000, DENSE_CANDIDATES: 30 });
  expect(await results()).toEqual(usualResults);
});

test('roots under any order each give the cliques that they are lowest in', () => {
  const property = fc.property(smallGraphs, fc.nat(), fc.nat(5), (graph, seed, pick) => {
    const random = seededRandom(seed);
    const topology = graph.structure();
    const vertices = graph.ids().map(Number);
    const weights = vertices.map(random);
    const rank = Int32Array.from(vertices.toSorted((u, v) => weights[u] - weights[v]));
    const roots = vertices.filter(() => random() < 0.5).reverse();
    const size = pick || undefined;
    const options = { rank, roots, size, minSize: size };
    const owned = allCliques(graph).filter((clique) =>
      roots.some((root) => rank[root] === Math.min(...clique.vertices.map((v) => rank[v]))),
    );
    const maximal = owned.filter((one) => one.isMaximal && one.vertices.length >= (size ?? 3));

    expect(rooted.countRootedCliques(topology, options)).toEqual(countRows(owned, size));
    expect([...rooted.countRootedCliquesPerVertex(topology, options)]).toEqual(
      perVertexRows(graph, owned, size)
        .filter(({ count }) => count > 0n)
        .map((row) => ({ ...row, vertex: Number(row.vertex) })),
    );
    const listed = [...rooted.rootedMaximalCliques(topology, options)];
    expect(listed.map((clique) => clique.join(' ')).sort()).toEqual(sortedKeys(maximal));
    expect(rooted.countRootedMaximalCliques(topology, options)).toEqual(
      countRows(maximal, undefined, 1),
    );
    expect(rooted.largestRootedClique(topology, options).length).toBe(
      Math.max(0, ...owned.map((clique) => clique.vertices.length)),
    );
  });
  fc.assert(property, { seed: 5, numRuns: 100 });
});

test('a limit gives the first cliques, and says whether it left any out', async () => {
  const graph = randomGraph(20, 0.5, 2).structure();
  const all = await collect(maximalCliques(graph));
  for (const limit of [0, 1, all.length - 1, all.length, all.length + 1]) {
    const onCut = vi.fn();
    expect(await collect(maximalCliques(graph, { limit, onCut }))).toEqual(all.slice(0, limit));
    expect(onCut).toHaveBeenCalledTimes(limit < all.length ? 1 : 0);
    expect(await countMaximalCliques(graph, { limit })).toEqual(countRows(all.slice(0, limit)));
  }
});

test('sizes beyond any clique give nothing, and senseless options an error', async () => {
  const graph = randomGraph(6, 1, 1).structure();
  const size = 2 ** 32 + 3;
  expect(await countCliques(graph, { size })).toEqual([{ size, count: 0n }]);
  expect(await countMaximalCliques(graph, { minSize: size })).toEqual([]);
  await expect(countCliques(graph, { size: 0 })).rejects.toThrow(UsageError);
  await expect(collect(countCliquesPerVertex(graph, { size: 2.5 }))).rejects.toThrow(UsageError);
  await expect(collect(maximalCliques(graph, { limit: -1 }))).rejects.toThrow(UsageError);
  await expect(countMaximalCliques(graph, { vertex: '01' })).rejects.toThrow(UnknownVertexError);
});
